import { above, assert, below, fails, near, sameSamples, until } from "../support/assert.ts";
import { reference } from "../support/files.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  decibels,
  INAUDIBLE,
  join,
  left,
  noise,
  peak,
  RATE,
  right,
  rms,
  steady,
  tone,
  trim,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

const FILTERS = [
  [{ type: "low_pass", hz: 800 }, "lowpass=f=800:t=q:w=0.70710678"],
  [{ type: "high_pass", hz: 20, q: 3 }, "highpass=f=20:t=q:w=3"],
  [{ type: "band_pass", hz: 3000, q: 5 }, "bandpass=f=3000:t=q:w=5"],
  [{ type: "notch", hz: 50, q: 10 }, "bandreject=f=50:t=q:w=10"],
  [{ type: "peak", hz: 15_000, db: -9, q: 2 }, "equalizer=f=15000:t=q:w=2:g=-9"],
  [{ type: "low_shelf", hz: 200, db: 6 }, "lowshelf=f=200:t=q:w=0.70710678:g=6"],
  [{ type: "high_shelf", hz: 6000, db: 8, q: 1.2 }, "highshelf=f=6000:t=q:w=1.2:g=8"],
];
const difference = (actual, expected) =>
  decibels(rms(expected.map((sample, i) => sample - actual[i])) / rms(expected));
const impulse = () => new Float32Array(10).fill(0.5, 0, 1);

Deno.test("each filter matches ffmpeg's, on a playback, a bus and the master", async () => {
  for (const [effect, filter] of FILTERS) {
    for (const target of ["playback", "main", "master"]) {
      await using studio = new Studio();
      const source = studio.source(noise(RATE, 1, 0.1), { channels: 2 });
      if (target !== "playback") await studio.engine.set_chain(target, [effect]);
      const output = await studio.playWhole(
        source,
        target === "playback" ? { chain: [effect] } : {},
      );
      below(
        difference(output, reference(source.asset_ref, "-af", `${filter}:r=f64`)),
        -100,
        `${filter} on ${target}`,
      );
    }
  }
});

Deno.test("nested buses run their chains in turn, and a circle is refused by name", async () => {
  await using studio = new Studio();
  const { engine } = studio, source = studio.source(noise(RATE, 1, 0.1), { channels: 2 });
  await engine.set_bus("drums", {
    chain: [FILTERS[0][0], { type: "gain", db: 6 }],
    output: "band",
  });
  await engine.set_bus("band", { chain: [FILTERS[5][0]], output: "main", volume: 0.5 });
  await engine.set_pan("band", 0.5);
  await fails(
    engine.set_bus("main", { output: "drums", volume: 0 }),
    "invalid_params",
    '"main" → "drums" → "band" → "main"',
  );
  await fails(engine.set_bus("band", { output: "band" }), "invalid_params", '"band" → "band"');
  const filters = `${FILTERS[0][1]},volume=6dB,${FILTERS[5][1]},pan=stereo|c0=0.25*c0|c1=0.5*c1`;
  below(
    difference(
      await studio.playWhole(source, { bus: "drums" }),
      reference(source.asset_ref, "-af", filters),
    ),
    -80,
  );
  const { output, chain } = (await engine.list_buses()).find(({ bus }) => bus === "drums");
  assert.deepEqual([output, chain[1]], ["band", { type: "gain", db: 6 }]);
});

Deno.test("a nested bus is ducked once, and ducks for the bus that it feeds", async () => {
  await using studio = new Studio();
  const { engine } = studio, sound = await studio.load(steady(0.5, 100));
  await engine.set_bus("strings", { output: "music" });
  await engine.set_bus("narrator", { output: "speech" });
  sound.play({ loop: true, bus: "strings", initial_pan: -1 });
  sound.play({ loop: true, bus: "narrator", initial_pan: 1 });
  sameSamples((await studio.render(0.3)).subarray(-2), [0.5 * 10 ** -0.6, 0.5], 1e-6);
});

