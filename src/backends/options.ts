// Checked by hand, so that an audio thread can be started while the schema library still loads.
import { failure } from "../api/error.ts";
import { quote } from "../support/text.ts";

/** What an option must be, and the test of it. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export function oneOf(...values: unknown[]): Rule {
  return [`one of ${values.map(quote).join(", ")}`, (value) => values.includes(value)];
}

export function wholeNumber(least: number, most: number): Rule {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  ];
}

export const HRTF: Rule = oneOf(true, false, "auto");
export const LAYOUT: Rule = oneOf("stereo", "quad", "5.1", "7.1");
export const TIMEOUT: Rule = wholeNumber(1, 3_600_000);

export const OPENAL_RULES = {
  latency: oneOf("low", "normal", "high"),
  hrtf: HRTF,
  layout: LAYOUT,
  network_timeout_ms: TIMEOUT,
};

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
    const [expected, accepts] = rules[name]!;
    if (value === undefined || accepts(value)) continue;
    throw failure(
      "invalid_params",
      `${owner}: ${name} must be ${expected}, but it is ${quote(value)}.`,
    );
  }
}
