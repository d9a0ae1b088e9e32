// Times how Sonal notices and survives a sound server's outages. Exits with 1 if it does not.
//   deno task outages [KIND...]
// The kinds pipewire and jack need an OpenAL Soft that has those backends, such as Debian 13's.
import { printData, printMessage } from "../cli/print.ts";
import { table } from "../cli/table.ts";
import { messageOf } from "../src/api/error.ts";
import { Fixtures } from "./lib/fixtures.ts";
import { surviveOutages } from "./lib/outages.ts";
import { SERVER_KINDS, type ServerKind } from "./lib/sound_servers.ts";

const kinds = Deno.args.length > 0 ? Deno.args as ServerKind[] : SERVER_KINDS;
if (kinds.some((kind) => !SERVER_KINDS.includes(kind))) {
  printMessage(`The kinds of sound server are ${SERVER_KINDS.join(", ")}.`);
  Deno.exit(2);
}
for (const kind of kinds) {
  await using fixtures = await Fixtures.create();
  try {
    const timings = await surviveOutages(kind, fixtures.folder);
    printData(table(timings.map(([what, seconds]) => [kind, what, `${seconds.toFixed(1)} s`])));
  } catch (error) {
    printMessage(messageOf(error));
    Deno.exitCode = 1;
  }
}
