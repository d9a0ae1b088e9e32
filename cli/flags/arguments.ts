// Sonal parses its own arguments, since importing `node:util` would add a tenth to the time to the
// first sound.
import { exists } from "../../src/support/exists.ts";
import { quote } from "../../src/support/text.ts";

/** A mistake in the command line, for which the exit status is 2. */
export class UsageError extends Error {}

export interface Flag {
  /** The placeholder that help shows for the flag's value. A flag without one is a switch. */
  value?: string;
  short?: string;
  help: string;
}

export const JSON_FLAG: Record<string, Flag> = { json: { help: "Print JSON instead of a table" } };

export interface Arguments {
  operands: string[];
  /** The last value of each flag, by name. A switch has the empty string. */
  flags: Map<string, string>;
  /** Every value of each flag, in the order given. */
  repeated: Map<string, string[]>;
}

/** A subcommand of `sonal`, such as `play`. */
export interface Subcommand {
  usage: string;
  summary: string;
  flags: Record<string, Flag>;
  /** The text at the end of the command's help, such as examples. */
  notes: string;
  /** Runs the command, and returns the exit status. */
  run(args: Arguments): Promise<number>;
}

/** Finds the flag that `arg` names as `--name`, `--name=value`, `-n` or `-nvalue`. */
function flagIn(
  arg: string,
  known: Record<string, Flag>,
): { name: string; inline?: string | undefined } | null {
  const [, long, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
  if (long) return Object.hasOwn(known, long) ? { name: long, inline: value } : null;
  const name = Object.keys(known).find((name) =>
    known[name]!.short && arg.startsWith(`-${known[name]!.short}`)
  );
  if (!name || arg.length === 2) return name ? { name } : null;
  return known[name]!.value && !exists(arg) ? { name, inline: arg.slice(2) } : null;
}

export function parseArguments(args: string[], known: Record<string, Flag>): Arguments {
  const parsed: Arguments = { operands: [], flags: new Map(), repeated: new Map() };
  for (let at = 0; at < args.length; at++) {
    const arg = args[at]!;
    if (arg === "--") return { ...parsed, operands: [...parsed.operands, ...args.slice(at + 1)] };
    const flag = flagIn(arg, known);
    if (!flag) {
      // A file's name may start with a dash.
      if (/^-./.test(arg) && !exists(arg)) {
        throw new UsageError(`There is no option ${quote(arg)}.`);
      }
      parsed.operands.push(arg);
      continue;
    }
    const { name, inline } = flag;
    const wanted = known[name]!.value;
    if (!wanted && inline !== undefined) throw new UsageError(`--${name} takes no value.`);
    const value = wanted ? inline ?? args[++at] : "";
    if (wanted && (!value || (inline === undefined && flagIn(value, known)))) {
      throw new UsageError(`--${name} needs a value: ${wanted}.`);
    }
    parsed.flags.set(name, value!);
    parsed.repeated.set(name, [...parsed.repeated.get(name) ?? [], value!]);
  }
  return parsed;
}

export function refuseOperands({ operands }: Arguments): void {
  if (operands.length > 0) throw new UsageError(`Did not expect ${quote(operands[0])}.`);
}
