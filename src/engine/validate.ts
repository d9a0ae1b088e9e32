import type { z } from "zod";
import { type Command, type CommandName, COMMANDS } from "../api/commands.ts";
import { failure, type SonicEngineError } from "../api/error.ts";
import type { Source } from "../api/sources.ts";
import { checkSound } from "../sources/generate/sounds.ts";
import { checkText } from "../sources/speech/text/splitter.ts";
import { quote } from "../support/text.ts";

function explain(
  command: string,
  name: string,
  value: unknown,
  issue: z.core.$ZodIssue,
): SonicEngineError {
  const sourceCode = Object(value).kind === "synthesis"
    ? "synthesis_validation_failed"
    : "invalid_source";
  const code = name === "source" ? sourceCode : "invalid_params";
  let path = name;
  for (const key of issue.path) {
    path += typeof key === "number" ? `[${key}]` : `.${String(key)}`;
    value = (value as Record<PropertyKey, unknown> | undefined)?.[key];
  }
  return failure(
    code,
    issue.code === "unrecognized_keys"
      ? `${command}: ${path} has no field ${issue.keys.map(quote).join(" or ")}.`
      : `${command}: ${path} must be ${issue.message}, but it is ${quote(value)}.`,
  );
}

/** What no schema can know: whether a sound exists, and whether a text has anything to say. */
export function checkContent(source: Source): Source {
  if (source.kind === "generator") checkSound(source.sound);
  if (source.kind === "synthesis" && "text" in source && source.text !== undefined) {
    checkText(source.text);
  }
  return source;
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal instanceof AbortSignal) return signal;
  throw failure("invalid_params", `signal must be an AbortSignal, but it is ${quote(signal)}.`);
}

/** Checks one value, and gives a copy that its caller can no longer change. */
export function validateValue<Value>(
  command: string,
  name: string,
  schema: z.ZodType,
  value: Value,
): Value {
  const result = schema.safeParse(value);
  if (!result.success) throw explain(command, name, value, result.error.issues[0]!);
  return result.data as Value;
}

/** Checks a command's arguments against the table, and gives copies of them. */
export function validate<Arguments extends unknown[]>(
  command: CommandName,
  ...args: Arguments
): Arguments {
  const { params } = COMMANDS[command] as Command;
  return Object.entries(params).map(([name, schema], i) =>
    validateValue(command, name, schema, args[i])
  ) as Arguments;
}

/** Checks named arguments, in which null means the same as left out. */
export function validateFields<Shape extends Record<string, z.ZodType>>(
  command: string,
  shape: Shape,
  fields: Record<string, unknown>,
): { [Name in keyof Shape]: z.output<Shape[Name]> } {
  return Object.fromEntries(
    Object.entries(shape).map((
      [name, schema],
    ) => [name, validateValue(command, name, schema, fields[name] ?? undefined)]),
  ) as never;
}
