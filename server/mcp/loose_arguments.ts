// Real clients send numbers, booleans and objects as strings, and null for "not given". Where the
// schema makes the meaning plain, it is taken. All else is left for the strict check to name.
import { z } from "npm:zod@^4.6.7";

type Schema = z.core.JSONSchema.JSONSchema;

const MAX_DEPTH = 16;
const NUMBER = /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*$/i;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const branchesOf = (schemas: unknown[]): Schema[] =>
  schemas.filter(isObject).flatMap((schema: Schema) => {
    const inner = schema.anyOf ?? schema.oneOf ?? schema.allOf;
    return inner ? branchesOf(inner) : [schema];
  });

const takes = (branches: Schema[], ...types: string[]): boolean =>
  branches.some(({ type }) => [type].flat().some((own) => types.includes(own as string)));

function fromText(text: string, branches: Schema[]): unknown {
  if (/^\s*[[{]/.test(text) && takes(branches, "object", "array")) {
    try {
      return JSON.parse(text);
    } catch { /* A file's name may begin with a bracket too. */ }
  }
  const word = text.trim().toLowerCase();
  if (
    branches.some((each) =>
      takes([each], "string") && (each.enum ?? [each.const ?? text]).includes(text)
    )
  ) {
    return text;
  }
  if (NUMBER.test(text) && takes(branches, "number", "integer")) return Number(text);
  if (/^(?:true|false)$/.test(word) && takes(branches, "boolean")) return word === "true";
  return word === "null" ? null : text;
}

function fieldsOf(given: Record<string, unknown>, branches: Schema[], depth: number): object {
  // Of a union's objects, those count whose tags, such as `kind`, agree with what was given.
  const fitting = branches.filter(({ properties = {} }) =>
    Object.entries(properties).every(([name, field]) => {
      const tag = Object(field).const;
      return typeof tag !== "string" || (given[name] ?? tag) === tag;
    })
  );
  return Object.fromEntries(
    Object.entries(given).flatMap(([name, written]) => {
      const own = branchesOf(
        fitting.map(({ properties = {}, additionalProperties }) =>
          Object.hasOwn(properties, name) ? properties[name] : additionalProperties
        ),
      );
      const value = loosened(written, own, depth + 1);
      return value === null && !takes(own, "null") ? [] : [[name, value]];
    }),
  );
}

function loosened(given: unknown, branches: Schema[], depth: number): unknown {
  if (depth > MAX_DEPTH || branches.length === 0) return given;
  const value = typeof given === "string" ? fromText(given, branches) : given;
  if (typeof value === "number" && !takes(branches, "number", "integer")) {
    return takes(branches, "string") ? String(value) : value;
  }
  if (isObject(value)) return fieldsOf(value, branches, depth);
  if (!Array.isArray(value)) return value;
  return value.map((item, i) => {
    const own = branches.map(({ items, prefixItems }) => prefixItems?.[i] ?? items);
    return loosened(item, branchesOf(own), depth + 1);
  });
}

const converted = new WeakMap<z.ZodType, Schema>();

function schemaOf(type: z.ZodType): Schema {
  if (!converted.has(type)) {
    converted.set(type, z.toJSONSchema(type, { io: "input", unrepresentable: "any" }));
  }
  return converted.get(type)!;
}

export function loosenedArguments(
  args: Record<string, unknown>,
  params: Record<string, z.ZodType>,
): object {
  const properties = Object.fromEntries(
    Object.keys(args).filter((name) => Object.hasOwn(params, name))
      .map((name) => [name, schemaOf(params[name]!)]),
  );
  return fieldsOf(args, [{ properties }], 0);
}
