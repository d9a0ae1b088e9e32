import { type Entry, linesOf } from "./entry.ts";

/** A cue sheet counts time in the sectors of a CD. */
const SECTORS_PER_SECOND = 75;
const AUDIO_SECTOR_BYTES = 2352;
/** The kinds of file that hold bare samples, with their byte orders. */
const IMAGES: Record<string, string> = { BINARY: "little", MOTOROLA: "big" };

interface CueFile {
  name: string;
  order: string | undefined;
}

interface Track {
  audio: boolean;
  sectorBytes: number;
  gains: Record<string, string>;
  title?: string;
  performer?: string;
  /** The file that holds the track's INDEX 01, and in `start` that index's sector. */
  file?: CueFile | undefined;
  start?: number;
  /** The sector of its INDEX 00, if that is in the same file. */
  pregap?: number | undefined;
}

function unquoted(text: string): string {
  return /^"(.*)"$/s.exec(text)?.[1] ?? text;
}

function tracksIn(text: string, album: Track): Track[] {
  const tracks: Track[] = [];
  let file: CueFile | undefined;
  for (const line of linesOf(text)) {
    const word = /^\S+/.exec(line)![0], rest = line.slice(word.length).trim();
    const command = word.toUpperCase(), track = tracks.at(-1) ?? album;
    const time = /^0?([01])\s+(\d{1,6}):(\d\d?)[:.](\d\d?)$/.exec(rest)?.map(Number);
    const gain = /^(REPLAYGAIN_(?:ALBUM|TRACK)_(?:GAIN|PEAK))\s+"?([-+−\d.,]{1,12})/i.exec(rest);
    if (command === "FILE") {
      const kind = /\s(WAVE|MP3|AIFF|FLAC|BINARY|MOTOROLA|APE|OGG)$/i.exec(rest);
      const name = unquoted(rest.slice(0, kind?.index).trim());
      file = file?.name === name ? file : { name, order: IMAGES[kind?.[1]?.toUpperCase() ?? ""] };
      if (track.start === undefined) track.pregap = undefined;
    } else if (command === "TRACK") {
      const sectorBytes = Number(/\/(2\d{3})/.exec(rest)?.[1] ?? AUDIO_SECTOR_BYTES);
      tracks.push({ audio: !/MODE|CDI|CDG/i.test(rest), sectorBytes, gains: {} });
    } else if (command === "TITLE") track.title = unquoted(rest);
    else if (command === "PERFORMER") track.performer = unquoted(rest);
    else if (command === "REM" && gain) track.gains[gain[1]!.toLowerCase()] = gain[2]!;
    else if (command === "INDEX" && time) {
      const sector = (60 * time[2]! + time[3]!) * SECTORS_PER_SECOND + time[4]!;
      Object.assign(track, time[1] ? { file, start: sector } : { pregap: sector });
    }
  }
  return tracks.filter(({ file }) => file?.name);
}

/**
 * Parses a cue sheet. Each track runs to the start of the next, so the pauses between them are
 * played as on the disc. No part of a data track is.
 */
export function parseCue(text: string): Entry[] {
  const album: Track = { audio: false, sectorBytes: 0, gains: {} }, tracks = tracksIn(text, album);
  /** The sectors by which the smaller sectors of data tracks have brought the later tracks forward. */
  let shift = 0;
  return tracks.flatMap((track, i) => {
    const { name, order } = track.file!, isFirst = tracks[i - 1]?.file !== track.file;
    const after = tracks[i + 1]?.file === track.file ? tracks[i + 1] : undefined;
    const afterBegins = after?.pregap ?? after?.start;
    if (isFirst) shift = 0;
    if (!track.audio) {
      const sectors = (afterBegins ?? 0) - (isFirst ? 0 : track.pregap ?? track.start!);
      if (order) shift += sectors * (1 - track.sectorBytes / AUDIO_SECTOR_BYTES);
      return [];
    }
    const secondsAt = (sector: number): number => Math.max(0, sector - shift) / SECTORS_PER_SECOND;
    const from = isFirst ? 0 : secondsAt(track.start!);
    const to = after ? secondsAt(after.audio ? after.start! : afterBegins!) : null;
    const title = [track.performer || album.performer, track.title || `Track ${i + 1}`]
      .filter(Boolean).join(" – ");
    const fields = { ...order && { cd: order }, ...album.gains, ...track.gains };
    const region = { from, to, ...Object.keys(fields).length > 0 && { fields } };
    return from < (to ?? Infinity) ? [{ location: name, title, region }] : [];
  });
}
