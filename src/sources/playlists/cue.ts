import { type Entry, linesOf } from "./entry.ts";

/** A cue sheet counts time in the sectors of a CD. */
const SECTORS_PER_SECOND = 75;

interface Track {
  audio: boolean;
  title?: string;
  performer?: string;
  /** The file that holds the track's INDEX 01, and in `from` that index's time in seconds. */
  file?: string;
  from?: number;
}

function unquoted(text: string): string {
  return /^"(.*)"$/s.exec(text)?.[1] ?? text;
}

/**
 * Parses a cue sheet. Each track runs to the start of the next, so the pauses between them are
 * played as on the disc.
 */
export function parseCue(text: string): Entry[] {
  const album: Track = { audio: false }, tracks: Track[] = [];
  let file: string | undefined;
  for (const line of linesOf(text)) {
    const word = /^\S+/.exec(line)![0], rest = line.slice(word.length).trim();
    const command = word.toUpperCase(), track = tracks.at(-1) ?? album;
    const time = /^0?1\s+(\d{1,6}):(\d\d?)[:.](\d\d?)$/.exec(rest)?.map(Number);
    if (command === "FILE") {
      file = unquoted(rest.replace(/\s(WAVE|MP3|AIFF|FLAC|BINARY|MOTOROLA|APE|OGG)$/i, "").trim());
    } else if (command === "TRACK") tracks.push({ audio: !/MODE|CDI/i.test(rest) });
    else if (command === "TITLE") track.title = unquoted(rest);
    else if (command === "PERFORMER") track.performer = unquoted(rest);
    else if (command === "INDEX" && time) {
      Object.assign(track, {
        file,
        from: 60 * time[1]! + time[2]! + time[3]! / SECTORS_PER_SECOND,
      });
    }
  }
  const indexed = tracks.filter(({ file }) => file);
  return indexed.flatMap((track, i) => {
    const before = indexed[i - 1], after = indexed[i + 1];
    const from = before?.file === track.file ? track.from! : 0;
    const to = after?.file === track.file ? after!.from! : null;
    const title = [track.performer || album.performer, track.title || `Track ${i + 1}`].filter(
      Boolean,
    ).join(" – ");
    return track.audio && from < (to ?? Infinity)
      ? [{ location: track.file!, title, region: { from, to } }]
      : [];
  });
}
