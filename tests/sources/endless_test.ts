import { generate } from "../../scripts/lib/generate.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { reference, stream, wav } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import {
  click,
  correlation,
  decibels,
  interleave,
  left,
  noise,
  onsets,
  right,
  rms,
  tone,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const RATE = 8000;

async function spliced(samples, seconds, { seed = 1, channels = 1 } = {}) {
  await using studio = new Studio({ sample_rate: RATE });
  await studio.engine.play(studio.source(samples, { rate: RATE, channels }), {
    endless: true,
    seed,
  });
  const output = await studio.render(seconds);
  assert.deepEqual(studio.warnings, []);
  return output;
}

/** The autocorrelation at its worst lag past 1 s, found by where short stretches of samples recur. */
function worstRepeat(samples, rate) {
  const seen = new Map(), lags = new Map();
  for (let i = 0; i < samples.length - 1; i++) {
    // A choice by value picks the same samples wherever they recur.
    if (Math.round(Math.abs(samples[i]) * 1e9) % 97 !== 1) continue;
    const key = `${samples[i]} ${samples[i + 1]}`,
      earlier = seen.get(key) ?? seen.set(key, []).get(key);
    for (const at of earlier) if (i - at > rate) lags.set(i - at, (lags.get(i - at) ?? 0) + 1);
    earlier.push(i);
  }
  const likeliest = [...lags].sort(([, a], [, b]) => b - a).slice(0, 5);
  assert.equal(likeliest.length, 5);
  return Math.max(
    ...likeliest.map(([lag]) =>
      correlation(samples.subarray(lag), samples.subarray(0, -lag)) * (1 - lag / samples.length)
    ),
  );
}

Deno.test("three minutes from 15 s of fire never settle, and keep their level and their image", async () => {
  await using studio = new Studio();
  const fire = generate("fireplace", 15, 3).map((sample, i) => i % 2 ? sample / 2 : sample),
    out = studio.folder.at("out.wav");
  const mix = async (...flags) => {
    const { code, stderr } = await sonal([
      "mix",
      studio.source(fire, { channels: 2 }).asset_ref,
      "--duration",
      "180",
      "--out",
      out,
      ...flags,
    ]);
    assert.equal(code, 0, stderr);
    return reference(out);
  };
  const output = await mix("--endless", "--seed", "5");
  below(worstRepeat(left(output), 48000), 0.25);
  above(worstRepeat(left(await mix()), 48000), 0.8, "a plain loop");
  near(decibels(rms(output) / rms(fire)), 0, 1.5, "the level");
  near(
    decibels(rms(left(output)) / rms(right(output))),
    decibels(rms(left(fire)) / rms(right(fire))),
    1,
    "the balance",
  );
  near(
    correlation(left(output), right(output)),
    correlation(left(fire), right(fire)),
    0.1,
    "the width",
  );
});

Deno.test("a join neither dips nor clicks, in noise or in a hum, and the clip's own fades are left out", async () => {
  const faded = (samples) =>
    samples.map((sample, i) => sample * Math.min(1, i / RATE, (samples.length - i) / RATE));
  const hiss = noise(15 * RATE), hum = tone(110, 15 * RATE, { rate: RATE });
  const output = await spliced(interleave(faded(hiss), faded(hiss)), 120, { channels: 2 });
  const hummed = left(await spliced(hum, 60)).subarray(RATE);
  for (const [samples, level] of [[left(output).subarray(RATE), rms(hiss)], [hummed, rms(hum)]]) {
    for (let at = 0; at < samples.length; at += RATE / 10) {
      near(
        decibels(rms(samples.subarray(at, at + RATE / 10)) / level),
        0,
        1.5,
        `the level at ${1 + at / RATE} s`,
      );
    }
  }
  below(click(hummed, 110, RATE), 0.002);
});

Deno.test("a cough comes round at most once a minute, where a loop would bring it every 15 s", async () => {
  const room = noise(15 * RATE, 1, 0.02);
  room.set(noise(RATE / 4, 2, 0.8), 7 * RATE);
  for (const seed of [1, 2, 3]) {
    below(onsets(left(await spliced(room, 180, { seed })), 0.1, RATE).length, 4);
  }
});

Deno.test("a seed gives the same order, and another seed another", async () => {
  const clip = noise(8 * RATE), first = await spliced(clip, 30);
  sameSamples(await spliced(clip, 30), first);
  below(correlation(await spliced(clip, 30, { seed: 2 }), first), 0.5);
});

Deno.test("a clip too short to splice is looped with a message, and a pipe is refused", async () => {
  await using studio = new Studio();
  await studio.engine.play(studio.tone(200, 2), { endless: true });
  above(rms((await studio.render(9)).subarray(-9600)), 0.2);
  assert.match(studio.warnings[0], /too short to splice, so it is looped/);
  await fails(
    studio.engine.play(stream(wav(noise(99))), { endless: true }),
    "invalid_params",
    "endless",
  );
});
