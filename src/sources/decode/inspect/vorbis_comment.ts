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

function loopOf(tags: Map<string, string>): Region | null {
  const frames = (name: string): number | null => {
    const text = (tags.get(`LOOP${name}`) ?? tags.get(`LOOP_${name}`))?.trim();
    return text && /^\d{1,15}$/.test(text) ? Number(text) : null;
  };
  const start = frames("START");
  const length = frames("LENGTH");
  return start === null ? null : { start, end: length ? start + length : frames("END") || null };
}

/** What a set of upper-case tags says about a sound. */
export function detailsOfTags(tags: Map<string, string>): SoundDetails {
  const mask = Number(tags.get("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"));
  return {
    title: tags.get("TITLE"),
    artist: tags.get("ARTIST"),
    loop: loopOf(tags),
    replayGain: replayGainOf(tags),
    layout: mask ? layoutOfMask(mask) : null,
  };
}
