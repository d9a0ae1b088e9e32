// People who edit a file by hand put quotes round anything, and write numbers as their country does.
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

/** Reads layers with lenient numbers. Fields that Sonal does not know are kept. */
export function layersOf(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  return value.map((layer) => {
    if (!isObject(layer)) return layer;
    const read: Record<string, unknown> = { ...layer, volume: numberOf(layer.volume ?? 0.5) };
    for (const field of ["swell", "tone"]) {
      if (layer[field] === null) delete read[field];
      else if (field in layer) read[field] = numberOf(layer[field]);
    }
    return read;
  });
}
