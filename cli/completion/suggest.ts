import { printable } from "../../src/support/text.ts";
import type { Flag, Subcommand } from "../flags/arguments.ts";
import { HELP_FLAG } from "../flags/help.ts";
import { type Choices, flagChoices, operandChoices, type Word } from "./values.ts";

type NamedFlag = [name: string, flag: Flag];

const flagWords = (flags: NamedFlag[]): Word[] =>
  flags.map(([name, { help }]) => [`--${name}`, help]);

async function withinCommand(
  command: Subcommand,
  earlier: string[],
  word: string,
): Promise<Choices> {
  const flags = Object.entries({ ...command.flags, ...HELP_FLAG });
  const takingValue = (arg: string): NamedFlag | undefined =>
    flags.find(([name, { short, value }]) => value && [`--${name}`, `-${short}`].includes(arg));
  const operands: string[] = [];
  let waiting: NamedFlag | undefined;
  let flagsEnded = false;
  for (const arg of earlier) {
    if (waiting) waiting = undefined;
    else if (flagsEnded || !/^-./.test(arg)) operands.push(arg);
    else if (arg === "--") flagsEnded = true;
    else waiting = takingValue(arg);
  }
  if (waiting) return await flagChoices(waiting[0], waiting[1].value!);
  if (flagsEnded || !word.startsWith("-")) return await operandChoices(command.usage, operands);

  const joined = word.includes("=") && takingValue(word.split("=")[0]!);
  if (!joined) return { words: flagWords(flags) };
  const { words, paths } = await flagChoices(joined[0], joined[1].value!);
  return { paths, words: words?.map(([value, note]) => [`--${joined[0]}=${value}`, note]) };
}

async function choices(
  commands: Record<string, Subcommand>,
  [name, ...rest]: string[],
  word: string,
): Promise<Choices> {
  if (name === undefined && word.startsWith("-")) return { words: [["--help"], ["--version"]] };
  if (name === undefined || (name === "help" && rest.length === 0)) {
    return { words: Object.entries(commands).map(([name, { summary }]) => [name, summary]) };
  }
  return Object.hasOwn(commands, name) ? await withinCommand(commands[name]!, rest, word) : {};
}

/** Lists the completions of the last word in `typed`, in the form that the shells' scripts read. */
export async function suggest(
  commands: Record<string, Subcommand>,
  typed: string[],
): Promise<string> {
  const word = typed.at(-1) ?? "";
  const { words = [], paths = "none" } = await choices(commands, typed.slice(0, -1), word);
  // A file's name may hold a tab or a newline, which would break the answer's lines.
  const lines = words.filter(([text]) => text.startsWith(word) && printable(text) === text)
    .map(([text, note]) => note ? `${text}\t${printable(note)}` : text);
  return [paths, ...lines].join("\n");
}
