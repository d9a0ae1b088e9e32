import { Tempo } from "../../mod.ts";
import { assert, below, fails, near } from "../support/assert.ts";
import { decibels, left, onsets, peak, RATE, rms, sampled, tick } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

Deno.test("next gives the first beat or bar line that has not gone by", async () => {
  await using studio = new Studio();
  const tempo = new Tempo(studio.engine, { bpm: 120, beats_per_bar: 3, start_ms: 2000 });
  const lines = () => [tempo.next("beat"), tempo.next("bar")];
  assert.deepEqual(lines(), [2000, 2000]);
  await studio.render(2.5);
  assert.deepEqual(lines(), [2500, 3500]);
  await studio.render(0.1);
  assert.deepEqual(lines(), [3000, 3500]);
  (await studio.load(tick())).play({ at_ms: tempo.next("bar") });
  assert.deepEqual(onsets(left(await studio.render(1))), [0.9 * RATE + onsets(tick())[0]]);
  await fails(Promise.try(() => tempo.next("week")), "invalid_params", '"bar"');
  const uneven = () => new Tempo(studio.engine, { bpm: 60, beats_per_bar: 2.5 });
  await fails(Promise.try(uneven), "invalid_params", "beats_per_bar");
});

Deno.test("next keeps to the old tempo until a change applies", async () => {
  await using studio = new Studio();
  const tempo = new Tempo(studio.engine, { bpm: 120 });
  await Array.fromAsync(tempo.steps(1, 3));
  tempo.bpm = 60;
  await studio.render(0.1);
  assert.deepEqual([tempo.next("beat"), tempo.next("bar")], [500, 3000]);
  await studio.render(1);
  assert.equal(tempo.next("beat"), 2000);
});

/** The textbook series of each wave, with its fundamental at 1. */
const SERIES = {
  sine: (k) => Number(k === 1),
  triangle: (k) => k % 2 ? (-1) ** ((k - 1) / 2) / k ** 2 : 0,
  square: (k) => k % 2 ? 1 / k : 0,
  saw: (k) => (-1) ** (k + 1) / k,
};

Deno.test("an oscillator holds its wave's harmonics, and nothing else to -90 dB", async () => {
  for (const [wave, amplitude] of Object.entries(SERIES)) {
    for (const hz of [41.2, 439.7, 3520.3, 15_001]) {
      await using studio = new Studio();
      await studio.engine.start({ kind: "oscillator", wave, hz });
      const skipped = (await studio.render(1.3)).length / 2,
        heard = left(await studio.render(0.05));
      const ideal = sampled(heard.length, (i) => {
        let sum = 0;
        for (let k = 1; k * hz <= 20_000; k++) {
          sum += amplitude(k) * Math.sin(2 * Math.PI * k * hz * (skipped + i) / RATE);
        }
        return sum;
      });
      const gain = rms(heard) / rms(ideal);
      const error = decibels(rms(heard.map((sample, i) => sample - gain * ideal[i])) / rms(heard));
      below(error, -90, `${wave} at ${hz} Hz`);
      near(peak(heard), 0.75, 0.25 + 1e-6);
    }
  }
});

Deno.test("an oscillator seeks in phase, cannot be loaded, and has a range", async () => {
  await using studio = new Studio();
  const { engine } = studio, source = { kind: "oscillator", hz: 100 };
  const voice = await engine.start(source, { start_ms: 2.5, initial_volume: 0.5, loop: true });
  near((await studio.render(0.0201)).at(2 * 960), 0.5, 1e-5);
  assert.equal((await voice.get_playback_state()).duration_ms, null);
  await fails(engine.load(source), "invalid_source", "never ends");
  await fails(engine.play({ ...source, hz: 20_001 }), "invalid_source", "source.hz");
  await fails(engine.play({ ...source, wave: "noise" }), "invalid_source", "source.wave");
});
