import type { EndReason } from "./playback.ts";

/** Reads the reason that another program gives for an ending. An unknown one is "completed". */
export function endReason(reason: unknown): EndReason {
  return (["stopped", "lease_expired", "error"] as const).find((known) => known === reason) ??
    "completed";
}
