import { buildWasm } from "../../scripts/build_wasm.ts";
import { addScaled, findPeaks } from "../../src/dsp/kernels.ts";
import { assert, sameSamples } from "../support/assert.ts";
import { noise } from "../support/signals.ts";

const LENGTHS = [1, 2, 3, 4, 5, 7, 8, 9, 63, 1024, 40_001];

Deno.test("the built WebAssembly matches its source (if not: deno task wasm)", async () => {
  for (const [url, text] of await buildWasm()) assert.equal(Deno.readTextFileSync(url), text);
});

Deno.test("the vector loops give what plain ones do, at every length", () => {
  const peaks = new Float32Array(2);
  for (const frames of LENGTHS) {
    for (const channels of [1, 2]) {
      const input = noise(frames * channels);
      const output = noise(2 * frames + 2).reverse();
      const expected = output.map((sample, i) =>
        i >= 2 * frames
          ? sample
          : sample + Math.fround(input[channels === 1 ? i >> 1 : i] * (i % 2 ? -0.75 : 0.5))
      );
      addScaled(input, output.subarray(0, -2), 0.5, -0.75);
      sameSamples(output, expected);
    }
    const stereo = noise(2 * frames);
    const side = (odd) => Math.max(...stereo.filter((_, i) => i % 2 === odd).map(Math.abs));
    findPeaks(stereo, peaks);
    assert.deepEqual([...peaks], [side(0), side(1)]);
    findPeaks(stereo.fill(NaN, -1), peaks);
    assert.deepEqual([...peaks], [side(0), NaN]);
  }
});