Deno.test("the compressor follows its curve, for a tone too, and keeps its times", async () => {
  const chain = [{
    type: "compressor",
    threshold_db: -24,
    ratio: 4,
    attack_ms: 5,
    release_ms: 200,
  }];
  await using studio = new Studio();
  for (const db of [-40, -24, -18, -6, 0]) {
    for (const data of [steady(1, RATE), tone(1000, RATE, { level: 1 })]) {
      (await studio.load(data.map((sample) => sample * 10 ** (db / 20)))).play({ chain });
      near(
        decibels(peak(left(await studio.rest()).subarray(24_000, 40_000))),
        Math.min(db, -24 + (db + 24) / 4),
        0.02,
      );
    }
  }
  const data = join(steady(1, RATE), steady(0.01, RATE));
  (await studio.load(data)).play({ chain });
  const output = left(await studio.rest()),
    reduction = (frame) => -decibels(output[frame] / data[frame]);
  near(reduction(239), 18 * (1 - 1 / Math.E), 0.01);
  near(reduction(RATE + 9600), 18 / Math.E, 0.2);
});

Deno.test("a delay's taps fall on their frames, ring on after the voice, and then the engine is quiet", async () => {
  const chain = [{ type: "delay", ms: 250, feedback: 0.25, level: 0.8 }];
  for (const target of ["playback", "main", "master", "through OpenAL"]) {
    await using studio = new Studio();
    if (target.startsWith("ma")) await studio.engine.set_chain(target, chain);
    const options =
      { playback: { chain }, "through OpenAL": { chain, effects: { low_pass_db: 1e-9 } } }[target];
    const voice = (await studio.load(impulse())).play(options);
    const first = await studio.render(0.01);
    assert.equal(await voice.ended, "completed");
    const output = left(join(first, await studio.rest()));
    sameSamples(
      output,
      output.map((_, i) => i === 0 ? 0.5 : i % 12_000 ? 0 : 0.4 * 0.25 ** (i / 12_000 - 1)),
      1e-6,
    );
    near(output.length, 8 * 12_000 + 600, 1700, target);
  }
});

Deno.test("every number ramps with no click, however fast", async () => {
  const changes = [
    [{ type: "low_pass", hz: 8000 }, { hz: 300, q: 2 }],
    [{ type: "peak", hz: 440, db: -12 }, { db: 6 }],
    [{ type: "high_shelf", hz: 100, db: 0 }, { db: -30, hz: 200 }],
    [{ type: "gain", db: 0 }, { db: -40 }],
    [{ type: "compressor", threshold_db: -3, ratio: 2 }, { threshold_db: -30, ratio: 10 }],
    [{ type: "delay", ms: 50 }, { ms: 77.7, level: 0.2, feedback: 0.4 }],
  ];
  for (const [effect, settings] of changes) {
    for (const ms of [undefined, 100, 700]) {
      await using studio = new Studio();
      const voice = (await studio.load(tone(440, RATE, { level: 0.3 }))).play({
        loop: true,
        chain: [effect],
        fade_in_ms: 30,
      });
      const before = left(await studio.render(0.3));
      voice.set_effect(0, settings, { ms });
      const after = left(await studio.render(1));
      below(click(join(before, after), 440), INAUDIBLE, `${effect.type} in ${ms} ms`);
      above(
        Math.abs(decibels(peak(after.subarray(-4800)) / peak(before.subarray(-4800)))),
        0.5,
        effect.type,
      );
    }
  }
});

Deno.test("a scheduled change begins on its frame, and a wild sweep stays in bounds", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, 100))).play({
    loop: true,
    chain: [{ type: "gain", db: 0 }],
  });
  voice.set_effect(0, { db: -20 }, { at_ms: 50.1, ms: 100 });
  assert.equal(left(await studio.render(0.2)).findIndex((sample) => sample < 0.5), 2406);
  voice.stop();
  const swept = (await studio.load(noise(RATE, 1, 0.01))).play({
    loop: true,
    chain: [{ type: "low_pass", hz: 20, q: 30 }],
  });
  for (let i = 0; i < 200; i++) {
    swept.set_effect(0, { hz: i % 2 ? 20 : 23_000 }, { at_ms: 200 + 5 * i, ms: 0 });
  }
  below(peak((await studio.render(1.2)).subarray(4800)), 0.2);
});

