import { VERSION } from "../../src/support/version.ts";
import type { Flag, Subcommand } from "./arguments.ts";

export const HELP_FLAG: Record<string, Flag> = { help: { short: "h", help: "Show this help" } };

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function commandHelp(command: Subcommand): string {
  const flags = Object.entries({ ...command.flags, ...HELP_FLAG }).map((
    [name, { short, value, help }],
  ): [string, string] => [
    `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`,
    help,
  ]);
  return `${command.summary}\n\nUsage: sonal ${command.usage}\n\nOptions:\n${
    columns(flags)
  }\n\n${command.notes}`;
}

export function generalHelp(commands: Record<string, Subcommand>): string {
  return `Sonal ${VERSION}, an audio engine for Deno

Usage: sonal COMMAND [OPTIONS]

Commands:
${columns(Object.entries(commands).map(([name, { summary }]) => [name, summary]))}

Options:
${
    columns([["-h, --help", "Show this help. Each command has its own"], [
      "-V, --version",
      "Show the version",
    ]])
  }

Examples:
  sonal serve --open
  sonal play --demo
  sonal play song.flac
  sonal mix heavy-rain=0.6 fireplace=0.3 --duration 45m
  sonal say "The build is green."
  sonal play Music/ --shuffle --crossfade 4
  sonal play intro.wav talk.m4a --out episode.mp3

Exit status: 0 done, 1 failed, 2 wrong usage, 130 interrupted.`;
}
