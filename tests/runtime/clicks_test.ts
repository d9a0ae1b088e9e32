import { above, assert, below, near } from "../support/assert.ts";
import {
  click,
  fitTone,
  INAUDIBLE,
  join,
  left,
  peak,
  RATE,
  right,
  steady,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

const CHANGES = {
  "stop": [(engine, id) => engine.stop(id)],
  "stop with a fade of 0": [(engine, id) => engine.stop(id, 0)],
  "stop_all": [(engine) => engine.stop_all()],
  "pause and resume": [(engine, id) => engine.pause(id), (engine, id) => engine.resume(id)],
  "resume during the pause's fade": [
    (engine, id) => engine.pause(id, 300),
    (engine, id) => engine.resume(id),
  ],
  "seek": [(engine, id) => engine.seek(id, 1501.1), (engine, id) => engine.seek(id, 0)],
  "two seeks at once": [
    (engine, id) => Promise.all([engine.seek(id, 501.1), engine.seek(id, 900.7)]),
  ],
  "seek past the end": [(engine, id) => engine.seek(id, 1e9)],
  "seek while paused": [
    (engine, id) => engine.pause(id),
    (engine, id) => engine.seek(id, 700),
    (engine, id) => engine.resume(id),
  ],
  "pause and seek at once": [
    (engine, id) => Promise.all([engine.pause(id), engine.seek(id, 700)]),
    (engine, id) => engine.resume(id),
  ],
  "volume": [(engine, id) => engine.set_volume(id, 0), (engine, id) => engine.set_volume(id, 1, 0)],
  "master volume": [
    (engine) => engine.set_volume("master", 0.1),
    (engine) => engine.set_volume("master", 1),
  ],
  "mute": [
    (engine) => engine.set_bus("main", { muted: true }),
    (engine) => engine.set_bus("main", { muted: false }),
  ],
  "pan": [(engine, id) => engine.set_pan(id, -1), (engine, id) => engine.set_pan(id, 1)],
  "a first position, and a jump to another": [
    (engine, id) => engine.set_spatial_position(id, -1, 0, -1),
    (engine, id) => engine.set_spatial_position(id, 2, 0, -1),
    (engine, id) => engine.stop(id),
  ],
  "a filter going in and out": [
    (engine, id) => engine.set_effects(id, { high_pass_db: 30 }),
    (engine, id) => engine.set_effects(id, null),
  ],
  "a crossfade": [
    (engine, id, source) =>
      engine.replace_playback(id, source, { crossfade_ms: 50, start_ms: 1.3 }),
  ],
};

for (const [how, seconds] of Object.entries(LENGTHS)) {
  for (const rate of [RATE, 44100]) {
    Deno.test(`${how} at ${rate} Hz: no change clicks`, async (t) => {
      await using studio = new Studio();
      const { engine } = studio;
      const source = studio.tone(440, seconds, { rate });
      for (const [name, steps] of Object.entries(CHANGES)) {
        await t.step(name, async () => {
          const id = await engine.play(source);
          const parts = [await studio.backend.render(4800)];
          for (const step of steps) {
            await step(engine, id, source);
            parts.push(await studio.backend.render(4800));
          }
          await engine.stop_all();
          const output = join(...parts, await studio.render(0.1));
          above(peak(output), 0.4);
          below(
            Math.max(click(left(output), 440), click(right(output), 440)),
            INAUDIBLE,
            "the click",
          );
        });
      }
    });
  }

  Deno.test(`${how}: a loop has no seam, resampled or not`, async () => {
    for (const rate of [RATE, 44100]) {
      await using studio = new Studio();
      // 441 Hz at 44.1 kHz, so whole cycles, in a length that is no whole number of output frames.
      const hertz = rate / 100;
      const source = studio.tone(hertz, seconds + 100 / rate, { rate });
      await studio.engine.play(source, { loop: true });
      above(fitTone(left(await studio.render(2.2 * seconds)).subarray(100), hertz).snr, 95);
    }
  });
}

Deno.test("the click measure does catch a cut", () => {
  above(click(join(steady(0.01, 10), steady(0, 10)), 440), 4 * INAUDIBLE);
});

Deno.test("a fade is a straight line, with a new value on every frame", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.source(steady(1, 3 * RATE)), { fade_in_ms: 1000 });
  const rising = left(await studio.render(1));
  await studio.engine.stop(id, 500);
  const falling = left(await studio.rest());
  assert.equal(falling.length, RATE / 2);
  rising.forEach((sample, i) => near(sample, i / RATE, 1e-6));
  falling.forEach((sample, i) => near(sample, 1 - 2 * i / RATE, 1e-6));
});

Deno.test("a new volume cancels a running fade, and goes on from the level being heard", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.source(steady(1, 4 * RATE)));
  await studio.render(0.1);
  await studio.engine.set_volume(id, 0, 1000);
  await studio.render(0.5);
  await studio.engine.set_volume(id, 0.9, 200);
  const output = left(await studio.render(1));
  near(output[0], 0.5, 1e-4);
  near(output[0.1 * RATE], 0.7, 1e-4);
  near(output.at(-1), 0.9, 1e-7);
});

Deno.test("replace_playback crossfades at equal power", async () => {
  await using studio = new Studio();
  const old = await studio.engine.play(studio.source(steady(0.5, 3 * RATE)), { initial_pan: -1 });
  await studio.render(0.1);
  await studio.engine.replace_playback(old, studio.source(steady(0.5, 3 * RATE)), {
    initial_pan: 1,
    crossfade_ms: 400,
  });
  const output = await studio.render(0.5);
  const [leaving, arriving] = [left(output), right(output)];
  leaving.forEach((sample, i) => near(Math.hypot(sample, arriving[i]), 0.5, 1e-5));
  near(leaving[0.2 * RATE], 0.5 * Math.SQRT1_2, 1e-4);
  assert.equal(peak(leaving.subarray(0.4 * RATE)), 0);
  assert.equal(await studio.engine.ended(old), "stopped");
});

Deno.test("fade_out_ms is the default for stop and pause, and a second stop can only hasten", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const id = await engine.play(studio.source(steady(1, 9 * RATE)), { fade_out_ms: 200 });
  await studio.render(0.1);
  await engine.pause(id);
  assert.equal((await studio.rest()).length / 2, 0.2 * RATE);
  await engine.resume(id);
  await studio.render(0.1);
  await engine.stop(id);
  await engine.stop(id, 5000);
  await studio.render(0.05);
  await engine.stop(id, 100);
  assert.equal((await studio.rest()).length / 2, 0.1 * RATE);
});
