import * as fc from "npm:fast-check@^5.0.1";
import { cross, dot, toAxes, toQuaternion, unit } from "../../src/spatial/orientation.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import {
  click,
  correlation,
  decibels,
  fitTone,
  frequency,
  INAUDIBLE,
  interleave,
  left,
  noise,
  peak,
  RATE,
  right,
  rms,
  steady,
  tone,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

/** The steady part of a 1 kHz tone played with these options. */
async function heard(studio, options) {
  return (await studio.playWhole(studio.tone(1000, 0.3), options)).subarray(2 * 2400, 2 * 9600);
}

Deno.test("level against distance follows each model's formula", async () => {
  await using studio = new Studio();
  const unity = rms(await heard(studio, { position: [0, 0, -1] }));
  const [reference, max, rolloff] = [2, 20, 0.8];
  const formulas = {
    inverse: (d) => reference / (reference + rolloff * (d - reference)),
    linear: (d) => 1 - rolloff * (d - reference) / (max - reference),
    exponential: (d) => (d / reference) ** -rolloff,
    none: () => 1,
  };
  for (const [model, formula] of Object.entries(formulas)) {
    for (const distance of [0.5, 2, 5, 12, 50]) {
      const level = rms(
        await heard(studio, {
          position: [0, 0, -distance],
          distance: { model, reference, max, rolloff },
        }),
      );
      near(
        level / unity,
        formula(Math.min(max, Math.max(reference, distance))),
        0.002,
        `${model} at ${distance}`,
      );
    }
  }
  near(rms(await heard(studio, { position: [0, 0, -4] })) / unity, 0.25, 0.002, "the default");
});

Deno.test("the Doppler shift is within 0.1% of theory, for the source and for the listener", async () => {
  await using studio = new Studio();
  const pitch = async (velocity) =>
    frequency(left(await heard(studio, { position: [0, 0, -10], velocity })));
  near(await pitch([0, 0, 30]), 1000 * 343.3 / (343.3 - 30), 1);
  near(await pitch([0, 0, -30]), 1000 * 343.3 / (343.3 + 30), 1);
  near(await pitch([30, 0, 0]), 1000, 1);
  await studio.engine.set_listener({ velocity: [0, 0, -20] });
  near(await pitch([0, 0, 0]), 1000 * (343.3 + 20) / 343.3, 1);
  await studio.engine.set_listener({ speed_of_sound: 200, doppler_factor: 2 });
  near(await pitch([0, 0, 0]), 1200, 1);
});

Deno.test("a supersonic source still plays to its end", async () => {
  await using studio = new Studio();
  for (const speed of [343.3, 1e9, -1e9]) {
    const output = await studio.playWhole(studio.tone(200, 0.2), {
      position: [0, 0, -1],
      velocity: [0, 0, speed],
      rate: 8,
    });
    above(peak(output), 0.1);
    assert.ok(output.every(Number.isFinite));
  }
});

Deno.test("rate changes pitch and length, ramps, and keeps 65 dB", async () => {
  await using studio = new Studio();
  for (const rate of [0.125, 0.5, 2, 8]) {
    const output = left(await studio.playWhole(studio.tone(1000, 0.4), { rate }));
    near(output.length, 0.4 * RATE / rate, 1);
    near(frequency(output), 1000 * rate, rate);
    near(rms(output), 0.5 * Math.SQRT1_2, 0.01);
  }
  const high = left(await studio.playWhole(studio.tone(10_000, 1), { rate: 0.875 }));
  above(fitTone(high.subarray(200, -200), 8750).snr, 65);

  const id = await studio.engine.play(studio.tone(400, 5));
  await studio.render(0.1);
  await studio.engine.set_rate(id, 1.25, 1000);
  const glide = left(await studio.render(1));
  near(frequency(glide.subarray(0.45 * RATE, 0.55 * RATE)), 450, 1);
  below(click(glide, 450), INAUDIBLE);
  near(frequency(left(await studio.render(0.5))), 500, 0.5);
  near((await studio.state(id)).position_ms, 100 + 1125 + 625, 3);
});

Deno.test("with HRTF a source to the right reaches the right ear earlier and louder", async () => {
  await using studio = new Studio({ hrtf: true });
  const output = await studio.playWhole(studio.source(noise(9600, 1, 0.2)), {
    position: [1, 0, 0],
  });
  const [far, close] = [left(output), right(output)];
  above(decibels(rms(close) / rms(far)), 6);
  const lags = Array.from({ length: 121 }, (_, i) => i - 60);
  const match = (lag) => correlation(close.subarray(100), far.subarray(100 + lag));
  const lag = lags.reduce((best, lag) => match(lag) > match(best) ? lag : best);
  near(lag / 48, 0.65, 0.25, "the far ear's delay in ms");
  assert.deepEqual(studio.warnings, []);
});

