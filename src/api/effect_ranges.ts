// Without the schema library, so that the audio thread can check a change against its effect's type.
import type { ChainEffect } from "./chain.ts";

/** What one of an effect's numbers may be. One with no `usual` must be given. */
export interface Range {
  least: number;
  most: number;
  usual?: number;
}

const hz = { least: 1, most: 96_000 };
const q = { least: 0.05, most: 100, usual: Math.SQRT1_2 };
const band = { hz, db: { least: -60, most: 48 }, q };

export type BuiltInType = Exclude<ChainEffect["type"], "module">;

export const EFFECT_RANGES: Record<BuiltInType, Record<string, Range>> = {
  low_pass: { hz, q },
  high_pass: { hz, q },
  band_pass: { hz, q },
  notch: { hz, q },
  peak: band,
  low_shelf: band,
  high_shelf: band,
  gain: { db: { least: -120, most: 48 } },
  compressor: {
    threshold_db: { least: -100, most: 0 },
    ratio: { least: 1, most: 1000 },
    attack_ms: { least: 0, most: 10_000, usual: 10 },
    release_ms: { least: 0, most: 10_000, usual: 100 },
  },
  delay: {
    ms: { least: 0.1, most: 10_000 },
    feedback: { least: 0, most: 0.9999, usual: 0 },
    level: { least: 0, most: 1, usual: 0.5 },
  },
};
