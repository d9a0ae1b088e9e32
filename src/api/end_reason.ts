import type { EndReason } from "./playback.ts";

/** The reason that another program gives for an ending. One that is not known means "completed". */
export function endReason(reason: unknown): EndReason {
  return (["stopped", "lease_expired", "error"] as const).find((known) => known === reason) ??
    "completed";
}