Deno.test("changing a chain or an output while it plays does not click, on any route", async () => {
  const chains = [
    [{ type: "high_pass", hz: 2000 }],
    [{ type: "gain", db: -3 }, { type: "delay", ms: 31 }],
    [{ type: "gain", db: 3 }, { type: "delay", ms: 9 }],
    null,
  ];
  for (
    const [hrtf, options] of [[false, {}], [false, { effects: { high_pass_db: 2 } }], [true, {
      position: [1, 0, 0],
    }]]
  ) {
    for (const target of [null, "main", "master"]) {
      await using studio = new Studio({ hrtf });
      const { engine } = studio;
      const id = await engine.play(
        studio.tone(440, LENGTHS.streamed, { rate: 44100, level: 0.25 }),
        { ...options, fade_in_ms: 20 },
      );
      const parts = [await studio.render(0.1)];
      for (const [i, chain] of chains.entries()) {
        await engine.set_chain(target ?? id, chain);
        await engine.set_bus("main", { output: i % 2 ? "master" : "other" });
        parts.push(await studio.render(0.1));
      }
      below(
        click(right(join(...parts)), 440),
        INAUDIBLE,
        `${target} with ${JSON.stringify(options)}`,
      );
      const levels = parts.map((part) => peak(right(part).subarray(-1000)));
      near(levels[1] / levels[0], 0.048, 0.002);
      near(levels[4] / levels[0], 1, 0.002);
    }
  }
});

Deno.test("a setting out of range is refused, and the old chain stays", async () => {
  await using studio = new Studio({ sample_rate: 16_000 });
  const { engine } = studio;
  await engine.set_chain("main", [{ type: "gain", db: -20 }, { type: "low_pass", hz: 1000 }]);
  const cases = [
    [engine.set_chain("main", [{ type: "low_pass", hz: 8000 }]), "chain[0].hz", "Nyquist", "8000"],
    [engine.set_bus("main", { volume: 0, chain: [{ type: "notch", hz: 9000 }] }), "Nyquist"],
    [engine.play(studio.tone(440, 0.1), { chain: [{ type: "peak", hz: 9000, db: 1 }] }), "Nyquist"],
    [
      engine.set_chain("main", [{ type: "delay", ms: 5, feedback: 1 }]),
      "chain[0].feedback",
      "it is 1",
    ],
    [engine.set_chain("main", [{ type: "flanger" }]), '"low_pass"', '"flanger"'],
    [engine.set_chain("main", [{ type: "gain" }]), "chain[0].db"],
    [engine.set_chain("main", Array(33).fill({ type: "gain", db: 0 })), "up to 32"],
    [engine.set_effect("main", 1, { q: 2, hz: 8001 }), "Nyquist"],
    [engine.set_effect("main", 0, { db: NaN }), "finite"],
    [engine.set_effect("main", 0, { db: 0, hz: 5 }), 'no field "hz"'],
    [engine.set_effect("main", 2, { db: 0 }), "has 2 effects"],
  ];
  await Promise.all(cases.map(([call, ...parts]) => fails(call, "invalid_params", ...parts)));
  (await studio.load(steady(0.5, 100), { rate: 16_000 })).play({ loop: true });
  near((await studio.render(0.1)).at(-1), 0.05, 1e-6);
});

Deno.test("a chain of the greatest gains gives nothing that is not finite", async () => {
  await using studio = new Studio();
  (await studio.load(noise(4800))).play({ chain: Array(32).fill({ type: "gain", db: 48 }) });
  below(peak(await studio.rest()), 1.0001);
});

realTimeTest(
  "a chain sounds at a device as it does offline, tail and all, and its meter reads what is heard",
  async () => {
    await using pulse = await Pulse.start("a");
    await using studio = new Studio();
    const { engine } = pulse.engine(),
      source = studio.source(noise(2 * RATE, 1, 0.2), { channels: 2 });
    let id;
    for (const each of [studio.engine, engine]) {
      await each.set_bus("main", { chain: [{ type: "delay", ms: 300 }], output: "room" });
      await each.set_chain("room", [{ type: "compressor", threshold_db: -30, ratio: 3 }]);
      id = await each.play(source, { chain: [FILTERS[0][0]] });
    }
    await pulse.a.next(0.7);
    const meter = await engine.get_meter("master");
    await engine.ended(id);
    const expected = await studio.rest();
    await pulse.a.next(0.4);
    sameSamples(
      trim(await pulse.a.all()).subarray(0, 2.5 * RATE),
      trim(expected).subarray(0, 2.5 * RATE),
      1e-5,
    );
    near(decibels(meter.rms[0] / rms(left(expected).subarray(RATE / 2, RATE))), 0, 2);
    await until(async () => (await engine.get_meter("master")).peak[0] === 0);
  },
);
