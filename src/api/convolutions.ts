// An impulse names a file or a sound, so those who resolve, guard or replay commands must find it.
import type { ChainEffect, Convolution } from "./chain.ts";

export function convolutionsOf(chain: readonly ChainEffect[] | null | undefined): Convolution[] {
  return chain?.filter((effect) => effect.type === "convolution") ?? [];
}

/** The convolutions in a backend command's checked arguments. */
export function convolutionsIn(method: string, args: unknown[]): Convolution[] {
  if (method === "set_chain") return convolutionsOf(args[1] as ChainEffect[] | null);
  if (method === "set_bus") return convolutionsOf(Object(args[1]).chain);
  return method === "play" ? convolutionsOf(Object(args[2]).chain) : [];
}
