import { convolutionsIn } from "../api/convolutions.ts";
import type { LoadedSource } from "../api/sources.ts";

/** What resolving needs of an engine, and of a sound's handle. */
interface Owner {
  readonly assets: ReadonlyMap<string, string>;
}
interface Handle {
  sourceFor?(command: string, owner: Owner): LoadedSource;
}

/**
 * Puts what a backend understands in place of each asset's name or `Sound` that is given as an
 * impulse. The arguments are the checked copies, so the caller's own are not changed.
 */
export function resolveImpulses(owner: Owner, method: string, args: unknown[]): void {
  for (const effect of convolutionsIn(method, args)) {
    const { impulse } = effect;
    effect.impulse = typeof impulse === "string"
      ? owner.assets.get(impulse) ?? impulse
      : (impulse as Handle).sourceFor?.(method, owner) ??
        { kind: "loaded", sound_id: (impulse as LoadedSource).sound_id };
  }
}
