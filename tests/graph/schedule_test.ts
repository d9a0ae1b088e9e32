import * as fc from "npm:fast-check@^5.0.1";
import { LIMITS, Tempo } from "../../mod.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import {
  click,
  fitTone,
  frequency,
  INAUDIBLE,
  join,
  left,
  noise,
  onsets,
  peak,
  RATE,
  right,
  steady,
  tick,
  tone,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const ROUTES = {
  "as it is": [RATE, {}],
  "resampled": [44100, {}],
  "from a low rate": [8000, {}],
  "pitched": [44100, { rate: 1.3 }],
  "positioned": [44100, { position: [-1, 0, 0] }],
  "filtered by OpenAL": [RATE, { effects: { high_pass_db: 3 } }],
};

for (const [name, [rate, options]] of Object.entries(ROUTES)) {
  Deno.test(`ticks scheduled 125 ms apart are the same and 6,000 frames apart: ${name}`, async () => {
    for (const company of [false, true]) {
      await using studio = new Studio();
      if (company) (await studio.load(steady(0, 1000), { rate })).play({ loop: true });
      const sound = await studio.load(tick(rate), { rate });
      await studio.backend.render(777);
      for (let beat = 0; beat < 8; beat++) sound.play({ ...options, at_ms: 100.01 + 125 * beat });
      const output = left(await studio.render(1.2)).subarray(4800 - 777);
      assert.equal(onsets(output).length, 8);
      sameSamples(output.subarray(6000, 48000), output.subarray(0, 42000), 1e-6);
    }
  });
}

Deno.test("at_ms is the nearest frame, a time gone by is now, and a delay counts from it", async () => {
  await using studio = new Studio();
  const sound = await studio.load(steady(0.5, 10));
  const first = async (options) => {
    sound.play(options);
    return left(await studio.render(0.1)).findIndex(Boolean);
  };
  assert.equal(await first({ at_ms: 10.011 }), 481);
  assert.equal(await first({ at_ms: 110.01 }), 480);
  assert.equal(await first({ at_ms: 5 }), 0);
  assert.equal(await first({ at_ms: 320, delay_start_ms: 10 }), 1440);
  assert.deepEqual(await studio.engine.get_time(), { now_ms: 400, lead_ms: 0 });
  await fails(
    studio.engine.play("a.wav", { at_ms: 1, after: "b" }),
    "invalid_params",
    "at_ms",
    "after",
  );
});

Deno.test("a scheduled ramp begins on its frame and follows its curve, on a playback, a bus or the master", async () => {
  const curves = {
    linear: (part) => 1 - 0.9 * part,
    smooth: (part) => 1 - 0.9 * part * part * (3 - 2 * part),
    decibel: (part) => 0.1 ** part,
  };
  for (const [curve, shape] of Object.entries(curves)) {
    for (const target of [null, "main", "master"]) {
      await using studio = new Studio();
      const { id } = (await studio.load(steady(1, 100))).play({ loop: true });
      await studio.engine.set_volume(target ?? id, 0.1, { at_ms: 100.02, ms: 200, curve });
      const output = left(await studio.render(0.4));
      assert.equal(output.findIndex((sample) => sample < 1), 4802, `${curve} on ${target}`);
      sameSamples(
        output,
        output.map((_, i) => shape(Math.max(0, Math.min(1, (i - 4801) / 9600)))),
        2e-5,
      );
    }
  }
});

Deno.test("a decibel fade reaches silence and leaves it, with no click", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(tone(440, RATE))).play({ loop: true });
  voice.set_volume(0, { ms: 500, curve: "decibel" });
  voice.set_volume(1, { at_ms: 600, ms: 500, curve: "decibel" });
  voice.set_pan(-1, { at_ms: 1100, ms: 100, curve: "decibel" });
  const output = left(await studio.render(1.3));
  near(fitTone(output.subarray(11_800, 12_200), 440).level, 0.5 * 10 ** -1.5, 1e-3);
  assert.equal(peak(output.subarray(24_000, 28_800)), 0);
  near(peak(output.subarray(-2000)), 0.5, 1e-3);
  below(click(output, 440), INAUDIBLE);
});

Deno.test("ramps take their turns by time, whatever the order of the calls, and a change now cancels none", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(1, 100))).play({ loop: true });
  voice.set_volume(0.25, { at_ms: 300, ms: 100 });
  voice.set_volume(0, { at_ms: 100, ms: 400 });
  voice.set_volume(0.8);
  const output = left(await studio.render(0.5));
  for (const [ms, level] of [[50, 0.8], [200, 0.6], [300, 0.4], [350, 0.325], [450, 0.25]]) {
    near(output[48 * ms], level, 1e-6, `the level at ${ms} ms`);
  }
});

Deno.test("rate, pan and position are scheduled in the same way", async () => {
  await using studio = new Studio();
  const sound = await studio.load(tone(1000, RATE));
  const changes = [
    [{}, (voice, when) => voice.set_rate(1.5, when)],
    [{}, (voice, when) => voice.set_pan(1, when)],
    [{}, (voice, when) => voice.set_spatial_position(1, 0, 0, when)],
    [{ position: [-1, 0, 0] }, (voice, when) => voice.set_spatial_position(-4, 0, 0, when)],
    [
      { position: [-1, 0, 0] },
      (_, when) => studio.engine.set_listener({ position: [3, 0, 0] }, when),
    ],
  ];
  for (const [options, change] of changes) {
    const voice = sound.play(options);
    await change(voice, { at_ms: studio.engine.now_ms() + 100, ms: 50 });
    const output = left(await studio.render(0.3));
    const changed = output.findIndex((sample, i) =>
      Math.abs(sample - tone(1000, 48)[i % 48]) > 1e-6
    );
    assert.ok(changed > 4800 && changed < 4804, `${change} began at ${changed}`);
    if (change === changes[0][1]) near(frequency(output.subarray(8000)), 1500, 0.01);
    voice.stop();
    await studio.rest();
  }
});

