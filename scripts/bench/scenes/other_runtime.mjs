// The program that other_runtimes.ts measures. Each line of its input is "play" or "move".
import process from "node:process";
import { createInterface } from "node:readline";
import { setImmediate, setTimeout } from "node:timers/promises";
import { OpenALBackend, SonicEngine } from "@sonal/sonal";

const VOICES = 256, FRAMES = 240;
const engine = new SonicEngine(new OpenALBackend({ latency: "low" }));
const sound = await engine.load(process.argv[2]);

/** Gives the median seconds for which a frame's moves hold this thread, with their sending. */
async function move() {
  const voices = Array.from(
    { length: VOICES },
    () => sound.play({ loop: true, initial_volume: 0.002, position: [1, 0, 0] }),
  );
  const times = [];
  for (let frame = 0; frame < FRAMES; frame++) {
    await setTimeout(16);
    const began = performance.now();
    voices.forEach((voice, i) =>
      voice.set_spatial_position(Math.cos(i + frame / 30), 0, Math.sin(i + frame / 30))
    );
    await setImmediate();
    times.push((performance.now() - began) / 1000);
  }
  await engine.stop_all();
  return times.sort((a, b) => a - b)[FRAMES / 2];
}

for await (const order of createInterface({ input: process.stdin })) {
  const answer = order === "move" ? await move() : (await sound.play().ended, 0);
  process.stdout.write(`${answer}\n`);
}
