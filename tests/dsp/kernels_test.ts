import { buildWasm } from "../../scripts/build_wasm.ts";
import { allocate, findPeaks, free, heap, kernels } from "../../src/dsp/kernels.ts";
import { MixBuffer } from "../../src/dsp/mix_buffer.ts";
import { MAX_FRAMES } from "../../src/dsp/planar_buffer.ts";
import { assert, sameSamples } from "../support/assert.ts";
import { noise } from "../support/signals.ts";

function add(buffer, frame, stereo) {
  for (let at = 0; at < stereo.length; at += 2 * MAX_FRAMES) {
    const part = stereo.subarray(at, at + 2 * MAX_FRAMES);
    buffer.window(frame + at / 2, part.length / 2).addInterleaved(part);
  }
}

const LENGTHS = [1, 2, 3, 4, 5, 7, 8, 9, 63, 1024, 40_001];

Deno.test("the built WebAssembly matches its source (if not: deno task wasm)", async () => {
  for (const [url, text] of await buildWasm()) assert.equal(Deno.readTextFileSync(url), text);
});

Deno.test("mixing gives what a plain loop does at every length, and touches nothing after it", () => {
  for (const frames of LENGTHS) {
    const size = frames + 4, place = allocate(3 * size);
    const [input, before] = [noise(size).fill(NaN, frames), noise(size, 2)];
    [input, before, before].forEach((samples, i) => heap.set(samples, place + i * size));
    kernels.mix(place, place, place + size, place + 2 * size, frames, 0.5, 0, 1, -1 / frames);
    [() => 0.5, (i) => 1 - i / frames].forEach((gain, side) =>
      sameSamples(
        heap.subarray(place + (side + 1) * size, place + (side + 2) * size),
        before.map((sample, i) => i < frames ? sample + input[i] * gain(i) : sample),
        1e-6,
      )
    );
    free(place, 3 * size);
  }
});

Deno.test("peaks are found at every length, and so is a NaN", () => {
  const peaks = new Float32Array(2);
  for (const frames of LENGTHS) {
    const stereo = noise(2 * frames);
    const side = (odd) => Math.max(...stereo.filter((_, i) => i % 2 === odd).map(Math.abs));
    findPeaks(stereo, stereo.length, peaks);
    assert.deepEqual([...peaks], [side(0), side(1)]);
    findPeaks(stereo.fill(NaN, -1), stereo.length, peaks);
    assert.deepEqual([...peaks], [side(0), NaN]);
  }
});

Deno.test("a mix buffer keeps what was added ahead as it slides and grows, and its memory is used again", () => {
  const places = [1, 2].map(() => {
    const buffer = new MixBuffer("a test", 2, 0), ahead = noise(20);
    let frame = 0;
    add(buffer, 0, ahead);
    for (const frames of [...LENGTHS, ...LENGTHS].map((length) => length + 10)) {
      const [stereo, taken] = [noise(2 * frames, frames), new Float32Array(2 * frames)];
      add(buffer, frame, stereo);
      add(buffer, frame + frames, ahead);
      buffer.copyTo(taken, frame);
      buffer.release(frame + frames);
      sameSamples(taken, stereo.map((sample, i) => sample + (ahead[i] ?? 0)));
      frame += frames;
    }
    buffer.dispose();
    return allocate(2 ** 16);
  });
  assert.equal(places[1] - places[0], 2 ** 16);
});
