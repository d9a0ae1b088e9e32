import { failure } from "../../../api/error.ts";
import { LIMITS } from "../../../api/limits.ts";
import { quote } from "../../../support/text.ts";

/** Matches a pause that a text asks for, such as `[pause:1.5s]` or `[pause:300ms]`. */
export const PAUSE = /\[pause: ?(\d{1,9}(?:\.\d{1,9})?|\.\d{1,9}) ?(m?s)?\]/gi;

/** The length of a match of `PAUSE`. Throws if it is over the limit. */
export function pauseSeconds([written, amount, unit]: RegExpMatchArray): number {
  const seconds = Number(amount) / (unit?.toLowerCase() === "ms" ? 1000 : 1);
  if (seconds <= LIMITS.pause_seconds) return seconds;
  throw failure(
    "synthesis_validation_failed",
    `${quote(written)} is too long. A pause can last ${LIMITS.pause_seconds} s at most.`,
  );
}
