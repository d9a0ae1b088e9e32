#!/usr/bin/env node
// The `sonal` command of the npm package. It hands over to Deno.
import { spawn } from "node:child_process";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { findDeno, NO_DENO, RUN } from "./find_deno.mjs";

const deno = findDeno();
if (!deno) {
  process.stderr.write(`sonal: ${NO_DENO}\n`);
  process.exit(1);
}
const main = fileURLToPath(new URL("../../dist/npm/cli/main.js", import.meta.url));
const child = spawn(deno, [...RUN, main, ...process.argv.slice(2)], { stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // A terminal sends its Ctrl-C to both processes, and a second one would cut the fade short.
  process.on(signal, () => signal === "SIGINT" && process.stderr.isTTY || child.kill(signal));
}
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
