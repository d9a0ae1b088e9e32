import { Limiter } from "../../src/dsp/limiter.ts";
import { sameSamples } from "../support/assert.ts";
import { RATE } from "../support/signals.ts";

Deno.test("a sample that is not finite becomes silence, and the rest keep their level", () => {
  const limiter = new Limiter(RATE, 2, 4);
  const block = Float32Array.of(0.5, NaN, Infinity, 0.25, -0.5, -Infinity, 0.5, 0.5);
  limiter.process(block, 4);
  sameSamples(block, [0.5, 0, 0, 0.25, -0.5, 0, 0.5, 0.5]);
  sameSamples(Object.values(limiter.peaks), [0.5, 0.5]);
});
