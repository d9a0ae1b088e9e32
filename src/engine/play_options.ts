import { z } from "npm:zod@^4.6.7";
import type { PlayOptions } from "../api/playback.ts";
import { coordinate, playOptions } from "../api/schemas.ts";
import { BusName } from "./bus_name.ts";
import { validateValue } from "./validate.ts";

/** Gives a checked copy of one option, or undefined if the whole schema must decide. */
type FieldCheck = (value: unknown) => unknown;

/** These options have rules that involve another option, which only the whole schema knows. */
const LINKED = ["loop_end_ms", "after"];

function numberCheck({ minValue, maxValue }: z.ZodNumber): FieldCheck {
  return (value) =>
    typeof value === "number" && value >= minValue! && value <= maxValue! ? value : undefined;
}

const checkCoordinate = numberCheck(coordinate);

function checkVector(value: unknown): unknown {
  if (!Array.isArray(value) || value.length !== 3) return undefined;
  const copy = [checkCoordinate(value[0]), checkCoordinate(value[1]), checkCoordinate(value[2])];
  return copy.includes(undefined) ? undefined : copy;
}

function fieldCheck(name: string, schema: z.ZodType): FieldCheck {
  if (schema instanceof z.ZodNumber && schema.format === null) return numberCheck(schema);
  if (schema instanceof z.ZodBoolean) return (flag) => typeof flag === "boolean" ? flag : undefined;
  if (name === "position" || name === "velocity") return checkVector;
  if (name !== "bus") return (value) => schema.safeParse(value).data;
  return (bus) =>
    bus instanceof BusName && bus.name !== "master" ? bus.name : schema.safeParse(bus).data;
}

const FIELDS = new Map(
  Object.entries(playOptions.shape).filter(([name]) => !LINKED.includes(name))
    .map(([name, schema]) => [name, fieldCheck(name, schema.unwrap())]),
);

function checkGivenFields(options: unknown): PlayOptions | undefined {
  if (!options || Object.getPrototypeOf(options) !== Object.prototype) return undefined;
  const copy: Record<string, unknown> = {};
  for (const name in options) {
    copy[name] = FIELDS.get(name)?.((options as typeof copy)[name]);
    if (copy[name] === undefined) return undefined;
  }
  return copy;
}

/**
 * Checks play options, and gives a copy. It looks only at those that are given, as a game starts
 * hundreds of sounds a second. The whole schema then explains anything that does not pass.
 */
export function checkPlayOptions(command: string, options: unknown = {}): PlayOptions {
  return checkGivenFields(options) ??
    validateValue(command, "options", playOptions, options) as PlayOptions;
}
