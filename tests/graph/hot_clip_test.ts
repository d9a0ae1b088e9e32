import { heap } from "../../src/dsp/kernels.ts";
import { HotClip } from "../../src/dsp/hot_clip.ts";
import { assert, below, sameSamples } from "../support/assert.ts";
import { noise } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

Deno.test("a clip that is played over and over sounds the same on every pass", async () => {
  // An odd length, and five voices, so that batches are cut short and left partly filled.
  const frames = 4803;
  for (const rate of [1, 1.5]) {
    await using studio = new Studio();
    const sound = await studio.load(noise(frames, 3, 0.1));
    const passes = [];
    for (let pass = 0; pass < 6; pass++) {
      for (let i = 0; i < 5; i++) sound.play({ rate, initial_pan: i / 5, start_ms: 3 * i });
      passes.push(await studio.render(0.128));
    }
    sameSamples(passes.at(-1), passes[0], 1e-7);
  }
});

Deno.test("the copies of clips stay within their arena, and make way for newer ones", async () => {
  const before = heap.length, frames = 1 << 20;
  for (let i = 0; i < 16; i++) {
    const samples = noise(frames, i), hot = HotClip.of(samples);
    for (let pass = 0; pass < 3; pass++) assert.equal(hot.read(samples, 0, frames), null);
    await null;
    sameSamples(hot.read(samples, 7, 100).channel(0), samples.subarray(7, 107));
  }
  // The memory grows by half again at a time, but what is not touched takes no room.
  below(heap.length - before, 14 * frames);
});
