// Renders the scene that `convolution.ts` describes.
import process from "node:process";
import { printData } from "../../../cli/terminal/print.ts";
import { OfflineBackend, SonicEngine, type Sound } from "../../../mod.ts";

const { response, sound, seconds } = JSON.parse(Deno.args[0]!);
const backend = new OfflineBackend({ sample_rate: 48000 });
await using engine = new SonicEngine(backend);

function load(path: string): Promise<Sound> {
  const data = new Float32Array(Deno.readFileSync(path).buffer);
  return engine.load({ kind: "samples", data, sample_rate: 48000, channels: 2 });
}

await engine.set_chain("master", [{ type: "convolution", impulse: await load(response) }]);
await engine.play(await load(sound), { loop: true });
const before = process.cpuUsage();
const stereo = await backend.render(seconds * 48000);
const { user, system } = process.cpuUsage(before);
const energy = stereo.reduce((sum, sample) => sum + sample * sample, 0);
printData(JSON.stringify({ cpuSeconds: (user + system) / 1e6, energy }));
