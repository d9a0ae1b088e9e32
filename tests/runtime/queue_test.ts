import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import { asset } from "../support/files.ts";
import {
  click,
  fitTone,
  join,
  left,
  noise,
  RATE,
  right,
  steady,
  tone,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

async function chain(engine, sources, options = {}) {
  const ids = [];
  for (const source of sources) {
    ids.push(await engine.play(source, { ...options, after: ids.at(-1) }));
  }
  return ids;
}

function cut(samples, ...places) {
  return [0, ...places].map((from, i) => samples.slice(from, places[i]));
}

Deno.test("after joins on the exact frame, across formats, cached and streamed", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const whole = noise((LENGTHS.streamed + 1) * RATE, 1, 1);
  const [a, b, c, d] = cut(whole, 1001, 1002, whole.length - 777).map((part) => folder.wav(part));
  const files = [
    a,
    folder.encode(b, "b.aiff"),
    folder.encode(c, "c.flac"),
    folder.encode(d, "d.m4a", "-c:a", "alac"),
  ];
  const ids = await chain(studio.engine, files.map(asset));
  assert.equal((await studio.state(ids[2])).waiting_for, "turn");
  sameSamples(left(await studio.rest()), whole);
  assert.deepEqual(studio.endings.map(({ playback_id }) => playback_id), ids);
});

Deno.test("a resampled sound cut into pieces comes out just as it does whole", async () => {
  await using studio = new Studio();
  const whole = noise(44100, 1, 0.3);
  const expected = await studio.playWhole(studio.source(whole, { rate: 44100 }));
  await chain(
    studio.engine,
    cut(whole, 5, 10_001, 10_004, 30_013).map((part) => studio.source(part, { rate: 44100 })),
  );
  sameSamples(await studio.rest(), expected, 1e-6);
});

Deno.test("pieces at different rates join with no gap or click", async () => {
  await using studio = new Studio();
  const rates = [44100, 48000, 22050, 96000, 44100];
  await chain(studio.engine, rates.map((rate) => studio.tone(440, 0.5, { rate, phase: 1 })));
  const output = left(await studio.rest());
  assert.equal(output.length, 2.5 * RATE);
  above(fitTone(output, 440).snr, 70);
  // The edge of each piece is resampled from a guess at what lies beyond it.
  below(click(output, 440), 0.005);
});

Deno.test("pieces with the same rate factor or place share an OpenAL source, and join as cleanly", async () => {
  for (const [options, hertz] of [[{ rate: 1.5 }, 660], [{ position: [1, 0, -1] }, 440]]) {
    await using studio = new Studio();
    await chain(
      studio.engine,
      cut(tone(440, RATE), 10_001, 30_013).map((part) => studio.source(part)),
      options,
    );
    const output = right(await studio.rest());
    near(output.length, RATE * 440 / hertz, 1);
    above(fitTone(output.subarray(100, -100), hertz).snr, 60);
  }
});

for (const [how, seconds] of Object.entries(LENGTHS)) {
  Deno.test(`${how}: after with crossfade_ms overlaps at equal power`, async () => {
    await using studio = new Studio();
    const first = await studio.engine.play(studio.source(steady(0.5, seconds * RATE)), {
      initial_pan: -1,
    });
    await studio.engine.play(studio.source(steady(0.5, 3 * RATE)), {
      initial_pan: 1,
      after: first,
      crossfade_ms: 1400,
    });
    const output = await studio.rest();
    assert.equal(output.length / 2, seconds * RATE + 3 * RATE - 1400 * 48);
    const arriving = right(output);
    assert.equal(arriving.findIndex(Boolean), seconds * RATE - 1400 * 48 + 1);
    left(output).forEach((sample, i) => near(Math.hypot(sample, arriving[i]), 0.5, 1e-5));
  });
}

Deno.test("a crossfade takes no more than half of either sound", async () => {
  await using studio = new Studio();
  const sources = [RATE, 4800, RATE].map((frames) => studio.source(steady(0.25, frames)));
  await chain(studio.engine, sources, { crossfade_ms: 5000 });
  assert.equal((await studio.rest()).length / 2, 2 * RATE);
});

Deno.test("stopping one in a queue closes the gap, and stop_all starts none of the rest", async () => {
  await using studio = new Studio();
  const sources = [0.125, 0.25, 0.5].map((level) => studio.source(steady(level, 4800)));
  const [, middle] = await chain(studio.engine, sources);
  await studio.engine.stop(middle);
  sameSamples(left(await studio.rest()), join(steady(0.125, 4800), steady(0.5, 4800)));

  await chain(studio.engine, sources);
  await studio.render(0.05);
  await studio.engine.stop_all();
  assert.equal((await studio.rest()).length / 2, 480);
});

Deno.test("one that follows a stopped or an ended playback begins", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(0.5, 4800));
  const [first, second] = await chain(studio.engine, [source, source]);
  await studio.render(0.02);
  await studio.engine.stop(first);
  assert.equal((await studio.rest()).length / 2, 480 + 4800);
  assert.equal((await studio.playWhole(source, { after: second })).length / 2, 4800);
});

Deno.test("stop_after_ms counts along a queue, and its fade crosses the join", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(1, RATE));
  await chain(studio.engine, [source, source, source], { stop_after_ms: 1500, fade_out_ms: 1000 });
  const output = left(await studio.rest());
  assert.equal(output.length, 1.5 * RATE);
  output.forEach((sample, i) => near(sample, Math.min(1, 1.5 - i / RATE), 1e-5));
});
