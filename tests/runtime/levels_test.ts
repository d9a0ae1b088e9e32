import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import {
  fitTone,
  interleave,
  left,
  noise,
  peak,
  RATE,
  right,
  steady,
  tone,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

for (const [how, seconds] of Object.entries(LENGTHS)) {
  const frames = seconds * RATE + 7;

  Deno.test(`${how}: stereo comes out sample for sample, at its own length`, async () => {
    await using studio = new Studio();
    const input = noise(2 * frames, 1, 1);
    sameSamples(await studio.playWhole(studio.source(input, { channels: 2 })), input);
    assert.equal(studio.endings[0].reason, "completed");
  });

  Deno.test(`${how}: mono comes out at unity in both channels`, async () => {
    await using studio = new Studio();
    const input = noise(frames);
    sameSamples(await studio.playWhole(studio.source(input)), interleave(input, input));
  });

  Deno.test(`${how}: 10 kHz from 44.1 to 48 kHz keeps 95 dB, its level and its length`, async () => {
    await using studio = new Studio();
    const output = left(await studio.playWhole(studio.tone(10_000, seconds, { rate: 44100 })));
    assert.equal(output.length, seconds * RATE);
    const { snr, level } = fitTone(output.subarray(100, -100), 10_000);
    above(snr, 95, "signal to noise");
    near(level, 0.5, 1e-4);
    near(output[0], 0.5, 1e-6, "the first sample");
  });
}

Deno.test("pan is a balance: the near channel is unchanged and the far one falls to silence", async () => {
  await using studio = new Studio();
  const [l, r] = [noise(5000, 1), noise(5000, 2)];
  const source = studio.source(interleave(l, r), { channels: 2 });
  sameSamples(await studio.playWhole(source, { initial_pan: -1 }), interleave(l, steady(0, 5000)));
  sameSamples(await studio.playWhole(source, { initial_pan: 1 }), interleave(steady(0, 5000), r));
  sameSamples(
    await studio.playWhole(source, { initial_pan: 0.5 }),
    interleave(l.map((x) => x / 2), r),
  );
});

Deno.test("a playback's volume, its bus's and the master's multiply, from the first sample", async () => {
  await using studio = new Studio();
  await studio.engine.set_volume("master", 0.5);
  await studio.engine.set_bus("music", { volume: 0.25 });
  const output = await studio.playWhole(studio.source(steady(1, 1000)), {
    initial_volume: 0.5,
    bus: "music",
  });
  sameSamples(output, steady(1 / 16, 2000));
});

Deno.test("the master and a bus can be panned", async () => {
  await using studio = new Studio();
  await studio.engine.set_pan("master", 0.5);
  await studio.engine.set_pan("main", -0.75);
  const output = await studio.playWhole(studio.source(steady(1, 100)));
  assert.deepEqual([output[0], output[1]], [0.5, 0.25]);
});

Deno.test("any rate converts cleanly, and to exactly the input's duration", async () => {
  for (
    const [from, to] of [[8000, 48000], [11025, 48000], [44101, 48000], [96000, 44100], [
      384000,
      8000,
    ], [48000, 44100]]
  ) {
    await using studio = new Studio({ sample_rate: to });
    const output = left(await studio.playWhole(studio.tone(1000, 1, { rate: from })));
    assert.equal(output.length, to, `${from} to ${to}`);
    above(fitTone(output.subarray(400, -400), 1000, to).snr, 90, `${from} to ${to}`);
  }
});

Deno.test("what lies above the output's band is removed, not folded into it", async () => {
  await using studio = new Studio({ sample_rate: 44100 });
  const output = await studio.playWhole(studio.tone(22_500, 1));
  below(peak(output.subarray(400, -400)), 0.5 * 10 ** (-85 / 20));
});

Deno.test("the way a render is divided does not change it", async () => {
  const renderIn = async (step) => {
    await using studio = new Studio();
    await studio.engine.play(studio.tone(440, 0.1, { rate: 44100 }), {
      loop: true,
      initial_pan: 0.3,
    });
    await studio.engine.play(studio.tone(700, 0.05), { delay_start_ms: 33, initial_volume: 0.4 });
    const output = new Float32Array(2 * 9240);
    for (let at = 0; at < 9240; at += step) output.set(await studio.backend.render(step), 2 * at);
    return output;
  };
  const whole = await renderIn(9240);
  for (const step of [1, 77, 1155]) sameSamples(await renderIn(step), whole, 1e-6);
});

Deno.test("a mix below full scale is the plain sum, and a louder one never passes it", async () => {
  await using studio = new Studio();
  const [a, b] = [noise(9600, 1), noise(9600, 2)];
  await studio.engine.play(studio.source(a));
  sameSamples(left(await studio.playWhole(studio.source(b))), a.map((x, i) => x + b[i]));

  const loud = studio.tone(440, 2, { level: 0.9, phase: 0 });
  for (let i = 0; i < 40; i++) await studio.engine.play(loud);
  const output = right(await studio.rest());
  assert.ok(peak(output) <= 1);
  const { level, snr } = fitTone(output.subarray(4800), 440);
  above(level, 0.95);
  above(snr, 60, "signal to distortion");

  const quiet = tone(440, 4800);
  sameSamples(left(await studio.playWhole(studio.source(quiet))), quiet);
});

Deno.test("the limiter lets a quiet sound back up, to untouched, after a loud one", async () => {
  await using studio = new Studio();
  const quiet = tone(440, 3 * RATE, { level: 0.3 });
  await studio.engine.play(studio.source(quiet));
  await studio.engine.play(studio.tone(300, 0.2, { level: 1 }), { delay_start_ms: 500 });
  const output = left(await studio.rest());
  assert.ok(peak(output) <= 1);
  sameSamples(output.subarray(0, 0.45 * RATE), quiet.subarray(0, 0.45 * RATE));
  sameSamples(output.subarray(RATE), quiet.subarray(RATE));
});

Deno.test("get_levels gives the peaks since the last reading", async () => {
  await using studio = new Studio();
  await studio.playWhole(studio.source(steady(0.5, 100)), { initial_pan: 0.5 });
  assert.deepEqual(await studio.engine.get_levels(), { left: 0.25, right: 0.5 });
  assert.deepEqual(await studio.engine.get_levels(), { left: 0, right: 0 });
});
