import { resolve } from "node:path";
import type { Schedule, Weekday } from "../../src/ambient/schedules/types.ts";
import { parseTimeOfDay, timeOfDayMs } from "../../src/ambient/schedules/time_of_day.ts";
import { parseDays, spellDays } from "../../src/ambient/schedules/weekdays.ts";
import { foldName } from "../../src/ambient/storage/names.ts";
import { printable, quote } from "../../src/support/text.ts";
import { type Arguments, type Flag, UsageError } from "../flags/arguments.ts";
import type { Ask } from "./connection.ts";
import { durationFlag, numberFlag, timeFlag } from "../flags/values.ts";
import { targetOf } from "./wake_target.ts";

export const WAKE_FLAGS: Record<string, Flag> = {
  days: { value: "DAYS", help: "For wake: mon-fri, sat,sun and so on. Default: every day" },
  "fade-in": { value: "TIME", help: "For wake. Default 30s" },
  duration: { value: "TIME", help: "For wake: stop after this long" },
  volume: { value: "LEVEL", help: "For wake: the master volume to set, up to 1" },
  fallback: { value: "PRESET", help: "For wake: what plays if a station or a file cannot" },
};

/** The schedules that were listed, set or changed, and the lines to print about them. */
export interface WakeResult {
  schedules: Schedule[];
  message: string;
}

function notATime(written: string): UsageError {
  return new UsageError(`${quote(written)} is not a time of day such as 06:45 or 7am.`);
}

/** Spells a date such as `2027-03-28` as "Sun 28 Mar". */
function dayOf(date: string): string {
  const [weekday, day, month] = new Date(date.slice(0, 10)).toUTCString().split(/,? /);
  return `${weekday} ${Number(day)} ${month}`;
}

/** Says when a schedule next rings, by the server's clock, whose rules may be newer than ours. */
function nextOf({ nextAt, nextLocal, timeZone }: Schedule): string {
  if (!nextAt) return "switched off";
  // An older server gives no `nextLocal`.
  const local = nextLocal ?? new Date(nextAt).toLocaleString("sv", { timeZone });
  return `next on ${dayOf(local)}, ${local.slice(11, 16)} (${timeZone})`;
}

function titleOf({ time, days, name, presetName }: Schedule): string {
  return `${time} ${spellDays(days)}: ${printable(name ?? presetName)}`;
}

function summaryOf(schedule: Schedule): string {
  const { media, preset, sound, presetName, presetMissing, volume, skippedOn } = schedule;
  const fallback = media && (preset || sound) ? `, or else ${printable(presetName)}` : "";
  return [
    titleOf(schedule) + fallback + (presetMissing ? " (deleted)" : ""),
    ...volume ? [`at volume ${Math.round(100 * volume)}%`] : [],
    ...skippedOn ? [`skips ${dayOf(skippedOn)}`] : [],
    nextOf(schedule),
  ].join(", ");
}

export function scheduleRow(schedule: Schedule): string[] {
  return ["wake", summaryOf(schedule)];
}

function daysFlag({ flags }: Arguments): Weekday[] | undefined {
  const written = flags.get("days"), days = written === undefined ? undefined : parseDays(written);
  if (days !== null) return days;
  throw new UsageError(
    `--days must be days such as mon-fri or sat,sun, but it is ${quote(written)}.`,
  );
}

/** Refuses a flag that would be ignored, since the user may believe that it narrows the choice. */
function allowOnly({ flags }: Arguments, action: string, ...allowed: string[]): void {
  const stray = Object.keys(WAKE_FLAGS).find((name) => flags.has(name) && !allowed.includes(name));
  if (stray) throw new UsageError(`--${stray} cannot be used with ${action}.`);
}

const pathOf = ({ id }: Schedule): string => `/schedules/${encodeURIComponent(id)}`;

/** Takes a time of day from the front of `words`. The shell splits "6:45 pm" in two. */
function splitTime(words: string[]): [string | null, string[]] {
  for (const count of [2, 1]) {
    const time = parseTimeOfDay(words.slice(0, count).join(" "));
    if (time) return [time, words.slice(count)];
  }
  return [null, words];
}

/** Tells whether a schedule wakes to `typed`. Its fallback is not what it wakes to. */
function isNamed({ name, presetName, media, preset, sound }: Schedule, typed: string): boolean {
  const ids = media ? [media] : [sound, preset, preset.replace(/^starter:/, "")];
  return media === resolve(typed) ||
    [name ?? presetName, ...ids].some((each) => each && foldName(each) === foldName(typed));
}

