import * as fc from "npm:fast-check@^5.0.1";
import { clipSource } from "../../src/sources/feed/clip.ts";
import { Looper } from "../../src/sources/feed/looper.ts";
import { positionAfter } from "../../src/sources/feed/playhead.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { asset, chunk, stream, wav, words } from "../support/files.ts";
import {
  click,
  fitTone,
  frameNumbers,
  INAUDIBLE,
  left,
  noise,
  numbered,
  RATE,
  rms,
  tone,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

/** The frames that a loop should give, worked out one step at a time. */
function walk(from, count, start, end) {
  while (from >= end) from -= end - start;
  return Array.from({ length: count }, () => {
    const frame = from;
    from = from + 1 === end ? start : from + 1;
    return frame;
  });
}

const count = (max) => fc.integer({ min: 0, max });

Deno.test("positionAfter agrees with stepping frame by frame", () => {
  fc.assert(
    fc.property(count(50), count(50), count(200), count(300), (start, extra, from, played) => {
      const end = start + extra + 1;
      assert.equal(
        positionAfter(from, played, { start, end }),
        walk(from, played + 1, start, end).at(-1),
      );
      assert.equal(positionAfter(from, played, null), from + played);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a Looper gives the right frames for any loop, seek, declared length and read size", async () => {
  const setups = fc.record({
    length: fc.integer({ min: 1, max: 300 }),
    start: count(300),
    span: fc.option(fc.integer({ min: 1, max: 400 })),
    declared: fc.option(count(20_000)),
    kept: fc.integer({ min: 1, max: 400 }),
    reads: fc.array(fc.tuple(fc.option(count(1000)), fc.integer({ min: 1, max: 700 })), {
      minLength: 1,
      maxLength: 6,
    }),
  });
  await fc.assert(
    fc.asyncProperty(setups, async ({ length, start, span, declared, kept, reads }) => {
      const samples = Float32Array.from({ length }, (_, i) => i);
      // The sample rate decides how much of the loop is kept decoded.
      const source = {
        ...clipSource({ samples, sampleRate: kept, channels: 1, details: {} }),
        frames: declared,
      };
      const looper = await Looper.open(source, { start, end: start + (span ?? Infinity) }, 0);
      if (start >= length) return assert.equal(looper, null);
      const end = Math.min(length, start + (span ?? Infinity));
      let position = 0;
      for (const [seek, size] of reads) {
        if (seek !== null) looper.seek(position = seek);
        const into = new Float32Array(size);
        const frames = await looper.read(into);
        const expected = walk(position, frames + 1, start, end);
        position = expected.pop();
        above(frames, 0);
        assert.deepEqual([...into.subarray(0, frames)], expected);
      }
    }),
    { seed: 2, numRuns: 3000 },
  );
});

for (const [how, seconds] of Object.entries(LENGTHS)) {
  Deno.test(`${how}: any intro, loop and seek gives the right frames and position`, async () => {
    await using studio = new Studio();
    const source = studio.source(numbered(seconds * RATE), { channels: 2 });
    const ms = count(seconds * 1000 - 1);
    await fc.assert(
      fc.asyncProperty(ms, count(1500), ms, ms, async (loop_start_ms, span, start_ms, seek) => {
        const loop_end_ms = loop_start_ms + span + 1;
        const [start, end] = [48 * loop_start_ms, Math.min(48 * loop_end_ms, seconds * RATE)];
        const id = await studio.engine.play(source, {
          loop: true,
          loop_start_ms,
          loop_end_ms,
          start_ms,
        });
        sameSamples(
          frameNumbers(await studio.render(2)),
          walk(48 * start_ms, 2 * RATE, start, end),
        );
        await studio.engine.seek(id, seek);
        const expected = walk(48 * seek, RATE / 2 + 1, start, end);
        assert.equal(frameNumbers(await studio.render(0.5)).at(-1), expected.at(-2));
        assert.equal((await studio.state(id)).position_ms, expected.at(-1) / 48);
        await studio.engine.stop(id);
        await studio.rest();
      }),
      { seed: 3, numRuns: 25, endOnFailure: true },
    );
  });

  Deno.test(`${how}: a loop crossfade hides a seam, and keeps the level of noise`, async () => {
    await using studio = new Studio();
    const uneven = studio.tone(440, seconds + 0.0011);
    const around = async (source, options) => {
      await studio.engine.play(source, { loop: true, start_ms: seconds * 1000 - 500, ...options });
      const output = left(await studio.render(1));
      await studio.engine.stop_all();
      await studio.rest();
      return output;
    };
    above(click(await around(uneven), 440), 0.5);
    below(click(await around(uneven, { loop_crossfade_ms: 200 }), 440), INAUDIBLE);

    const hiss = noise(seconds * RATE);
    const output = await around(studio.source(hiss), { loop_crossfade_ms: 200 });
    near(rms(output.subarray(0.35 * RATE, 0.45 * RATE)) / rms(hiss), 1, 0.05);
    sameSamples(output.subarray(0.5 * RATE), hiss.subarray(0.2 * RATE, 0.7 * RATE));
  });
}

Deno.test("a loop of one frame, and a crossfade longer than the loop, still play", async () => {
  await using studio = new Studio();
  for (const options of [{}, { loop_crossfade_ms: 5000 }]) {
    await studio.engine.play(studio.source(Float32Array.of(0.25)), { loop: true, ...options });
  }
  assert.equal((await studio.render(0.2)).at(-1), 0.5);
});

Deno.test("compressed loops are continuous, encoder delay and padding included", async (t) => {
  await using studio = new Studio();
  const input = studio.folder.wav(tone(441, 44100, { rate: 44100, phase: 0 }), { rate: 44100 });
  for (const name of ["a.flac", "a.mp3", "a.ogg", "a.m4a"]) {
    const source = asset(studio.folder.encode(input, name, "-b:a", "192k"));
    for (
      const [how, options] of [["shared", {}], ["through a looper", { loop_crossfade_ms: 0.01 }]]
    ) {
      await t.step(`${name}, ${how}`, async () => {
        await studio.engine.play(source, { loop: true, ...options });
        // One frame of slip per pass would bring this under 25 dB.
        above(fitTone(left(await studio.render(4.5)), 441).snr, 33);
        await studio.engine.stop_all();
        await studio.rest();
      });
    }
  }
});

Deno.test("long compressed files loop through their decoders with no slip", async (t) => {
  await using studio = new Studio();
  const input = studio.folder.wav(tone(480, LENGTHS.streamed * RATE, { phase: 0 }));
  const names = ["a.flac", "a.mp3", "a.ogg", "a.opus", "a.m4a"];
  studio.folder.encodeAll(input, names.map((name) => [name, "-b:a", "160k"]));
  for (const name of names) {
    await t.step(name, async () => {
      const source = asset(studio.folder.at(name));
      await studio.engine.play(source, { loop: true, loop_start_ms: 18_000, start_ms: 19_000 });
      above(fitTone(left(await studio.render(8)), 480).snr, 30);
      await studio.engine.stop_all();
      await studio.rest();
    });
  }
});

Deno.test("a WAV's smpl chunk and LOOPSTART tags are the default loop, and options override them", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const samples = numbered(4800);
  // A smpl loop's end is inclusive.
  const smpl = chunk("smpl", words(0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 1000, 2999, 0, 0));
  const sampled = folder.write("a.wav", wav(samples, { channels: 2, after: [smpl] }));
  const tags = ["-metadata", "LOOPSTART=1000", "-metadata", "looplength=2000"];
  const tagged = folder.encode(
    folder.wav(samples, { channels: 2 }),
    "a.flac",
    "-sample_fmt",
    "s32",
    ...tags,
  );
  for (const path of [sampled, tagged]) {
    for (const [options, start, end] of [[{}, 1000, 3000], [{ loop_start_ms: 10 }, 480, 4800]]) {
      const output = await studio.playWhole(asset(path), {
        loop: true,
        stop_after_ms: 300,
        ...options,
      });
      sameSamples(frameNumbers(output).slice(0, 12000), walk(0, 12000, start, end));
    }
    assert.equal((await studio.playWhole(asset(path))).length, samples.length);
  }

  const burst = noise(RATE).map((x, i) => i >= 1000 && i < 3000 ? 0 : x);
  for (const name of ["a.ogg", "a.opus"]) {
    const source = asset(folder.encode(folder.wav(burst), name, "-b:a", "192k", ...tags));
    const output = left(await studio.playWhole(source, { loop: true, stop_after_ms: 500 }));
    sameSamples(output.subarray(3000, 5000), output.subarray(1000, 3000));
  }
});

Deno.test("a file that is emptied during its loop's intro ends with an error", async () => {
  await using studio = new Studio();
  const source = studio.tone(440, LENGTHS.streamed);
  const id = await studio.engine.play(source, { loop: true, loop_start_ms: 15_000 });
  Deno.truncateSync(source.asset_ref);
  await studio.rest();
  assert.equal(await studio.engine.ended(id), "error");
});

Deno.test("loops that cannot be are refused", async () => {
  await using studio = new Studio();
  for (const seconds of Object.values(LENGTHS)) {
    await fails(
      studio.engine.play(studio.tone(440, seconds), { loop: true, loop_start_ms: 60_000 }),
      "invalid_params",
      "loop_start_ms",
      "60000",
    );
  }
  await fails(
    studio.engine.play(stream(wav(tone(440, 4800))), { loop: true }),
    "invalid_params",
    "cannot be rewound",
  );
});
