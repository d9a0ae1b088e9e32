import { closest, distance } from "npm:fastest-levenshtein@^1.0.16";
import { quote } from "./text.ts";

/** Tells whether `typed` is a slip or two away from `name`. Two swapped letters are one slip. */
export function isTypoOf(typed: string, name: string): boolean {
  const slips = distance(typed, name),
    letters = (word: string): string => [...word].sort().join("");
  if (slips <= Math.floor((Math.max(typed.length, name.length) + 2) / 4)) return true;
  const first = [...typed].findIndex((letter, i) => letter !== name[i]);
  return slips === 2 && letters(typed) === letters(name) && typed[first] === name[first + 1];
}

/** The known name that `typed` most likely means, or null if all of them are far off. */
export function nearest(typed: string, known: readonly string[]): string | null {
  const fold = (name: string): string => name.toLowerCase().replace(/[\s_:-]+/g, " ").trim();
  const wanted = fold(typed.slice(0, 100));
  if (wanted === "") return null;
  const names = new Map(known.map((name) => [fold(name), name]));
  const likenesses = [
    (name: string) => name.replaceAll(" ", "") === wanted.replaceAll(" ", ""),
    (name: string) => ` ${name} `.includes(` ${wanted} `),
    (name: string) => wanted.length >= 3 && ` ${name}`.includes(` ${wanted}`),
    (name: string) => isTypoOf(wanted, name),
    (name: string) => wanted.length >= 4 && name.split(" ").some((word) => isTypoOf(wanted, word)),
  ];
  for (const isLike of likenesses) {
    const alike = [...names.keys().filter(isLike)];
    if (alike.length > 0) return names.get(closest(wanted, alike))!;
  }
  return null;
}

/** A question to put after an error's sentence, or nothing if there is no suggestion. */
export function didYouMean(suggestion: string | null | undefined): string {
  return suggestion ? ` Did you mean ${quote(suggestion)}?` : "";
}
