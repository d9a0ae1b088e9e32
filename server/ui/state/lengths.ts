import { parseDuration } from "../text/duration.ts";
import { inform } from "./notices.ts";

/** The server takes a little more than this for a timer. */
const MAX_DAYS = 24;

/** Reads a length of time that the user has typed, or else says what is wrong and returns null. */
export function askedLength(text: string): number | null {
  const ms = parseDuration(text);
  if (ms !== null && ms <= MAX_DAYS * 86_400_000) return ms;
  inform(
    ms === null
      ? `“${text}” is not a length of time. Try 45, 90 min, 1h30 or 1:30.`
      : `“${text}” is too long. The limit is ${MAX_DAYS} days.`,
    "error",
  );
  return null;
}