/** Lists the schedules that fit a time, a name and any of `days`. Throws if that leaves none. */
async function choose(ask: Ask, words: string[], days?: Weekday[]): Promise<Schedule[]> {
  const [time, rest] = splitTime(words), name = rest.length > 0 ? rest.join(" ") : null;
  if (name?.trim() === "") throw new UsageError("The time or the name of the wake-up is empty.");
  const chosen = (await ask<Schedule[]>("GET", "/schedules")).filter((schedule) =>
    (!time || timeOfDayMs(schedule.time) === timeOfDayMs(time)) &&
    (!name || isNamed(schedule, name)) &&
    (!days || schedule.days.some((day) => days.includes(day)))
  );
  if (chosen.length > 0 || words.length === 0 && !days) return chosen;
  if (!time && name && /^\d/.test(name)) throw notATime(name);
  const wanted = [name && `named ${quote(name)}`, time && `at ${time}`, days && `on ${days}`];
  throw new Error(`There is no schedule ${wanted.filter(Boolean).join(" ")}.`);
}

async function switchOff(ask: Ask, args: Arguments, words: string[]): Promise<WakeResult> {
  allowOnly(args, "wake off", "days");
  const days = daysFlag(args), chosen = await choose(ask, words, days);
  if (chosen.length === 0) return { schedules: [], message: "No wake-up is set." };
  const schedules: Schedule[] = [], lines: string[] = [];
  for (const schedule of chosen) {
    const left = schedule.days.filter((day) => days && !days.includes(day));
    if (left.length === 0) {
      await ask("DELETE", pathOf(schedule));
      lines.push(`Deleted the wake-up ${titleOf(schedule)}.`);
    } else {
      schedules.push(await ask<Schedule>("PATCH", pathOf(schedule), { days: left }));
      const gone = schedule.days.filter((day) => !left.includes(day));
      lines.push(
        `Took ${spellDays(gone)} out of the wake-up, which is now ${summaryOf(schedules.at(-1)!)}.`,
      );
    }
  }
  return { schedules, message: lines.join("\n") };
}

/** Skips the start that comes first, or takes skips back. Skipping twice still skips one start. */
async function setSkip(
  ask: Ask,
  args: Arguments,
  words: string[],
  skip: boolean,
): Promise<WakeResult> {
  allowOnly(args, skip ? "wake skip" : "wake unskip");
  const due = ({ skippedAt, nextAt }: Schedule): string => skippedAt ?? nextAt!;
  const waiting = (await choose(ask, words))
    .filter(({ nextAt, skippedAt }) => skip ? nextAt : skippedAt)
    .sort((a, b) => due(a).localeCompare(due(b)));
  if (waiting.length === 0) {
    throw new Error(
      skip ? "No wake-up is due, so none was skipped." : "No wake-up is being skipped.",
    );
  }
  const schedules: Schedule[] = [];
  for (const schedule of waiting.filter((other) => !skip || due(other) === due(waiting[0]!))) {
    schedules.push(await ask<Schedule>("POST", `${pathOf(schedule)}/skip`, { skip }));
  }
  const lines = schedules.map((schedule) =>
    `The wake-up ${skip ? "is now" : "is back on:"} ${summaryOf(schedule)}.`
  );
  return { schedules, message: lines.join("\n") };
}

async function set(ask: Ask, args: Arguments, operands: string[]): Promise<WakeResult> {
  const [time, words] = splitTime(operands);
  if (!time) throw notATime(operands[0]!);
  const settings = {
    time,
    days: daysFlag(args),
    fadeMs: timeFlag(args, "fade-in"),
    durationMs: durationFlag(args),
    volume: numberFlag(args, "volume", 0, 1),
  };
  if (settings.volume === 0) throw new UsageError("--volume must be above 0 for an alarm.");
  if (words.join("") === "") {
    throw new UsageError(
      "wake needs a preset, a sound, a station, a path or a URL after the time, such as: wake 06:45 morning-woods",
    );
  }
  const target = await targetOf(ask, words.join(" ")), written = args.flags.get("fallback");
  const fallback = written === undefined ? null : await targetOf(ask, written);
  if (fallback && (!("media" in target) || "media" in fallback)) {
    throw new UsageError(
      "--fallback names the preset or sound that plays if a station, a path or a URL cannot.",
    );
  }
  const schedule = await ask<Schedule>("POST", "/schedules", {
    ...settings,
    ...target,
    ...fallback,
  });
  const message = `Set the wake-up ${summaryOf(schedule)}. ${schedule.notice ?? ""}`.trimEnd();
  return { schedules: [schedule], message };
}

/** Carries out `sonal ctl wake`, which lists the schedules, or sets, skips or deletes one. */
export async function wake(ask: Ask, args: Arguments, operands: string[]): Promise<WakeResult> {
  const [first, ...words] = operands;
  if (first === undefined) {
    allowOnly(args, "wake alone, which lists the wake-ups");
    const schedules = await choose(ask, []);
    return { schedules, message: schedules.map(summaryOf).join("\n") || "No wake-up is set." };
  }
  if (first === "off") return await switchOff(ask, args, words);
  if (/^(un)?skip$/.test(first)) return await setSkip(ask, args, words, first === "skip");
  return await set(ask, args, operands);
}
