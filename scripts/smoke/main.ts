// Checks that an installed Sonal makes sound. It needs no sound card.
//   deno task smoke [--binary] PROGRAM
// With --binary, PROGRAM is compiled and has both libraries beside it.
// deno-lint-ignore-file no-console
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { messageOf } from "../../src/api/error.ts";
import { BINARY_CHECKS } from "./binary_checks.ts";
import { CHECKS } from "./checks.ts";
import { Program } from "./program.ts";
import { waveEar } from "./wave_ear.ts";

const { values, positionals } = parseArgs({
  args: Deno.args,
  options: { binary: { type: "boolean" } },
  allowPositionals: true,
});
if (positionals.length !== 1) {
  console.error("Usage: deno task smoke [--binary] PROGRAM");
  Deno.exit(2);
}

const folder = Deno.makeTempDirSync({ prefix: "sonal-smoke-" });
const sonal = new Program([resolve(Deno.env.get("INIT_CWD") ?? ".", positionals[0]!)], folder);
for (const [name, check] of Object.entries({ ...CHECKS, ...values.binary && BINARY_CHECKS })) {
  try {
    console.log(`ok      ${name}: ${await check(sonal, waveEar(folder))}`);
  } catch (error) {
    console.log(`FAILED  ${name}: ${messageOf(error)}`);
    Deno.exitCode = 1;
  }
}
Deno.removeSync(folder, { recursive: true });
