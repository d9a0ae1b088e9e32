import { above, below, near, sameSamples } from "../support/assert.ts";
import {
  click,
  decibels,
  fitTone,
  INAUDIBLE,
  interleave,
  join,
  left,
  noise,
  RATE,
  right,
  rms,
  tone,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

async function steadyPart(hertz, rate, options) {
  await using studio = new Studio();
  (await studio.load(tone(hertz, rate, { rate }), { rate })).play({ loop: true, ...options });
  return left(await studio.render(0.3)).subarray(4800);
}

Deno.test("a raised rate does not alias", async () => {
  for (
    const [hertz, speed] of [[15_000, 2], [13_100, 2], [21_000, 1.35], [9000, 3.3], [4000, 7], [
      20_000,
      8,
    ]]
  ) {
    for (const rate of [44100, RATE, 96000]) {
      const level = decibels(
        rms(await steadyPart(hertz, rate, { rate: speed })) / rms(tone(hertz, RATE)),
      );
      below(level, -70, `${hertz} Hz of ${rate} at rate ${speed}`);
    }
  }
});

Deno.test("a tone that stays in the band keeps its level, and is 70 dB clean", async () => {
  for (const speed of [0.125, 0.8, 0.93, 1.07, 1.25, 1.6]) {
    for (const rate of [44100, RATE, 192_000]) {
      const { level, snr } = fitTone(
        await steadyPart(10_000, rate, { rate: speed }),
        10_000 * speed,
      );
      near(level, 0.5, 0.002);
      above(snr, 70, `${rate} Hz at rate ${speed}`);
    }
  }
});

Deno.test("a sweep of the rate across every filter, and back to 1, does not click", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(tone(50, 44100, { rate: 44100 }), { rate: 44100 })).play({
    loop: true,
  });
  voice.set_rate(8, { at_ms: 100, ms: 1000, curve: "decibel" });
  voice.set_rate(1, { at_ms: 1100, ms: 500 });
  const output = left(await studio.render(2));
  below(click(output.subarray(100), 280), INAUDIBLE);
  above(fitTone(output.subarray(-9600), 50).snr, 95);
});

Deno.test("a pitched recording that is cut in pieces and queued is the same as the whole", async () => {
  const data = interleave(noise(9000), noise(9000, 2));
  const [whole, pieces] = await Promise.all([[0, 9000], [0, 1001, 5003, 9000]].map(async (cuts) => {
    await using studio = new Studio();
    let after;
    for (let i = 1; i < cuts.length; i++) {
      const piece = await studio.load(data.subarray(2 * cuts[i - 1], 2 * cuts[i]), {
        rate: 44100,
        channels: 2,
      });
      after = piece.play({ rate: 1.17, after }).id;
    }
    return await studio.rest();
  }));
  sameSamples(pieces, whole, 1e-3);
});

Deno.test("a sound moved sixty times a second travels evenly", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(tone(10_000, RATE))).play({ loop: true, position: [0, 0, 1] });
  const parts = [];
  for (let frame = 0; frame < 40; frame++) {
    voice.set_spatial_position(0, 0, 1 + frame / 20);
    parts.push(await studio.backend.render(800));
  }
  const output = right(join(...parts));
  // By the inverse model its distance is in its level, and 10 kHz is at its peak every 24 frames.
  for (let i = 2400; i < output.length; i += 24) {
    near(0.5 * 0.40438 / output[i], 1 + (i / 800 - 1) / 20, 5e-4);
  }
});
