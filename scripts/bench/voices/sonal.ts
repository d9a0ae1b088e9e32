// Renders the scene that `offline.ts` describes, and prints the seconds that it took.
import { printData } from "../../../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine } from "../../../mod.ts";

const { path, count, hrtf, buses, seconds, out } = JSON.parse(Deno.args[0]!);
const began = performance.now();
const backend = new OfflineBackend({ sample_rate: 48000, hrtf });
await using engine = new SonicEngine(backend);

async function playVoices(): Promise<void> {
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
}

async function playChains(): Promise<void> {
  for (let bus = 0; bus < buses; bus++) {
    await engine.set_bus(`bus${bus}`, {
      chain: [
        { type: "low_shelf", hz: 200, db: 3 },
        { type: "peak", hz: 1500, db: -4, q: 1 },
        { type: "high_shelf", hz: 6000, db: 2 },
        { type: "compressor", threshold_db: -30, ratio: 4, attack_ms: 10, release_ms: 100 },
      ],
    });
  }
  const sound = await engine.load(path);
  for (let i = 0; i < count; i++) {
    sound.play({
      loop: true,
      bus: `bus${i % buses}`,
      initial_volume: 1 / count,
      initial_pan: Math.sin(i),
      chain: [{ type: "low_pass", hz: 2000 + 50 * i }],
    });
  }
}

await (buses ? playChains() : playVoices());
const stereo = await backend.render(seconds * 48000);
printData(String((performance.now() - began) / 1000));
await Deno.writeFile(
  out,
  new Uint8Array(stereo.subarray(-2 * 48000).filter((_, i) => i % 2 === 0).buffer),
);
