// Renders a level's emitters for a listener who walks about, and prints the seconds that it took.
// The first 64 are in range, and the rest are too far away to be heard.
//   EMITTERS FILE
import { printData } from "../../../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine } from "../../../mod.ts";

const BLOCK = 800, BLOCKS = 1200, IN_RANGE = 64;

const backend = new OfflineBackend({ hrtf: false });
await using engine = new SonicEngine(backend);
const sound = await engine.load(Deno.args[1]!);
const began = performance.now();
for (let i = 0; i < Number(Deno.args[0]); i++) {
  const metres = i < IN_RANGE ? 10 : 40 + i / 4;
  sound.play({
    loop: true,
    start_ms: i,
    initial_volume: 1 / IN_RANGE,
    position: [metres * Math.sin(i), 0, metres * Math.cos(i)],
    distance: { model: "linear", max: 30 },
  });
}
for (let block = 0; block < BLOCKS; block++) {
  await engine.set_listener({ position: [3 * Math.sin(block / 120), 0, 0] });
  if (!(await backend.render(BLOCK)).some(Boolean)) throw new Error("The emitters were silent.");
}
printData(String((performance.now() - began) / 1000));
