import { quote } from "../../src/support/text.ts";
import { type Arguments, UsageError } from "./arguments.ts";

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const WITH_UNITS = new RegExp(
  `^(?:${NUMBER}h)?(?:${NUMBER}m(?:in)?)?(?:${NUMBER}s)?(?:${NUMBER}ms)?$`,
  "i",
);
const ON_A_CLOCK = /^(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:\.\d+)?)$/;
const UNIT_MS = [3_600_000, 60_000, 1000, 1];
const MAX_MS = 2 ** 31 - 1;

/**
 * Parses `90`, `1.5s`, `250ms`, `30m`, `1h30m` or `1:30` into milliseconds. Returns null for
 * anything else.
 */
export function parseTime(text: string): number | null {
  if (new RegExp(`^${NUMBER}$`).test(text)) text += "s";
  const parts = text && (WITH_UNITS.exec(text) ?? ON_A_CLOCK.exec(text));
  return parts
    ? parts.slice(1).reduce((sum, part, i) => sum + Number(part ?? 0) * UNIT_MS[i]!, 0)
    : null;
}

/** Formats milliseconds as `3:07` or `1:02:03`. */
export function formatTime(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pad = (part: number): string => String(part).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${pad(minutes)}` : minutes}:${pad(seconds % 60)}`;
}

export function timeFlag(
  { flags }: Arguments,
  name: string,
  mostMs = MAX_MS,
): number | undefined {
  const text = flags.get(name);
  if (text === undefined) return undefined;
  const ms = parseTime(text);
  if (ms === null) {
    throw new UsageError(
      `--${name} must be a time such as 90, 1.5s, 250ms, 1h30m or 1:30, but it is ${quote(text)}.`,
    );
  }
  if (ms > mostMs) {
    throw new UsageError(
      `--${name} can be ${formatTime(mostMs)} at most, but it is ${quote(text)}.`,
    );
  }
  return ms;
}

export function numberFlag(
  { flags }: Arguments,
  name: string,
  least: number,
  most: number,
): number | undefined {
  const text = flags.get(name);
  if (text === undefined) return undefined;
  const value = new RegExp(`^[-+]?${NUMBER}$`).test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  throw new UsageError(
    `--${name} must be a number from ${least} to ${most}, but it is ${quote(text)}.`,
  );
}
