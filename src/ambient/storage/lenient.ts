// People who edit a file by hand put quotes round anything, and write numbers as their country does.
import { type Doubt, fieldsOf } from "./fields.ts";
import { isObject } from "./json_text.ts";

/**
 * Reads a number from `0.5`, `"0.5"`, `"0,5"` or `"50%"`. Any other value is returned unchanged.
 */
export function numberOf(value: unknown): unknown {
  const [, digits, percent] =
    typeof value === "string" && /^\s*(-?\d*[.,]?\d+)\s*(%?)\s*$/.exec(value) || [];
  return digits ? Number(digits.replace(",", ".")) / (percent ? 100 : 1) : value;
}

/**
 * Reads milliseconds, which nobody writes to three decimal places: `"30,000"`, `"30.000"` and
 * `"30 000"` are all thirty thousand.
 */
export function millisecondsOf(value: unknown): unknown {
  const grouped = typeof value === "string" && /^[1-9]\d{0,2}([,.'’_\s]\d{3})+$/.test(value.trim());
  return grouped ? Number(value.replace(/\D/g, "")) : numberOf(value);
}

/**
 * Reads a boolean from a value such as `true`, `"yes"`, `"off"` or `0`. Returns null for anything
 * else.
 */
export function flagOf(value: unknown): boolean | null {
  const text = typeof value === "object" ? "" : String(value).trim();
  return /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : null;
}

/** Converts a name or an id that was written as a number to a string. */
export function stringOf(value: unknown): unknown {
  return typeof value === "number" ? String(value) : value;
}

/** Reads the named fields as numbers, and leaves out those that are null. */
function withNumbers(fields: Record<string, unknown>, ...names: string[]): Record<string, unknown> {
  for (const name of names) {
    if (fields[name] === null) delete fields[name];
    else if (name in fields) fields[name] = numberOf(fields[name]);
  }
  return fields;
}

/** Reads layers with lenient numbers. Fields that Sonal does not know are kept. */
export function layersOf(value: unknown, doubt: Doubt): unknown {
  if (!Array.isArray(value)) return value;
  return value.map((layer) => {
    if (!isObject(layer)) return layer;
    const fields = fieldsOf(layer, ["soundId", "volume", "swell", "tone"], doubt);
    fields.volume ??= 0.5;
    return withNumbers(fields, "volume", "swell", "tone");
  });
}

/** Reads the settings of a preset's media in the same way. */
export function mediaSettingsOf(value: unknown, doubt: Doubt): unknown {
  if (!isObject(value)) return value ?? undefined;
  const { shuffle = null, ...fields } = fieldsOf(value, ["volume", "speed", "shuffle"], doubt);
  return {
    ...withNumbers(fields, "volume", "speed"),
    ...shuffle !== null && { shuffle: flagOf(shuffle) ?? shuffle },
  };
}
