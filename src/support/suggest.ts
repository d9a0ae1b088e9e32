import { closest } from "npm:fastest-levenshtein@^1.0.16";

/** The known name that `typed` most likely means. */
export function nearest(typed: string, known: readonly string[]): string {
  const wanted = typed.slice(0, 100).trim().toLowerCase();
  const holding = known.filter((name) =>
    wanted.length >= 3
      ? name.toLowerCase().includes(wanted)
      : name.toLowerCase().endsWith(`:${wanted}`)
  );
  return closest(wanted, holding.length > 0 ? holding : known);
}
