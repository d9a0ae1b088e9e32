import { z } from "npm:zod@^4.6.7";
import { currentTimeZone, type TimeZone } from "../../../ffi/native/time_zone.ts";
import { between, text } from "../../api/schemas.ts";
import { mediaSource } from "../checks.ts";
import { timeOfDayMs } from "./time_of_day.ts";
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
 * Finds the moment at which a zone's clocks show `wall`. A time that they skip comes as much later
 * as they jump, and of a time that comes twice, the first counts.
 */
function momentOf(wall: number, { offsetAt }: TimeZone): number {
  const early = wall - offsetAt(wall - DAY_MS), late = wall - offsetAt(wall + DAY_MS);
  return [early, late].find((moment) => moment + offsetAt(moment) === wall) ?? early;
}

/** Lists a schedule's starts within eight days of `now`, in order. Each chosen day has one. */
export function momentsAround(
  now: number,
  { time, days }: Times,
  zone: TimeZone = currentTimeZone(),
): number[] {
  const today = Math.floor((now + zone.offsetAt(now)) / DAY_MS), sinceMidnight = timeOfDayMs(time);
  // The first day of 1970 was a Thursday.
  return Array.from({ length: 17 }, (_, i) => today + i - 8)
    .filter((day) => days.includes(WEEKDAYS.at((day + 3) % 7)!))
    .map((day) => momentOf(day * DAY_MS + sinceMidnight, zone));
}

/** Finds a schedule's first start after `now`. */
export function nextMoment(now: number, times: Times): number {
  return momentsAround(now, times).find((at) => at > now)!;
}

/** Gives what this machine's clock shows at a moment, such as `2027-03-28T06:45:00`. */
export function localTimeOf(moment: number): string {
  return new Date(moment + currentTimeZone().offsetAt(moment)).toISOString().slice(0, 19);
}

/** Gives the date of a moment on this machine's calendar, such as `2027-03-28`. */
export function dateOf(moment: number): string {
  return localTimeOf(moment).slice(0, 10);
}
