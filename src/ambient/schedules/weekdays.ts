import type { Weekday } from "./types.ts";

export const WEEKDAYS: Weekday[] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/**
 * Parses `mon,wed`, `mon-fri`, `Saturday`, `weekdays`, `weekends` or `daily` into days. Returns
 * null for anything else.
 */
export function parseDays(written: string): Weekday[] | null {
  const names = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
  const spelt = written.toLowerCase().replace(/weekdays?/, "mon-fri").replace(
    /weekends?/,
    "sat-sun",
  ).replace("daily", "mon-sun");
  const chosen = new Set<number>();
  for (const part of spelt.trim().split(/[\s,]+/)) {
    const ends = part.split("-").map((word) =>
      word.length < 2 ? -1 : names.findIndex((name) => name.startsWith(word))
    );
    if (ends.length > 2 || ends.includes(-1)) return null;
    for (let day = ends[0]!; chosen.add(day) && day !== ends.at(-1);) day = (day + 1) % 7;
  }
  return WEEKDAYS.filter((_, day) => chosen.has(day));
}

/** Spells days as `parseDays` reads them: `daily`, or such as `mon,wed`. */
export function spellDays(days: readonly Weekday[]): string {
  return days.length === WEEKDAYS.length ? "daily" : days.join(",");
}
