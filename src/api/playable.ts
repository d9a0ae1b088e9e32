import type { Playable, Source } from "./sources.ts";

/** A string or a URL is an asset. Anything else is left for the schema to judge. */
export function sourceOf(playable: Playable): Source {
  if (playable instanceof URL) playable = playable.href;
  return typeof playable === "string" ? { kind: "asset", asset_ref: playable } : playable;
}
