// Moves 256 voices sixty times a second on the default device, until it is ended. Each second it
// prints the milliseconds that a frame's calls took on average, and the underruns so far.
import { printData } from "../../../cli/terminal/print.ts";
import { OpenALBackend, SonicEngine } from "../../../mod.ts";

const VOICES = 256;

const engine = new SonicEngine(new OpenALBackend({ latency: "low", hrtf: false }));
let underruns = 0;
engine.on("underrun", () => underruns++);
const sound = await engine.load(Deno.args[0]!);
const voices = Array.from(
  { length: VOICES },
  (_, i) =>
    sound.play({ loop: true, start_ms: i, initial_volume: 1 / VOICES, position: [0, 0, 1] }),
);
const start = performance.now();
for (let frame = 1, spent = 0;; frame++) {
  await new Promise((resolve) =>
    setTimeout(resolve, start + frame * 1000 / 60 - performance.now())
  );
  const began = performance.now();
  voices.forEach((voice, i) =>
    voice.set_spatial_position(Math.sin(i + frame / 60), 0, Math.cos(i + frame / 60))
  );
  // The batch is sent as soon as this thread waits, and that is the caller's time too.
  await Promise.resolve();
  spent += performance.now() - began;
  if (frame % 60 !== 0) continue;
  printData(JSON.stringify([spent / 60, underruns]));
  spent = 0;
}
