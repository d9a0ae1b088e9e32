// Renders one of the scenes of `scenes.ts`, and prints the seconds that it took.
//   SCENE VOICES OUT FILE...
import { printData } from "../../../cli/terminal/print.ts";
import { OfflineBackend, type Playback, SonicEngine } from "../../../mod.ts";

const BLOCK = 800, BLOCKS = 1200, SHOTS_PER_BLOCK = 4, MAX_VOICES = 256;

const [scene, voiceCount, out, ...files] = Deno.args;
const count = Number(voiceCount), moving = scene === "moving", shots = scene === "shots";
const angleOf = (voice: number): number => 2 * Math.PI * voice / MAX_VOICES;
const rateOf = (voice: number): number => 0.8 + 0.45 * (voice * 97 % MAX_VOICES) / MAX_VOICES;
const output = new Float32Array(2 * BLOCK * BLOCKS);

const began = performance.now();
const backend = new OfflineBackend({ hrtf: false });
await using engine = new SonicEngine(backend);
const sounds = await Promise.all(files.map((file) => engine.load(file)));
const voices: Playback[] = [];
for (let block = 0, started = 0; block < BLOCKS; block++) {
  for (const due = shots ? SHOTS_PER_BLOCK * (block + 1) : count; started < due; started++) {
    voices[started % MAX_VOICES] = sounds[started % sounds.length]!.play({
      initial_volume: 1 / count,
      loop: !shots,
      initial_pan: Math.sin(angleOf(started)),
      position: moving ? [0, 0, 1] : undefined,
      rate: shots || scene === "pitched" ? rateOf(started) : 1,
    });
  }
  for (let i = 0; moving && i < count; i++) {
    const angle = angleOf(i) + block / 60;
    voices[i]!.set_spatial_position(Math.sin(angle), 0, Math.cos(angle));
  }
  output.set(await backend.render(BLOCK), 2 * BLOCK * block);
}
printData(String((performance.now() - began) / 1000));
await Deno.writeFile(out!, new Uint8Array(output.buffer));
