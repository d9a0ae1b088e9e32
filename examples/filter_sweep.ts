// Opens a resonant filter over noise, and closes it again.
//   deno run -A examples/filter_sweep.ts
import { SonicEngine } from "@sonal/sonal";

await using engine = new SonicEngine();
const noise = await engine.start({ kind: "generator", sound: "white-noise" }, {
  chain: [{ type: "low_pass", hz: 200, q: 6 }],
});

// The decibel curve moves by equal ratios, so each octave takes as long as the next.
const start = engine.now_ms() + engine.lead_ms();
noise.set_effect(0, { hz: 8000 }, { at_ms: start, ms: 1500, curve: "decibel" });
noise.set_effect(0, { hz: 200 }, { at_ms: start + 1500, ms: 1500, curve: "decibel" });
noise.stop({ at_ms: start + 3000, ms: 100 });
await noise.ended;
