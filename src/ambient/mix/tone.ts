import type { ChainEffect } from "../../api/chain.ts";

/**
 * Returns the two shelves that tilt a sound. One cuts, and the other boosts a little so that the
 * loudness changes less.
 */
export function toneChain(tone = 0): ChainEffect[] {
  if (tone === 0) return [];
  return [
    { type: "low_shelf", hz: 400, db: tone * (tone > 0 ? -12 : -3) },
    { type: "high_shelf", hz: 1500, db: tone * (tone > 0 ? 3 : 18) },
  ];
}
