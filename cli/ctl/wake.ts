import type { Schedule } from "../../src/ambient/schedules/types.ts";
import { parseDays } from "../../src/ambient/schedules/weekdays.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, UsageError } from "../flags/arguments.ts";
import type { Ask } from "./actions.ts";
import { timeFlag } from "../flags/values.ts";

/** Converts a time such as `6:45`, `06:45:30`, `7am` or `6.45 pm` to the server's 24-hour form. */
function timeOfDay(written: string): string {
  const [, hours, minutes, seconds = "", half] =
    /^(\d\d?)(?:[:.]([0-5]\d)(:[0-5]\d)?)?\s*(?:([ap])\.?m\.?)?$/i.exec(written) ?? [];
  const hour = half ? Number(hours) % 12 + (/p/i.test(half) ? 12 : 0) : Number(hours);
  if (!(minutes || half) || Number(hours) > (half ? 12 : 23)) {
    throw new UsageError(`${quote(written)} is not a time of day such as 06:45 or 7am.`);
  }
  return `${String(hour).padStart(2, "0")}:${minutes ?? "00"}${seconds}`;
}

export function scheduleRow(
  { time, days, presetName, presetMissing, nextAt, timeZone }: Schedule,
): string[] {
  const when = nextAt &&
    new Date(nextAt).toLocaleString("en-GB", {
      timeZone,
      weekday: "short",
      day: "numeric",
      month: "short",
      hour: "2-digit",
      minute: "2-digit",
    });
  const name = presetName + (presetMissing ? " (deleted)" : "");
  return [
    "wake",
    `${time} ${days.length === 7 ? "daily" : days.join(",")}: ${name}, ${
      when ? `next on ${when} (${timeZone})` : "switched off"
    }`,
  ];
}

/** Adds a schedule, deletes some with `off`, or lists them. Returns the schedules to print. */
export async function wake(
  ask: Ask,
  args: Arguments,
  [time, ...words]: string[],
): Promise<Schedule[]> {
  if (time === undefined) return ask("GET", "/schedules");
  if (time === "off") {
    const only = words.length > 0 && timeOfDay(words.join(" "));
    const chosen = (await ask<Schedule[]>("GET", "/schedules")).filter(({ time }) =>
      !only || time === only
    );
    if (only && chosen.length === 0) throw new Error(`There is no schedule at ${only}.`);
    for (const { id } of chosen) await ask("DELETE", `/schedules/${encodeURIComponent(id)}`);
    return [];
  }
  const written = args.flags.get("days"),
    days = written === undefined ? undefined : parseDays(written);
  if (days === null) {
    throw new UsageError(
      `--days must be days such as mon-fri or sat,sun, but it is ${quote(written)}.`,
    );
  }
  const settings = {
    time: timeOfDay(time),
    preset: words.join(" "),
    days,
    fadeMs: timeFlag(args, "fade-in"),
    durationMs: timeFlag(args, "duration"),
  };
  if (words.length === 0) {
    throw new UsageError("wake needs a preset after the time, such as: wake 06:45 morning-woods");
  }
  return [await ask<Schedule>("POST", "/schedules", settings)];
}
