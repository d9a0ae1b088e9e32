import { layoutOfMask } from "../fold_down.ts";
import type { Region, SoundDetails } from "../pcm_source.ts";
import { replayGainOf } from "../replay_gain.ts";
import { unsigned } from "./binary.ts";

/** Fields longer than this are pictures, and are skipped. */
const MAX_FIELD = 4096;

/**
 * Reads the tags of Vorbis, Opus and FLAC. Names come out in upper case; the first of each wins.
 */
export function parseVorbisComment(bytes: Uint8Array): Map<string, string> {
  const tags = new Map<string, string>();
  let at = 4 + unsigned(bytes, 0, 4, "little");
  let count = unsigned(bytes, at, 4, "little");
  for (at += 4; count > 0 && at + 4 <= bytes.length; count--) {
    const length = unsigned(bytes, at, 4, "little");
    at += 4;
    if (length <= MAX_FIELD) {
      const match = /^([^=]+)=(.*)$/s.exec(
        new TextDecoder().decode(bytes.subarray(at, at + length)),
      );
      const name = match?.[1]?.toUpperCase();
      if (name && !tags.has(name)) tags.set(name, match![2]!);
    }
    at += length;
  }
  return tags;
}

/** Reads a loop's point as frames, or as a time such as `1.5`, `0:01.500` or `1:02:03`. */
function framesIn(text: string, sampleRate: number): number | null {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (!/^(?:\d{1,6}:){0,2}\d{1,6}(?:[.,]\d{0,15})?$/.test(text)) return null;
  const seconds = text.replace(",", ".").split(":").reduce(
    (sum, part) => 60 * sum + Number(part),
    0,
  );
  return Math.round(seconds * sampleRate);
}

/** The loop that a set of upper-case tags marks, in any of the ways that games write one. */
export function loopOfTags(tags: Map<string, string>, sampleRate: number): Region | null {
  function point(...words: string[]): number | null {
    const names = words.flatMap((word) => ["", "_", "-", " "].map((gap) => `LOOP${gap}${word}`));
    return framesIn(names.map((name) => tags.get(name)).find(Boolean)?.trim() ?? "", sampleRate);
  }
  const start = point("START", "POINT", "BEGIN"), length = point("LENGTH");
  const end = length ? (start ?? 0) + length : point("END") || null;
  return start === null && end === null ? null : { start: start ?? 0, end };
}

/** What a set of upper-case tags says about a sound. */
export function detailsOfTags(tags: Map<string, string>, sampleRate: number): SoundDetails {
  const mask = Number(tags.get("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"));
  return {
    title: tags.get("TITLE"),
    artist: tags.get("ARTIST"),
    loop: loopOfTags(tags, sampleRate),
    replayGain: replayGainOf(tags),
    layout: mask ? layoutOfMask(mask) : null,
  };
}
