// Runs Sonal hard and long, on Linux, and exits with 1 if anything gives.
//   deno task soak [offline|device|live|hours|night]... [--short] [--seed N] [--latency high]
import { parseArguments, UsageError } from "../../cli/flags/arguments.ts";
import { LATENCY_FLAG, latencyOf } from "../../cli/flags/latency_flag.ts";
import { printData } from "../../cli/terminal/print.ts";
import { table } from "../../cli/terminal/table.ts";
import { numberFlag } from "../../cli/flags/values.ts";
import { Fixtures } from "../lib/fixtures.ts";
import { setUp } from "../lib/processes.ts";
import { commands } from "./commands.ts";
import { hours } from "./hours.ts";
import { live } from "./live.ts";
import { night } from "./night.ts";
import { Outcome } from "./outcome.ts";

const args = parseArguments(Deno.args, {
  short: { help: "Seconds for each part, instead of minutes" },
  seed: { value: "N", help: "Repeats the commands of an earlier run" },
  ...LATENCY_FLAG,
});
const short = args.flags.has("short");
const latency = latencyOf(args) ?? "normal";
const seed = numberFlag(args, "seed", 0, 2 ** 32) ?? Math.floor(Math.random() * 2 ** 32);

const PARTS: Record<string, (fixtures: Fixtures, outcome: Outcome) => Promise<void>> = {
  offline: (fixtures, outcome) =>
    commands(fixtures, { count: short ? 8000 : 100_000, seed, onDevice: false }, outcome),
  device: (fixtures, outcome) =>
    commands(fixtures, { count: short ? 2000 : 100_000, seed, onDevice: true }, outcome),
  live: (fixtures, outcome) => live(fixtures, { seconds: short ? 10 : 600, latency }, outcome),
  hours: (fixtures, outcome) => hours(fixtures, short ? 120 : 8 * 3600, seed, outcome),
  night: (fixtures, outcome) => night(fixtures, short ? 150 : 1800, outcome),
};

const names = args.operands.length > 0 ? args.operands : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  throw new UsageError(`There is no part ${unknown}. They are ${Object.keys(PARTS).join(", ")}.`);
}

await setUp('. "$root/scripts/lib/test_setup.sh"; need_test_tools');
for (const name of names) {
  await using fixtures = await Fixtures.create();
  const outcome = new Outcome();
  printData(`\n${name}, with seed ${seed}`);
  await PARTS[name]!(fixtures, outcome);
  printData(table(outcome.rows));
  if (outcome.failed) Deno.exitCode = 1;
}
