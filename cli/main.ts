/**
 * The `sonal` command.
 *
 * @module
 */
import "../ffi/deno_version.ts";
import { messageOf } from "../src/api/error.ts";
import { quote } from "../src/support/text.ts";
import { VERSION } from "../src/support/version.ts";
import { type Command, parseArguments, UsageError } from "./arguments.ts";
import { commandHelp, generalHelp, HELP_FLAG } from "./help.ts";
import { printData, printMessage, writeStatus } from "./print.ts";

/** Only the command that is run is loaded, which is much of how soon it sounds. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  serve: async () => (await import("./commands/serve.ts")).serve,
  ctl: async () => (await import("./commands/ctl.ts")).ctl,
  play: async () => (await import("./commands/play.ts")).play,
  mix: async () => (await import("./commands/mix.ts")).mix,
  say: async () => (await import("./commands/say.ts")).say,
  record: async () => (await import("./commands/record.ts")).record,
  sounds: async () => (await import("./commands/sounds.ts")).sounds,
  devices: async () => (await import("./commands/devices.ts")).devices,
  voices: async () => (await import("./commands/voices.ts")).voices,
  doctor: async () => (await import("./commands/doctor.ts")).doctor,
  mcp: async () => (await import("./commands/mcp.ts")).mcp,
  runtime: async () => (await import("./commands/runtime.ts")).runtime,
  completions: async () => (await import("./commands/completions.ts")).completions(allCommands),
};

async function allCommands(): Promise<Record<string, Command>> {
  return Object.fromEntries(
    await Promise.all(Object.entries(COMMANDS).map(async ([name, load]) => [name, await load()])),
  );
}

function find(name: string): Promise<Command> {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!();
  const kind = name.startsWith("-") ? "option" : "command";
  throw new UsageError(
    `There is no ${kind} ${quote(name)}. The commands are ${Object.keys(COMMANDS).join(", ")}.`,
  );
}

async function dispatch([name, ...rest]: string[]): Promise<number> {
  if (name === undefined) {
    writeStatus(generalHelp(await allCommands()) + "\n");
    return 2;
  }
  if (name === "--version" || name === "-V") {
    printData(`sonal ${VERSION}`);
  } else if (name === "--help" || name === "-h" || name === "help") {
    printData(rest[0] ? commandHelp(await find(rest[0])) : generalHelp(await allCommands()));
  } else {
    const command = await find(name);
    const args = parseArguments(rest, { ...command.flags, ...HELP_FLAG });
    if (!args.flags.has("help")) return await command.run(args);
    printData(commandHelp(command));
  }
  return 0;
}

/** Runs a command line, given without the program's name, and gives its exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (!(error instanceof UsageError)) {
      printMessage(messageOf(error));
      return 1;
    }
    const topic = Object.hasOwn(COMMANDS, args[0]!) ? `${args[0]} ` : "";
    printMessage(`${error.message} See: sonal ${topic}--help`);
    return 2;
  }
}

if (import.meta.main) Deno.exit(await main(Deno.args));
