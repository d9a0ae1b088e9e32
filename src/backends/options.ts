// The rules for the options of backends and the mixer, and for the flags of the CLI. They use no
// schema library, since importing one would delay the first sound.
import { failure } from "../api/error.ts";
import { quote } from "../support/text.ts";

/** A description of the values that an option accepts, and a test for them. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export function oneOf(...values: unknown[]): Rule {
  const listed = values.map(quote).join(", ").replace(/, ([^,]*)$/, " or $1");
  return [listed, (value) => values.includes(value)];
}

export function between(min: number, max: number): Rule {
  return [
    `a number from ${min} to ${max}`,
    (value) => typeof value === "number" && value >= min && value <= max,
  ];
}

export function wholeNumber(min: number, max: number): Rule {
  const [, inRange] = between(min, max);
  return [
    `a whole number from ${min} to ${max}`,
    (value) => Number.isInteger(value) && inRange(value),
  ];
}

export const LATENCY: Rule = oneOf("low", "normal", "high");
export const HRTF: Rule = oneOf(true, false, "auto");
export const LAYOUT: Rule = oneOf("stereo", "quad", "5.1", "7.1");
export const TIMEOUT: Rule = wholeNumber(1, 3_600_000);

export const OPENAL_RULES = {
  latency: LATENCY,
  hrtf: HRTF,
  layout: LAYOUT,
  network_timeout_ms: TIMEOUT,
};

/** Explains why `value` breaks a rule, quoting it as it was `written`. Returns null if it does not. */
export function violation(
  name: string,
  [expected, accepts]: Rule,
  value: unknown,
  written = value,
): string | null {
  return accepts(value) ? null : `${name} must be ${expected}, but it is ${quote(written)}.`;
}

/** Throws for an option that is unknown, or that breaks its rule. */
export function checkOptions(owner: string, options: object, rules: Record<string, Rule>): void {
  if (typeof options !== "object" || options === null) {
    throw failure(
      "invalid_params",
      `${owner}: options must be an object, but it is ${quote(options)}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw failure("invalid_params", `${owner}: options has no field ${quote(name)}.`);
    }
    const problem = value !== undefined && violation(name, rules[name]!, value);
    if (problem) throw failure("invalid_params", `${owner}: ${problem}`);
  }
}
