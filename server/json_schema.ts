import { z } from "npm:zod@^4.6.7";
import { FIELD_NOTES } from "./field_notes.ts";

/** A JSON Schema for an object. */
export interface ObjectSchema {
  type: "object";
  [keyword: string]: unknown;
}

type Node = z.core.JSONSchema.BaseSchema;

/**
 * These kinds are left out of the schemas, since they hold bytes or streams or are only for the
 * library.
 */
const LIBRARY_KINDS: unknown[] = [
  "memory",
  "stream",
  "pcm",
  "samples",
  "capture",
  "station",
  "module",
];

function forJson(node: Node): void {
  // Several MCP clients refuse an array that has no `items`.
  if (node.prefixItems) {
    const { length, 0: items } = node.prefixItems;
    Object.assign(node, { items, minItems: length, maxItems: length });
    delete node.prefixItems;
  }
  if (node.oneOf) {
    node.anyOf = node.oneOf.filter(({ properties }) =>
      !LIBRARY_KINDS.includes(Object(properties?.kind ?? properties?.type).const)
    );
    node.type = "object";
    delete node.oneOf;
  }
  if (node.properties?.stream && node.properties.text) {
    delete node.properties.stream;
    node.required = [...node.required ?? [], "text"];
  }
}

/** Rewrites a list of types as `anyOf`, since some clients' validators refuse such a list. */
function withOneType(_: string, value: unknown): unknown {
  const { type, ...rest } = Object(value);
  return Array.isArray(type) ? { ...rest, anyOf: type.map((type) => ({ type })) } : value;
}

function addNotes(node: unknown): void {
  if (typeof node !== "object" || node === null) return;
  for (const [name, field] of Object.entries((node as Node).properties ?? {})) {
    if (FIELD_NOTES[name]) (field as Node).description ??= FIELD_NOTES[name];
  }
  Object.values(node).forEach(addNotes);
}

/** The schema of a call's arguments, with a note on each. */
export function inputSchema(params: Record<string, z.ZodType>): ObjectSchema {
  const { $schema: _, ...schema } = z.toJSONSchema(z.strictObject(params), {
    io: "input",
    unrepresentable: "any",
    override: ({ jsonSchema }) => forJson(jsonSchema),
  });
  // The schema is copied, since fields that share a schema must not share a note.
  const copy = JSON.parse(JSON.stringify(schema, withOneType));
  addNotes(copy);
  return copy;
}

/**
 * Returns the schema of a result. It allows further fields, so that adding one breaks no client.
 */
export function outputSchema(result: z.ZodType): ObjectSchema {
  const { $schema: _, ...schema } = z.toJSONSchema(result, { io: "input" });
  return JSON.parse(JSON.stringify(schema, withOneType));
}
