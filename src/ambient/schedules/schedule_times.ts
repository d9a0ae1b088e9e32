import { z } from "npm:zod@^4.6.7";
import { between, text } from "../../api/schemas.ts";
import { mediaSource } from "../checks.ts";
import type { Weekday } from "./types.ts";
import { WEEKDAYS } from "./weekdays.ts";

const DAY_MS = 86_400_000;

export const SCHEDULE_FIELDS = {
  preset: text.nullish(),
  sound: text.nullish(),
  media: mediaSource.nullish(),
  volume: z.number({ error: "a number above 0 and up to 1" }).gt(0).max(1).nullish(),
  time: z.string({ error: 'a time of day such as "06:45" or "06:45:30"' }).regex(
    /^([01]?\d|2[0-3])(:[0-5]\d){1,2}$/,
  ),
  days: z.array(z.enum(WEEKDAYS, { error: `one of ${WEEKDAYS.join(", ")}` }), {
    error: 'a list of one day or more, such as ["mon", "fri"]',
  })
    .min(1).nullish(),
  fadeMs: between(0, DAY_MS, " of milliseconds").nullish(),
  durationMs: between(1, DAY_MS, " of milliseconds").nullish(),
  enabled: z.boolean({ error: "true or false" }).optional(),
};

export const SCHEDULE_CHANGES = {
  ...SCHEDULE_FIELDS,
  time: SCHEDULE_FIELDS.time.optional(),
};

export interface Times {
  time: string;
  days: Weekday[];
}

/**
 * Lists a schedule's starts within eight days of `now`, in order. Each chosen day has exactly one:
 * `Date` moves a time that the clocks skip an hour later, and takes the first of a time that comes
 * twice.
 */
export function momentsAround(now: number, { time, days }: Times): number[] {
  const [hours, minutes, seconds = 0] = time.split(":").map(Number), today = new Date(now);
  return Array.from(
    { length: 17 },
    (_, i) => [today.getFullYear(), today.getMonth(), today.getDate() + i - 8] as const,
  )
    .filter((date) => days.includes(WEEKDAYS[(new Date(...date, 12).getDay() + 6) % 7]!))
    .map((date) => new Date(...date, hours, minutes, seconds).getTime());
}

/** Finds a schedule's first start after `now`. */
export function nextMoment(now: number, times: Times): number {
  return momentsAround(now, times).find((at) => at > now)!;
}

/** Gives the date of a moment on this machine's calendar, such as `2027-03-28`. */
export function dateOf(moment: number): string {
  return new Date(moment).toLocaleDateString("sv");
}
