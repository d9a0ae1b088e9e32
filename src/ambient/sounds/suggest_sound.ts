import type { SoundInfo } from "../../api/sources.ts";
import { nearest } from "../../support/suggest.ts";
import { search } from "./search.ts";

/** Gives the id of the sound that `typed` most likely means, or null if all are far off. */
export function suggestSound(typed: string, sounds: SoundInfo[]): string | null {
  const words = typed.slice(0, 100).replace(/[_:-]/g, " ").trim();
  const ids = (sounds: SoundInfo[]): string[] => sounds.map(({ id }) => id);
  const found = words.length >= 3 ? ids(search(sounds, words)) : [];
  return nearest(typed, found) ?? found[0] ?? nearest(typed, ids(sounds));
}
