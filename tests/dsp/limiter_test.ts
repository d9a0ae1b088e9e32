import { Limiter } from "../../src/dsp/limiter.ts";
import { assert, below, sameSamples } from "../support/assert.ts";
import { interleave, join, left, noise, peak, RATE, right, steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const largestStep = (samples) => peak(samples.subarray(1).map((sample, i) => sample - samples[i]));

Deno.test("a sample that is not finite becomes silence, and the rest keep their level", () => {
  const repairs = [], limiter = new Limiter(RATE, 2, (count) => repairs.push(count));
  const block = Float32Array.of(0.5, NaN, Infinity, 0.25, -0.5, -Infinity, 0.5, 0.5);
  limiter.process(block, 4);
  sameSamples(block, [0.5, 0, 0, 0.25, -0.5, 0, 0.5, 0.5]);
  sameSamples(Object.values(limiter.peaks), [0.5, 0.5]);
  assert.deepEqual(repairs, [3]);
});

Deno.test("wherever in a block a peak falls, nothing steps before it or in another channel", async () => {
  for (const offset of [-1, 0, 1, 2, 7, 63, 130, 1023, 1024, 1025]) {
    for (const [level, length] of [[1.2, 1], [4, 1], [8, 300]]) {
      await using studio = new Studio();
      const at = 4800 + offset, spiked = steady(0.5, 9600).fill(level, at, at + length);
      (await studio.load(interleave(spiked, steady(0.5, 9600)), { channels: 2 })).play();
      const output = join(await studio.render(0.1), await studio.render(0.05));
      const what = `a peak of ${level} at ${offset}`;
      assert.ok(peak(output) <= 1, what);
      below(largestStep(right(output)), 0.006, what);
      below(largestStep(left(output).subarray(0, at)), 0.006, what);
      sameSamples(output.subarray(0, 2 * (at - 200)), steady(0.5, 2 * (at - 200)));
    }
  }
});

Deno.test("blocks of any length stay within full scale", () => {
  const limiter = new Limiter(RATE, 2, assert.fail), samples = noise(2 * RATE, 5, 6);
  for (let at = 0, frames = 1; at < samples.length; at += 2 * frames, frames = frames * 7 % 311) {
    const block = samples.subarray(at, at + 2 * frames);
    limiter.process(block, block.length / 2);
  }
  assert.ok(peak(samples) <= 1 && peak(samples) > 0.9);
});
