import type { Playable, Source } from "./sources.ts";

/**
 * Turns a string or a URL into an asset source. Any other value is left for the schema to check.
 */
export function sourceOf(playable: Playable): Source {
  if (playable instanceof URL) playable = playable.href;
  return typeof playable === "string" ? { kind: "asset", asset_ref: playable } : playable;
}
