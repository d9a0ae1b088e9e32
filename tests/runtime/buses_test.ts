import { LIMITS } from "../../mod.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import {
  decibels,
  fitTone,
  join,
  left,
  noise,
  peak,
  RATE,
  right,
  rms,
  steady,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const at = (samples, seconds) => samples[Math.round(seconds * RATE)];
const part = (samples, from, to) =>
  samples.subarray(Math.round(from * RATE), Math.round(to * RATE));

Deno.test("a bus fades and mutes its own playbacks, and one that joins in mid-fade", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const source = studio.source(steady(0.25, 9 * RATE));
  await engine.play(source, { bus: "music", initial_pan: -1 });
  await engine.play(source, { initial_pan: 1 });
  await studio.render(0.1);
  await engine.set_volume("music", 0.5, 1000);
  await studio.render(0.5);
  await engine.play(source, { bus: "music", initial_pan: -1 });
  const fading = await studio.render(1);
  near(at(left(fading), 0.25), 2 * 0.25 * 0.625, 1e-4);
  sameSamples(right(fading), steady(0.25, RATE));

  await engine.set_bus("music", { muted: true });
  assert.equal(left(await studio.render(0.1)).at(-1), 0);
  await engine.set_bus("music", { muted: false });
  assert.equal(left(await studio.render(0.1)).at(-1), 0.25);
  assert.deepEqual((await engine.list_buses()).find(({ bus }) => bus === "music"), {
    bus: "music",
    volume: 0.5,
    pan: 0,
    muted: false,
    effects: null,
    duck: null,
  });
});

Deno.test("a bus ducks others by its depth, attack and release, while it sounds", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  await engine.set_bus("voice", { duck: { depth_db: 20, attack_ms: 200, release_ms: 600 } });
  await engine.play(studio.source(steady(0.5, 9 * RATE)), { bus: "music", initial_pan: -1 });
  await engine.play(studio.source(steady(0.5, RATE)), {
    bus: "voice",
    initial_pan: 1,
    delay_start_ms: 500,
  });
  const output = await studio.render(3);
  const music = left(output);
  // Ducking begins within a block of the sound that causes it.
  const block = 1024 / RATE;
  near(at(music, 0.45), 0.5, 0);
  near(at(music, 0.6), 0.275, 0.45 * block / 0.2);
  near(at(music, 1), 0.05, 1e-6);
  near(at(music, 1.8), 0.275, 0.45 * block / 0.6);
  near(at(music, 2.2), 0.5, 0);
  sameSamples(part(right(output), 0.5, 1.5), steady(0.5, RATE));
});

Deno.test("ducking reaches only the buses named, holds across a queue, and lifts on a pause", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  await engine.set_bus("voice", {
    duck: { buses: ["music"], depth_db: 20, attack_ms: 0, release_ms: 50 },
  });
  const bed = studio.source(steady(0.5, 9 * RATE));
  await engine.play(bed, { bus: "music", initial_pan: -1 });
  await engine.play(bed, { bus: "alarm", initial_pan: 1 });
  const line = studio.source(steady(0, RATE / 2));
  const first = await engine.play(line, { bus: "voice" });
  const second = await engine.play(line, { bus: "voice", after: first });
  const output = await studio.render(0.8);
  sameSamples(part(left(output), 0.1, 0.8), steady(0.05, Math.round(0.7 * RATE)), 1e-6);
  sameSamples(right(output), steady(0.5, 0.8 * RATE));
  await engine.pause(second);
  assert.equal(left(await studio.render(0.2)).at(-1), 0.5);
});

Deno.test("the filters cut the highs or the lows by what is asked, and a bus's add to a playback's", async () => {
  await using studio = new Studio();
  const gain = async (hertz, options) => {
    const output = left(await studio.playWhole(studio.tone(hertz, 0.5), options));
    return decibels(fitTone(output.subarray(9600), hertz).level / 0.5);
  };
  near(await gain(5000, { effects: { low_pass_db: 24 } }), -24, 1);
  near(await gain(100, { effects: { low_pass_db: 24 } }), 0, 0.1);
  near(await gain(250, { effects: { high_pass_db: 24 } }), -24, 1);
  near(await gain(10_000, { effects: { high_pass_db: 24 } }), 0, 0.1);
  near(await gain(20_000, { effects: { low_pass_db: 24 } }), -48, 1);
  await studio.engine.set_bus("muffled", { effects: { low_pass_db: 12 } });
  near(await gain(5000, { bus: "muffled" }), -12, 1);
  near(await gain(5000, { bus: "muffled", effects: { low_pass_db: 12 } }), -24, 1);
});

