import type { ChainEffect } from "../api/chain.ts";
import { ringFramesFor } from "./delay.ts";

/** Besides its delay lines, a chain takes a sum and a meter's history of about this many frames. */
const CHAIN_FRAMES = 24_576;

/** The memory that one copy of a chain takes for itself, and then for each of its effects. */
export function chainBytes(
  chain: readonly ChainEffect[],
  sampleRate: number,
  channels: number,
): number[] {
  const frames = chain.map((effect) =>
    effect.type === "delay" ? ringFramesFor(effect.ms, sampleRate) : 0
  );
  return [CHAIN_FRAMES, ...frames].map((count) =>
    count * channels * Float32Array.BYTES_PER_ELEMENT
  );
}
