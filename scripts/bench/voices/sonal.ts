// Renders the scene that `offline.ts` describes, and prints the seconds that it took.
import { printData } from "../../../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine } from "../../../mod.ts";

const { path, count, hrtf, seconds, out } = JSON.parse(Deno.args[0]!);
const began = performance.now();
const backend = new OfflineBackend({ sample_rate: 48000, hrtf });
await using engine = new SonicEngine(backend);
await Promise.all(Array.from({ length: count }, (_, i) => {
  const angle = 2 * Math.PI * i / count;
  return engine.play({ kind: "asset", asset_ref: path }, {
    loop: true,
    initial_volume: 1 / count,
    ...hrtf
      ? { position: [Math.sin(angle), 0, Math.cos(angle)] }
      : { initial_pan: Math.sin(angle) },
  });
}));
const stereo = await backend.render(seconds * 48000);
printData(String((performance.now() - began) / 1000));
await Deno.writeFile(
  out,
  new Uint8Array(stereo.subarray(-2 * 48000).filter((_, i) => i % 2 === 0).buffer),
);