Deno.test("a bus's effects reach a playback that is already running", async () => {
  await using studio = new Studio();
  await studio.engine.play(studio.tone(15_000, 1));
  await studio.render(0.1);
  await studio.engine.set_effects("main", { low_pass_db: 40 });
  below(peak((await studio.render(0.1)).subarray(4800)), 0.02);
  await studio.engine.set_effects("main", null);
  near(fitTone(left(await studio.render(0.1)).subarray(2400), 15_000).level, 0.5, 1e-6);
});

Deno.test("each room rings for longer than the last, and its tail is rendered until it is inaudible", async () => {
  await using studio = new Studio();
  const burst = studio.source(noise(4800));
  let previous = 0;
  for (const reverb of ["closet", "room", "bathroom", "hall", "cave", "cathedral"]) {
    const output = left(await studio.playWhole(burst, { effects: { reverb } }));
    const ringing = output.findLastIndex((sample) => Math.abs(sample) > 0.001) / RATE - 0.1;
    above(ringing, previous + 0.04, reverb);
    below(peak(output.subarray(-480)), 1e-4, `the end of ${reverb}`);
    previous = ringing;
  }
  above(previous, 1.5);
});

Deno.test("reverb's level scales only the tail, which grows quieter with distance as the sound does", async () => {
  await using studio = new Studio();
  const burst = studio.source(noise(4800));
  const tail = async (level, options = {}) =>
    rms(
      part(
        left(
          await studio.playWhole(burst, {
            effects: { reverb: { room: "hall", level } },
            ...options,
          }),
        ),
        0.2,
        1,
      ),
    );
  near(await tail(0.25) / await tail(1), 0.25, 0.03);
  near(
    await tail(1, { position: [0, 0, -4] }) / await tail(1, { position: [0, 0, -1] }),
    0.25,
    0.1,
  );
});

Deno.test("an echo repeats at its delay, and dies away", async () => {
  await using studio = new Studio();
  const source = studio.source(join(steady(0.5, 48), steady(0, 48)));
  const output = await studio.playWhole(source, {
    effects: { echo: { delay_ms: 100, feedback: 0.5, level: 1 } },
  });
  const both = left(output).map((sample, i) => Math.abs(sample) + Math.abs(output[2 * i + 1]));
  const repeats = [1, 2, 3, 5].map((n) => peak(part(both, n / 10 - 0.001, n / 10 + 0.004)));
  above(repeats[0], 0.2);
  near(repeats[2] / repeats[0], 0.5, 0.05);
  near(repeats[3] / repeats[2], 0.5, 0.05);
  below(peak(part(both, 0.02, 0.095)), 0.001);
  below(peak(both.subarray(-480)), 1e-4);
});

Deno.test("changing an effect more often than there are effect slots never fails the playback", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.tone(440, 5, { level: 0.1 }));
  for (let delay_ms = 50; delay_ms < 150; delay_ms++) {
    await studio.engine.set_effects(id, { echo: { delay_ms } });
    await studio.render(0.02);
  }
  assert.equal((await studio.state(id)).status, "playing");
});

Deno.test("every playback up to the limit sounds, and the next gets engine_busy", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const source = studio.source(steady(1 / 4096, 4800));
  const playAll = (options) =>
    Promise.all(Array.from({ length: LIMITS.playbacks }, () => engine.play(source, options)));
  await playAll({});
  await fails(engine.play(source), "engine_busy", String(LIMITS.playbacks));
  sameSamples(await studio.rest(), steady(LIMITS.playbacks / 4096, 9600));

  await engine.play(source, { position: [0, 0, -1] });
  const one = (await studio.rest())[4000];
  await playAll({ position: [0, 0, -1] });
  near((await studio.rest())[4000] / one, LIMITS.playbacks, 1);
});

Deno.test("a reverb can be rendered in blocks of any size from its start", async () => {
  const [whole, split] = await Promise.all([[], [50, 75, 1]].map(async (sizes) => {
    await using studio = new Studio();
    await studio.engine.play(studio.tone(440, 0.1), { effects: { reverb: "hall" } });
    const parts = [];
    for (const frames of sizes) parts.push(await studio.backend.render(frames));
    return join(...parts, await studio.backend.render(9000)).subarray(0, 18_000);
  }));
  sameSamples(split, whole, 1e-4);
});
