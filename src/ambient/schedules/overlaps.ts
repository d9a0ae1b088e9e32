// Two alarms that ring at the same moment would undo each other, so each day and time has one.
import { MixerError } from "../error.ts";
import { withFields } from "../storage/fields.ts";
import { timeOfDayMs } from "./time_of_day.ts";
import type { StoredSchedule } from "./stored_schedule.ts";
import type { Weekday } from "./types.ts";
import { spellDays } from "./weekdays.ts";

type Entries = (StoredSchedule | null)[];

function isTwin(a: StoredSchedule, b: StoredSchedule | null): boolean {
  return b !== null && timeOfDayMs(a.time) === timeOfDayMs(b.time) &&
    a.days.join() === b.days.join();
}

/** Lists the days on which two schedules would ring at the same moment. */
function sharedDays(a: StoredSchedule, b: StoredSchedule | null): Weekday[] {
  const together = b?.enabled && a.enabled && timeOfDayMs(a.time) === timeOfDayMs(b.time);
  return together ? a.days.filter((day) => b.days.includes(day)) : [];
}

/**
 * Takes a new schedule's days from the others at its time, and removes those that have no day left.
 * Gives the entries that remain, the index of one that the new schedule is to replace or else -1,
 * and a sentence for each change.
 */
export function makeRoom(
  added: StoredSchedule,
  written: unknown[],
  schedules: Entries,
): { entries: unknown[]; replaced: number; notices: string[] } {
  const entries: unknown[] = [], notices: string[] = [];
  let replaced = -1;
  for (const [i, other] of schedules.entries()) {
    const shared = isTwin(added, other) ? added.days : sharedDays(added, other);
    if (!other || shared.length === 0) {
      entries.push(written[i]);
      continue;
    }
    const days = other.days.filter((day) => !shared.includes(day));
    const subject = `the ${other.time} ${spellDays(other.days)} wake-up`;
    // An id that was made up from the days is written down, so that it outlives their change.
    const entry = withFields(written[i], { id: other.id });
    if (days.length > 0) {
      entries.push(withFields(entry, { days }));
      notices.push(
        `It takes ${spellDays(shared)} from ${subject}, which keeps ${spellDays(days)}.`,
      );
    } else {
      if (replaced < 0) replaced = entries.push(entry) - 1;
      notices.push(`It replaces ${subject}.`);
    }
  }
  return { entries, replaced, notices };
}

/** Refuses a change that makes a schedule ring together with another, unless it did so already. */
export function checkNoNewOverlap(
  before: StoredSchedule,
  after: StoredSchedule,
  others: Entries,
): void {
  for (const other of others) {
    const old = sharedDays(before, other);
    const days = sharedDays(after, other).filter((day) => !old.includes(day));
    if (days.length === 0) continue;
    throw new MixerError(
      "conflict",
      `Another wake-up already rings at ${other!.time} on ${
        days.join(", ")
      }. Change that one, or switch it off first.`,
    );
  }
}
