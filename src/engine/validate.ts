import { z } from "npm:zod@^4.6.7";
import { type CommandName, COMMANDS } from "../api/commands.ts";
import { failure, type SonicEngineError } from "../api/error.ts";
import { schemasOf } from "../api/schemas.ts";
import type { Source } from "../api/sources.ts";
import { checkSound } from "../sources/generate/sounds.ts";
import { checkText } from "../sources/speech/text/splitter.ts";
import { quote } from "../support/text.ts";
import { withNames } from "./bus_name.ts";

function explain(
  command: string,
  name: string,
  value: unknown,
  issue: z.core.$ZodIssue,
): SonicEngineError {
  const sourceCode = Object(value).kind === "synthesis"
    ? "synthesis_validation_failed"
    : "invalid_source";
  const code = /^source\b/.test(name) ? sourceCode : "invalid_params";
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

/** Checks what no schema can: that a generator's sound exists, and that a text has words to say. */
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
  const named = withNames(value);
  const result = schema.safeParse(named);
  if (!result.success) throw explain(command, name, named, result.error.issues[0]!);
  return result.data as Value;
}

/** A function that gives checked copies of a command's arguments, from index `first` on. */
export type Checker = (args: unknown[], first?: number) => unknown[];

const checkers = new Map<CommandName, Checker>();

/**
 * Gives a command's checker. A number in range skips zod, as a game makes thousands of calls a
 * second.
 */
export function checkerOf(command: CommandName): Checker {
  if (checkers.has(command)) return checkers.get(command)!;
  const params = Object.entries(schemasOf(COMMANDS[command])).map(([name, schema]) => {
    const plain = schema instanceof z.ZodNumber && schema.format === null;
    return {
      name,
      schema,
      optional: schema instanceof z.ZodOptional,
      min: plain ? schema.minValue! : NaN,
      max: plain ? schema.maxValue! : NaN,
    };
  });
  const check: Checker = (args, first = 0) => {
    const checked = new Array(params.length);
    for (let i = first; i < params.length; i++) {
      const { name, schema, optional, min, max } = params[i]!, value = args[i - first];
      const valid = typeof value === "number"
        ? value >= min && value <= max
        : optional && value === undefined;
      checked[i] = valid ? value : validateValue(command, name, schema, value);
    }
    return checked;
  };
  checkers.set(command, check);
  return check;
}

/** Checks a command's arguments against the table, and gives copies of them. */
export function validate<Arguments extends unknown[]>(
  command: CommandName,
  ...args: Arguments
): Arguments {
  return checkerOf(command)(args) as Arguments;
}

/** Checks named arguments, in which null means the same as left out unless the schema takes it. */
export function validateFields<Shape extends Record<string, z.ZodType>>(
  command: string,
  shape: Shape,
  fields: Record<string, unknown>,
): { [Name in keyof Shape]: z.output<Shape[Name]> } {
  return Object.fromEntries(
    Object.entries(shape).map(([name, schema]) => {
      const omitted = fields[name] === null && !schema.safeParse(null).success;
      return [name, validateValue(command, name, schema, omitted ? undefined : fields[name])];
    }),
  ) as never;
}
