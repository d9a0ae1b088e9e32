// People who edit a file by hand write `Days` or `fade_ms`, and sometimes mistype a field's name.
import { distance } from "npm:fastest-levenshtein@^1.0.16";
import type { z } from "npm:zod@^4.6.7";
import { isTypoOf } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";
import { isObject } from "./json_text.ts";

/** Receives a doubt about an entry that can be read all the same. */
export type Doubt = (message: string) => void;

const fold = (field: string): string => field.toLowerCase().replace(/[\s_-]/g, "");

/** Tells whether an unknown field is a typo or a short form of a real one, or has another unit. */
function resembles(unknown: string, field: string): boolean {
  const typed = fold(unknown), real = fold(field);
  if (typed.length < 3 || typed.length > 40 || real.length < 3) return false;
  return real.startsWith(typed) || field.endsWith("Ms") && typed.startsWith(real.slice(0, -2)) ||
    isTypoOf(typed, real);
}

/**
 * Copies an object, and spells its `known` fields as Sonal does. Of two spellings, Sonal's own
 * counts, or else the first. Other fields are kept as they are.
 */
export function fieldsOf(
  written: unknown,
  known: readonly string[],
  doubt: Doubt,
): Record<string, unknown> {
  if (!isObject(written)) throw new Error(`it must be an object, but it is ${quote(written)}.`);
  const keys = Object.keys(written);
  if (keys.every((key) => known.includes(key))) return { ...written };
  return Object.fromEntries(keys.flatMap((key) => {
    const field = known.find((field) => fold(field) === fold(key));
    if (!field) {
      const [meant] = known.filter((field) => resembles(key, field))
        .sort((a, b) => distance(key, a) - distance(key, b));
      if (meant) doubt(`${quote(key)} is not a field. Did you mean ${quote(meant)}?`);
      return [[key, written[key]]];
    }
    const chosen = keys.includes(field) ? field : keys.find((key) => fold(key) === fold(field))!;
    if (key === chosen) return [[field, written[key]]];
    if (JSON.stringify(written[key]) !== JSON.stringify(written[chosen])) {
      doubt(`${quote(key)} disagrees with ${quote(chosen)}, which is the one that counts.`);
    }
    return [];
  }));
}

/** Checks a field that its entry can do without. A wrong value is doubted, and left out. */
export function optionalField<Value>(
  field: string,
  schema: z.ZodType<Value>,
  value: unknown,
  doubt: Doubt,
): Value | undefined {
  if (value === undefined || value === null || value === "") return undefined;
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const { path, message } = error.issues[0]!;
  const wrong = path.reduce((part, key) => Object(part)[key], value);
  doubt(`${[field, ...path].join(".")} must be ${message}, but it is ${quote(wrong)}.`);
}

/** Reads one field of an entry in any spelling, even if the entry is otherwise unreadable. */
export function fieldOf(written: unknown, field: string): unknown {
  return isObject(written) ? fieldsOf(written, [field], () => {})[field] : undefined;
}

/**
 * Copies an entry with `changes`, which replace every other spelling of their fields. A change to
 * undefined removes its field.
 */
export function withFields(written: unknown, changes: object): Record<string, unknown> {
  const changed = new Set(Object.keys(changes).map(fold));
  const kept = Object.entries(isObject(written) ? written : {})
    .filter(([key]) => Object.hasOwn(changes, key) || !changed.has(fold(key)));
  return Object.fromEntries(
    Object.entries({ ...Object.fromEntries(kept), ...changes })
      .filter(([, value]) => value !== undefined),
  );
}
