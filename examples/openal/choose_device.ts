// Lists the outputs, and plays on the one whose number is given.
// deno-lint-ignore-file no-console
import { deviceNames, open, Source, version } from "@sonal/sonal/openal";
import { sleep, tone } from "./sound.ts";

console.log(`OpenAL Soft ${version()}`);
const names = deviceNames();
names.forEach((name, number) => console.log(`${number}  ${name}`));

const device = names[Number(Deno.args[0] ?? 0)];
if (device === undefined) {
  console.error("There is no such device.");
  Deno.exit(1);
}
using session = open({ device });
console.log(`Playing on ${session.device.name}`);
new Source(session.context, tone(session.context, 440)).play();
await sleep(1.3);
