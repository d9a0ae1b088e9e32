/**
 * The `sonal` command.
 *
 * @module
 */
import "../src/support/deno_version.ts";
import { messageOf } from "../src/api/error.ts";
import { quote } from "../src/support/text.ts";
import { VERSION } from "../src/support/version.ts";
import { parseArguments, type Subcommand, UsageError } from "./flags/arguments.ts";
import { completions } from "./commands/completions.ts";
import { ctl } from "./commands/ctl.ts";
import { devices } from "./commands/devices.ts";
import { doctor } from "./commands/doctor.ts";
import { mcp } from "./commands/mcp.ts";
import { mix } from "./commands/mix.ts";
import { play } from "./commands/play.ts";
import { record } from "./commands/record.ts";
import { runtime } from "./commands/runtime.ts";
import { say } from "./commands/say.ts";
import { serve } from "./commands/serve.ts";
import { service } from "./commands/service.ts";
import { sounds } from "./commands/sounds.ts";
import { voices } from "./commands/voices.ts";
import { commandHelp, generalHelp, HELP_FLAG } from "./flags/help.ts";
import { printData, printMessage, writeStatus } from "./terminal/print.ts";

const COMMANDS: Record<string, Subcommand> = {
  serve,
  ctl,
  service,
  play,
  mix,
  say,
  record,
  sounds,
  devices,
  voices,
  doctor,
  mcp,
  runtime,
  completions: completions(() => COMMANDS),
};

function find(name: string): Subcommand {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]!;
  const kind = name.startsWith("-") ? "option" : "command";
  throw new UsageError(
    `There is no ${kind} ${quote(name)}. The commands are ${Object.keys(COMMANDS).join(", ")}.`,
  );
}

async function dispatch([name, ...rest]: string[]): Promise<number> {
  if (name === undefined) {
    writeStatus(generalHelp(COMMANDS) + "\n");
    return 2;
  }
  if (name === "--version" || name === "-V") {
    printData(`sonal ${VERSION}`);
  } else if (name === "--help" || name === "-h" || name === "help") {
    printData(rest[0] ? commandHelp(find(rest[0])) : generalHelp(COMMANDS));
  } else {
    const command = find(name);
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

if (import.meta.main) {
  const status = await main(Deno.args);
  // The speech model has been released by now, unless it was cut short. ONNX Runtime's own state
  // goes only with its thread, which cannot be waited for, and its destructors may abort before that.
  if (["say", "serve", "mcp", "runtime"].includes(Deno.args[0]!)) {
    (await import("../ffi/process/abrupt_exit.ts")).exitWithoutDestructors();
  }
  Deno.exit(status);
}
