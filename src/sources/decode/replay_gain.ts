import type { ReplayGain } from "./pcm_source.ts";

/** Converts an Opus gain to ReplayGain: Opus tags aim at -23 LUFS, and ReplayGain at -18. */
const R128_OFFSET_DB = 5;
/** A tag with a gain larger than this is broken, and is ignored. */
const MAX_DB = 64;

function numberIn(text: string | undefined): number {
  // Some taggers write the decimal mark and the minus sign of their locale.
  return parseFloat(text?.replace(",", ".").replace("\u2212", "-") ?? "");
}

/** What a set of upper-case tags says about loudness. */
export function replayGainOf(tags: Map<string, string>): ReplayGain | undefined {
  let found: ReplayGain | undefined;
  for (const scope of ["track", "album"] as const) {
    const name = scope.toUpperCase();
    const db = [
      numberIn(tags.get(`R128_${name}_GAIN`)) / 256 + R128_OFFSET_DB,
      numberIn(tags.get(`REPLAYGAIN_${name}_GAIN`)),
    ].find((db) => Math.abs(db) <= MAX_DB);
    const peak = numberIn(tags.get(`REPLAYGAIN_${name}_PEAK`));
    if (db !== undefined) {
      found = { ...found, [scope]: { db, peak: peak > 0 && peak < 100 ? peak : null } };
    }
  }
  return found;
}

/**
 * The gain factor for ReplayGain. The track's and the album's gain each stand in for the other, and
 * the factor is capped so that a known peak does not clip.
 */
export function replayFactor(
  tags: ReplayGain | undefined,
  scope: "track" | "album" | undefined,
): number {
  const gain = scope && (tags?.[scope] ?? tags?.track ?? tags?.album);
  return gain ? Math.min(10 ** (gain.db / 20), 1 / (gain.peak ?? 0)) : 1;
}
