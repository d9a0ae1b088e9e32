import { kurtosis, loudness, modulation, octaveLevels } from "../../../scripts/lib/analysis.ts";
import { generate } from "../../../scripts/lib/generate.ts";
import { Generator } from "../../../src/sources/generate/generator.ts";
import { builtInSounds } from "../../../src/sources/generate/sounds.ts";
import { above, assert, below, fails, near, sameSamples } from "../../support/assert.ts";
import { Folder } from "../../support/files.ts";
import {
  correlation,
  decibels,
  fitTone,
  frequency,
  left,
  peak,
  RATE,
  right,
  rms,
  steady,
} from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const generator = (sound, fields = {}) => ({ kind: "generator", sound, ...fields });

Deno.test("the loudness meter agrees with ffmpeg's", () => {
  using folder = new Folder();
  const sound = generate("ocean", 20);
  const args = [
    "-i",
    folder.wav(sound, { channels: 2 }),
    "-af",
    "ebur128=framelog=verbose",
    "-f",
    "null",
    "-",
  ];
  const log = new TextDecoder().decode(new Deno.Command("ffmpeg", { args }).outputSync().stderr);
  near(loudness(sound), Number(/I: +(\S+) LUFS/.exec(log)[1]), 0.15);
});

Deno.test("each sound is at -26 LUFS within its first 10 s, in stereo, unclipped and with no offset", () => {
  assert.equal(builtInSounds().length, 62);
  for (const { id } of builtInSounds()) {
    // Not a seed that the gains were set by.
    const sound = generate(id, 10, 2026);
    near(loudness(sound), -26, 3, id);
    below(peak(sound), 0.9, id);
    below(peak(sound.subarray(0, 20)), 1e-4, `the start of ${id}`);
    const start = sound.subarray(0, 4 * RATE);
    above(rms(right(start).map((sample, i) => sample - start[2 * i])), 0.001, `the width of ${id}`);
    for (const side of [0, 1]) {
      let sum = 0;
      for (let i = side; i < sound.length; i += 2) sum += sound[i];
      below(Math.abs(sum) / (10 * RATE), 1e-4, `the offset of ${id}`);
    }
  }
});

Deno.test("white, pink and brown noise keep their slopes in every octave", () => {
  for (const [id, slope] of [["white-noise", 0], ["pink-noise", -3.01], ["brown-noise", -6.02]]) {
    const levels = octaveLevels(generate(id, 20)).slice(1, 9);
    levels.slice(1).forEach((level, i) =>
      near(level - levels[i] - 3.01, slope, 0.5, `${id}, octave ${i}`)
    );
  }
});

Deno.test("sounds are made of events, not only of noise", () => {
  near(kurtosis(generate("pink-noise", 5)), 2.2, 0.9);
  for (const id of ["light-rain", "fireplace", "brook", "cave-drips"]) {
    above(kurtosis(generate(id, 10)), 5, id);
  }
  const [steadySlow] = modulation(generate("waterfall", 35));
  above(modulation(generate("ocean", 35))[0], 3 * steadySlow, "waves");
  const night = octaveLevels(generate("summer-night", 10));
  assert.equal(night.indexOf(Math.max(...night)), 7, "crickets sing near 4 kHz");
  const heart = left(generate("heartbeat", 2));
  const loud = (from, to) => rms(heart.subarray(from * RATE, to * RATE));
  above(
    Math.min(loud(0.16, 0.22), loud(0.46, 0.52)),
    4 * Math.max(loud(0.36, 0.42), loud(0.7, 1)),
    "two thumps",
  );
});

Deno.test("a seed gives the same samples however they are read, and nothing else does", async () => {
  const whole = generate("thunderstorm", 3, 7);
  const parts = new Generator(generator("thunderstorm"), 7);
  const again = new Float32Array(whole.length);
  for (let at = 0; at < again.length; at += 2 * 75) parts.fill(again.subarray(at), 75);
  sameSamples(again, whole);
  below(Math.abs(correlation(whole, generate("thunderstorm", 3, 8))), 0.1);

  await using studio = new Studio();
  const heard = async (fields) => {
    const id = await studio.engine.play(generator("thunderstorm", fields), { loop: true });
    const output = await studio.render(3);
    assert.equal((await studio.state(id)).duration_ms, null);
    await studio.engine.stop(id);
    await studio.rest();
    return output;
  };
  sameSamples(await heard({ seed: 7 }), whole);
  below(Math.abs(correlation(await heard(), await heard())), 0.1);
  await fails(
    studio.engine.play(generator("heavy-rian")),
    "invalid_source",
    'Did you mean "heavy-rain"?',
  );
  await fails(studio.engine.play(generator("bay", { beat_hz: 4 })), "invalid_source", '"binaural"');
});

Deno.test("a binaural beat is one pure tone in each ear, at any sample rate", async () => {
  for (const sample_rate of [8000, 44100, 96000]) {
    await using studio = new Studio({ sample_rate });
    await studio.engine.play(generator("binaural", { carrier_hz: 300, beat_hz: 10 }));
    const output = (await studio.render(2)).subarray(2 * sample_rate);
    near(frequency(left(output), sample_rate), 295, 0.01);
    above(fitTone(left(output), 295, sample_rate).snr, 85);
    above(fitTone(right(output), 305, sample_rate).snr, 85);
    near(decibels(rms(output)), -28.2, 0.5);
  }
});

Deno.test("swell drifts a level slowly and unevenly below its volume, and can be turned off", async () => {
  await using studio = new Studio({ sample_rate: 8000 });
  const id = await studio.engine.play(studio.source(steady(0.5, 8000), { rate: 8000 }), {
    loop: true,
    swell: 1,
  });
  const levels = left(await studio.render(400));
  const least = levels.reduce((a, b) => Math.min(a, b));
  assert.ok(
    peak(levels) <= 0.5 && least >= 0.5 * 10 ** (-18 / 20) && least < 0.2,
    `least ${least}`,
  );
  below(peak(levels.subarray(1).map((level, i) => level - levels[i])), 1e-4, "the largest step");
  await studio.engine.set_swell(id, 0);
  assert.equal((await studio.render(2)).at(-1), 0.5);
});
