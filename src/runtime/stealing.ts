import type { Steal } from "../api/playback.ts";

/**
 * Chooses the voice that ends when there is one too many. `voices` has the oldest first and the new
 * one last. With `"none"` the newest of the lowest priority goes, so only a higher priority gets in.
 */
export function victimOf<T extends { priority: number }>(
  voices: readonly T[],
  steal: Steal,
  levelOf: (voice: T) => number,
): T {
  const lowest = voices.reduce((min, { priority }) => Math.min(min, priority), Infinity);
  const candidates = voices.filter(({ priority }) => priority === lowest);
  if (steal !== "quietest") return candidates.at(steal === "none" ? -1 : 0)!;
  const levels = candidates.map((voice) => levelOf(voice));
  return candidates[levels.indexOf(Math.min(...levels))] ?? candidates[0]!;
}
