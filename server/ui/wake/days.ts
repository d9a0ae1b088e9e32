import type { Weekday } from "../../../src/ambient/schedules/types.ts";

export const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

export const codeOf = (day: string): Weekday => day.slice(0, 3).toLowerCase() as Weekday;

export function describeDays(days: Weekday[]): string {
  if (days.length === 7) return "Every day";
  return DAYS.filter((day) => days.includes(codeOf(day))).map((day) => day.slice(0, 3)).join(", ")
    .replace("Mon, Tue, Wed, Thu, Fri", "Weekdays").replace(/^Sat, Sun$/, "Weekends");
}
