import { signal } from "@preact/signals";
import type { LayerSettings } from "../../../src/ambient/types.ts";
import { inform } from "./notices.ts";
import { mix } from "./store.ts";

/** The mix in the page's URL, which plays only when the user accepts it. */
export const offered = signal<LayerSettings[]>([]);

/**
 * Reads a shared mix from the URL's fragment. Each sound has `volume-swell-tone` in percent, with
 * 100 added to the tone so that it needs no minus sign.
 */
export function readLink(): void {
  const layers = [...new URLSearchParams(location.hash.slice(1))].flatMap(([soundId, value]) => {
    const [volume = NaN, swell = 0, raised = 1] = value.split("-").map((percent) =>
      parseInt(percent) / 100
    );
    return volume <= 1 && swell <= 1 && raised <= 2
      ? [{ soundId, volume, swell, tone: Math.round(100 * (raised - 1)) / 100 }]
      : [];
  });
  if (layers.length > 0) offered.value = layers;
}

export function forgetLink(): void {
  offered.value = [];
  history.replaceState(history.state, "", location.pathname);
}

/** Asks as a stranger would, since the page cannot read the cookie that holds the token. */
function needsToken(): Promise<boolean> {
  return fetch("api/health", { credentials: "omit", signal: AbortSignal.timeout(3000) })
    .then(({ status }) => status === 401, () => false);
}

export async function shareLink(): Promise<void> {
  const layers = mix.value.layers.map((
    { soundId, volume, swell = 0, tone },
  ) => [
    soundId,
    [volume, ...tone ? [swell, tone + 1] : swell ? [swell] : []].map((level) =>
      Math.round(100 * level)
    ).join("-"),
  ]);
  const link = `${location.origin}${location.pathname}#${new URLSearchParams(layers)}`;
  // There is no clipboard for a page that came over plain HTTP from another machine.
  const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
  const lines = [`${copied ? "Link copied" : "Copy this link"}: ${link}`];
  if (await needsToken()) lines.push("Whoever opens it will also need this server's token.");
  if (mix.value.media) lines.push(`It holds the sounds, but not “${mix.value.media.name}”.`);
  inform(lines.join("\n"), "lasting");
}
