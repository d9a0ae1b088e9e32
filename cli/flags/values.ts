import { quote } from "../../src/support/text.ts";
import { type Arguments, UsageError } from "./arguments.ts";
import { between, type Rule, violation } from "../../src/backends/options.ts";
import { formatTime } from "../terminal/time.ts";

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

export function timeFlag(
  { flags }: Arguments,
  name: string,
  maxMs = MAX_MS,
): number | undefined {
  const text = flags.get(name);
  if (text === undefined) return undefined;
  const ms = parseTime(text);
  if (ms === null) {
    throw new UsageError(
      `--${name} must be a time such as 90, 1.5s, 250ms, 1h30m or 1:30, but it is ${quote(text)}.`,
    );
  }
  if (ms > maxMs) {
    throw new UsageError(
      `--${name} can be ${formatTime(maxMs)} at most, but it is ${quote(text)}.`,
    );
  }
  return ms;
}

/** Reads `--duration`, which must not be zero. */
export function durationFlag(args: Arguments): number | undefined {
  const ms = timeFlag(args, "duration");
  if (ms === 0) throw new UsageError("--duration must be more than 0.");
  return ms;
}

/** Returns `value`, which was parsed from `text`, or throws a usage error if it breaks the rule. */
export function checked<Value>(name: string, rule: Rule, value: Value, text?: string): Value {
  const problem = violation(name, rule, value, text);
  if (problem) throw new UsageError(problem);
  return value;
}

/** Reads a flag whose value is one of the words that `rule` accepts. */
export function wordFlag<Word extends string>(
  { flags }: Arguments,
  name: string,
  [words, accepts]: Rule,
): Word | undefined {
  // A word is typed without the quotes that it has in a program.
  const text = flags.get(name), rule: Rule = [words.replaceAll('"', ""), accepts];
  return text === undefined ? undefined : checked(`--${name}`, rule, text as Word);
}

export function numberFlag(
  { flags }: Arguments,
  name: string,
  min: number,
  max: number,
  range = between,
): number | undefined {
  const text = flags.get(name);
  if (text === undefined) return undefined;
  const value = new RegExp(`^[-+]?${NUMBER}$`).test(text) ? Number(text) : NaN;
  return checked(`--${name}`, range(min, max), value, text);
}
