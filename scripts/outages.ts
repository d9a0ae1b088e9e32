// Times how Sonal notices and survives outages and unplugged devices. Exits with 1 if it does not.
//   deno task outages [KIND...]
// The kinds pipewire and jack need an OpenAL Soft that has those backends, such as Debian 13's.
import { printData, printMessage } from "../cli/terminal/print.ts";
import { table } from "../cli/terminal/table.ts";
import { messageOf } from "../src/api/error.ts";
import { Fixtures } from "./lib/fixtures.ts";
import { surviveAtRest, surviveOutages, surviveUnplugging } from "./lib/outages.ts";
import { SERVER_KINDS, type ServerKind } from "./lib/sound_servers.ts";

const TRIALS = [surviveOutages, surviveUnplugging, surviveAtRest];

const kinds = Deno.args.length > 0 ? Deno.args as ServerKind[] : SERVER_KINDS;
if (kinds.some((kind) => !SERVER_KINDS.includes(kind))) {
  printMessage(`The kinds of sound server are ${SERVER_KINDS.join(", ")}.`);
  Deno.exit(2);
}
for (const kind of kinds) {
  for (const survive of kind === "jack" ? [surviveOutages] : TRIALS) {
    await using fixtures = await Fixtures.create();
    try {
      const timings = await survive(kind, fixtures.folder);
      printData(table(timings.map(([what, seconds]) => [kind, what, `${seconds.toFixed(1)} s`])));
    } catch (error) {
      printMessage(`${kind}: ${messageOf(error)}`);
      Deno.exitCode = 1;
    }
  }
}
