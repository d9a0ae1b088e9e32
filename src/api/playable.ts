import type { Sound } from "./handles.ts";
import type { Playable, Source } from "./sources.ts";

/**
 * Turns a string or a URL into an asset source. Any other value is left for the schema to check.
 */
export function sourceOf(playable: Playable | Sound): Source {
  if (playable instanceof URL) playable = playable.href;
  if (typeof playable === "string") return { kind: "asset", asset_ref: playable };
  return playable as Source;
}