Deno.test("a pause, a resume and a stop wait for their frames, and so does a replacement", async () => {
  await using studio = new Studio();
  const sound = await studio.load(steady(0.5, 100));
  const voice = sound.play({ loop: true, initial_pan: -1 });
  voice.stop({ at_ms: 400, ms: 50 });
  voice.pause({ at_ms: 100, ms: 50 });
  voice.resume({ at_ms: 200, ms: 50 });
  const other = sound.play({ loop: true, initial_pan: 1, bus: "b" });
  sound.play({ at_ms: 300, initial_volume: 0, bus: "b", interrupt_mode: "replace" });
  assert.equal((await studio.engine.list_playbacks()).length, 3);
  const output = await studio.render(0.5);
  const down = (from) => (i) => Math.max(0, Math.min(1, 1 - (i - from) / 2400));
  const expected = (i) => 0.5 * (i < 9600 ? down(4800)(i) : (1 - down(9600)(i)) * down(19_200)(i));
  sameSamples(left(output), left(output).map((_, i) => expected(i)), 1e-6);
  assert.equal(right(output).findIndex((sample) => sample < 0.5), 14_401);
  assert.deepEqual([await voice.ended, await other.ended], ["stopped", "stopped"]);
});

Deno.test("a sound that is stopped before its time is never heard", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, 100))).play({ at_ms: 200 });
  voice.stop({ at_ms: 100 });
  assert.equal((await voice.get_playback_state()).waiting_for, "delay");
  assert.equal(peak(await studio.render(0.3)), 0);
  assert.equal(await voice.ended, "stopped");
});

Deno.test("one scheduled change too many is refused, and the rest are kept", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, 100))).play({ loop: true });
  for (let i = 0; i < LIMITS.scheduled_changes; i++) voice.set_volume(0.5, { at_ms: 100 + i });
  await fails(studio.engine.set_volume(voice.id, 0, { at_ms: 50 }), "engine_busy", "4096");
  assert.equal((await studio.render(4.3)).at(-1), 0.25);
});

Deno.test("whatever is scheduled, the size of the blocks does not change the sound", async () => {
  const when = fc.record({
    at_ms: fc.integer({ min: 20, max: 250 }),
    ms: fc.integer({ min: 0, max: 120 }),
  });
  const part = fc.integer({ min: 2, max: 10 }).map((tenths) => tenths / 10);
  const change = fc.tuple(fc.constantFrom("set_volume", "set_pan", "set_rate"), part, when);
  const blocks = fc.array(fc.integer({ min: 1, max: 3000 }), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(RATE, 44100),
      fc.array(change, { maxLength: 6 }),
      blocks,
      async (rate, changes, sizes) => {
        const [whole, split] = await Promise.all([[], sizes].map(async (sizes) => {
          await using studio = new Studio();
          const voice = (await studio.load(tone(300, 5000), { rate })).play({ loop: true });
          for (const [method, value, timing] of changes) voice[method](value, timing);
          const parts = [];
          for (const frames of sizes) parts.push(await studio.backend.render(frames));
          return join(...parts, await studio.backend.render(20_000)).subarray(0, 40_000);
        }));
        sameSamples(split, whole, 2e-4);
      },
    ),
    { seed: 13, numRuns: 60 },
  );
});

Deno.test("a tempo turns beats into times, and its steps fall on their frames", async () => {
  await using studio = new Studio();
  const sound = await studio.load(noise(10));
  const tempo = new Tempo(studio.engine, { bpm: 120, start_ms: 100 });
  assert.deepEqual([tempo.time_of(2.5), tempo.beat_at(600)], [1350, 1]);
  for await (const { step, at_ms } of tempo.steps(0.25, 8)) {
    if (step % 3 === 0) sound.play({ at_ms });
  }
  const output = left(await studio.render(1.1));
  const starts = [...output.keys()].filter((i) => output[i] && !output[i - 1]);
  assert.deepEqual(starts, [4800, 22_800, 40_800]);
  tempo.bpm = 60;
  assert.deepEqual(await Array.fromAsync(tempo.steps(1, 4)), [{ step: 2, at_ms: 1100 }, {
    step: 3,
    at_ms: 2100,
  }]);
  assert.throws(() => tempo.bpm = NaN, /bpm must be a number from 1 to 1000/);
  above(tempo.bpm, 59);
});

Deno.test("offline, a new tempo begins after the last step that has been given", async () => {
  await using studio = new Studio();
  const tempo = new Tempo(studio.engine, { bpm: 60, start_ms: 0 }), times = [];
  for await (const { step, at_ms } of tempo.steps(1, 8)) {
    times.push(at_ms);
    if (step === 3) tempo.bpm = 120;
    if (step === 5) tempo.bpm = 30;
  }
  assert.deepEqual(times, [0, 1000, 2000, 3000, 3500, 4000, 6000, 8000]);
});
