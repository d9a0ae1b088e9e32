// Plays a tone through `tremolo.ts`, which comes in over the first two seconds.
//   deno run -A examples/own_effect.ts
import { SonicEngine } from "@sonal/sonal";

await using engine = new SonicEngine();
await engine.set_chain("master", [
  { type: "module", url: import.meta.resolve("./tremolo.ts"), params: { hz: 5, depth: 0 } },
]);
const tone = await engine.start({ kind: "generator", sound: "binaural", carrier_hz: 330 }, {
  stop_after_ms: 3000,
});
await engine.set_effect("master", 0, { params: { depth: 1 } }, 2000);
await tone.ended;
