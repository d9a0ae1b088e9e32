// The one module that knows which library parses arguments.
import { parseArgs } from "node:util";
import { quote } from "../src/text.ts";

/** The command line is wrong. The exit status is 2. */
export class UsageError extends Error {}

export interface Flag {
  /** What help calls its value. Without one, it is a switch. */
  value?: string;
  short?: string;
  help: string;
}

export interface Arguments {
  operands: string[];
  /** By name. A switch has the empty string. */
  flags: Map<string, string>;
  /** Every value that a flag was given, where `flags` has the last. */
  repeated: Map<string, string[]>;
}

/** One subcommand. */
export interface Command {
  usage: string;
  summary: string;
  flags: Record<string, Flag>;
  /** More help, such as examples. */
  notes: string;
  /** Gives the exit status. */
  run(args: Arguments): Promise<number>;
}

function exists(path: string): boolean {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

export function parseArguments(args: string[], known: Record<string, Flag>): Arguments {
  const options = Object.fromEntries(
    Object.entries(known).map((
      [name, { value, short }],
    ) => [name, { type: value ? "string" as const : "boolean" as const, ...short && { short } }]),
  );
  const isFlag = (arg: string): boolean =>
    Object.entries(known).some(([name, { short }]) =>
      arg === `-${short}` || arg.split("=")[0] === `--${name}`
    );
  // A file whose name starts with a dash is hidden from the parser, unless it reads as a flag.
  const masked = args.map((arg) =>
    /^-./.test(arg) && arg !== "--" && !isFlag(arg) && exists(arg) ? "file" : arg
  );
  // Not strict, which would refuse `--pan -1`.
  const { tokens } = parseArgs({
    args: masked,
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  });

  const parsed: Arguments = { operands: [], flags: new Map(), repeated: new Map() };
  for (const token of tokens) {
    if (token.kind === "positional") parsed.operands.push(args[token.index]!);
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(known, token.name)) {
      throw new UsageError(`There is no option ${quote(args[token.index])}.`);
    }
    const wanted = known[token.name]!.value;
    const value = token.value === undefined || token.inlineValue
      ? token.value
      : args[token.index + 1];
    if (!wanted && value !== undefined) throw new UsageError(`--${token.name} takes no value.`);
    if (wanted && (!value || (!token.inlineValue && isFlag(value)))) {
      throw new UsageError(`--${token.name} needs a value: ${wanted}.`);
    }
    parsed.flags.set(token.name, value ?? "");
    parsed.repeated.set(token.name, [...parsed.repeated.get(token.name) ?? [], value ?? ""]);
  }
  return parsed;
}

export function refuseOperands({ operands }: Arguments): void {
  if (operands.length > 0) throw new UsageError(`Did not expect ${quote(operands[0])}.`);
}