Deno.test("HRTF never colours a sound that has no position", async () => {
  await using studio = new Studio({ hrtf: true });
  const input = interleave(noise(9600), steady(0, 9600));
  const source = studio.source(input, { channels: 2 });
  await studio.engine.play(studio.source(steady(0, 9600)), { position: [1, 0, 0] });
  sameSamples(await studio.playWhole(source), input);
  // These go through an OpenAL source, beside the HRTF.
  assert.equal(peak(right(await studio.playWhole(source, { rate: 1.5 }))), 0);
  assert.equal(peak(right(await studio.playWhole(source, { effects: { low_pass_db: 6 } }))), 0);
});

Deno.test("a stereo file takes a position, and both its channels come from there", async () => {
  await using studio = new Studio();
  const source = studio.source(interleave(tone(500, 9600), tone(1500, 9600)), { channels: 2 });
  const output = await studio.playWhole(source, { position: [1, 0, 0], initial_pan: -1 });
  for (const hertz of [500, 1500]) near(fitTone(right(output), hertz).level, 0.25, 0.02);
  below(rms(left(output)), 0.02);
});

Deno.test("a sound that is already playing takes its first position", async () => {
  for (const hrtf of [false, true]) {
    for (const ramp of [undefined, 100]) {
      await using studio = new Studio({ hrtf });
      const id = await studio.engine.play(studio.tone(2000, 3), { initial_pan: 1 });
      await studio.render(0.5);
      await studio.engine.set_spatial_position(id, -1, 0, 0, ramp);
      const output = (await studio.render(0.5)).subarray(-4800);
      above(rms(left(output)), 1.5 * rms(right(output)));
    }
  }
});

Deno.test("a position ramps smoothly", async () => {
  for (const hrtf of [false, true]) {
    await using studio = new Studio({ hrtf });
    const id = await studio.engine.play(studio.tone(440, 3), { position: [-3, 0, -1] });
    await studio.render(0.1);
    await studio.engine.set_spatial_position(id, 3, 0, -1, 1000);
    const output = await studio.render(1.2);
    const balance = (seconds) => {
      const part = output.subarray(
        2 * Math.round((seconds - 0.01) * RATE),
        2 * Math.round((seconds + 0.01) * RATE),
      );
      return decibels(rms(right(part)) / rms(left(part)));
    };
    below(balance(0.05), -2);
    near(balance(0.5), 0, 1);
    above(balance(1.1), 2);
    below(click(left(output), 440), hrtf ? 3 * INAUDIBLE : INAUDIBLE);
    assert.deepEqual((await studio.state(id)).position, [3, 0, -1]);
  }
});

Deno.test("the listener moves and turns, and an about-turn goes round by the side", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  await engine.set_listener({ position: [10, 0, 0] });
  await engine.play(studio.tone(440, 3), { position: [11, 0, 0] });
  const balance = (stereo) => rms(right(stereo)) - rms(left(stereo));
  above(balance(await studio.render(0.1)), 0.3);
  await engine.set_listener({ forward: [0, 0, 1] }, 1000);
  const turning = await studio.render(1);
  near(balance(turning.subarray(RATE - 960, RATE + 960)), 0, 0.02);
  below(click(left(turning), 440), INAUDIBLE);
  below(balance(await studio.render(0.1)), -0.3);
  await fails(engine.set_listener({ forward: [0, 2, 0] }), "invalid_params", "one line");
});

Deno.test("any orientation survives being turned into a quaternion and back", () => {
  const vector = fc.tuple(...Array(3).fill(fc.integer({ min: -5, max: 5 })));
  fc.assert(
    fc.property(vector, vector, (forward, up) => {
      fc.pre(Math.hypot(...cross(forward, up)) > 0);
      const axes = new Float64Array(9);
      toAxes(Float64Array.from(toQuaternion(forward, up)), axes);
      const [upAgain, forwardAgain] = [
        [...axes.slice(3, 6)],
        [...axes.slice(6)].map((part) => -part),
      ];
      near(dot([...axes.slice(0, 3)], unit(cross(forward, up))), 1, 1e-9);
      near(dot(forwardAgain, unit(forward)), 1, 1e-9);
      near(dot(unit(cross(forwardAgain, upAgain)), unit(cross(forward, up))), 1, 1e-9);
    }),
    { seed: 4, numRuns: 1000 },
  );
});

Deno.test("a cone is at full level inside, at outer_volume outside, and graded between", async () => {
  await using studio = new Studio();
  const facing = async (direction) =>
    rms(await heard(studio, { position: [0, 0, -1], cone: { direction, outer_volume: 0.2 } }));
  const full = await facing([0, 0, 1]);
  near(full, rms(await heard(studio, { position: [0, 0, -1] })), 1e-4);
  near(await facing([0, 0, -1]) / full, 0.2, 0.002);
  near(await facing([1, 0, 0]) / full, 0.6, 0.002);

  const id = await studio.engine.play(studio.tone(1000, 1), {
    position: [0, 0, -1],
    cone: { direction: [0, 0, -1] },
  });
  await studio.render(0.1);
  await studio.engine.set_cone(id, null);
  near(rms((await studio.render(0.2)).subarray(9600)), full, 1e-4);
});
