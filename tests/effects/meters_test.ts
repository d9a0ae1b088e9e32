import { assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { decibels, RATE, steady } from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

const CASES = {
  "a clip": [3, RATE, {}, 1],
  "a stream at another rate": [LENGTHS.streamed, 44100, {}, 1],
  "a pitched stream": [LENGTHS.streamed, RATE, { rate: 2 }, 1],
  "a voice with a chain": [3, RATE, { chain: [{ type: "gain", db: -20 }] }, 0.1],
};

for (const [name, [seconds, rate, options, gain]] of Object.entries(CASES)) {
  Deno.test(`meters read ${name}, its bus and the master, and disturb nothing`, async () => {
    const [read, unread] = await Promise.all([true, false].map(async (reads) => {
      await using studio = new Studio();
      const { engine } = studio, hertz = 750 * (options.rate ?? 1);
      await engine.set_volume("main", 0.5);
      await engine.set_volume("master", 0.5);
      const id = await engine.play(studio.tone(750, seconds, { rate, level: 0.8 }), {
        ...options,
        initial_pan: 0.5,
      });
      await studio.render(1.5);
      for (
        const [target, level] of reads
          ? [[id, 0.8 * gain], ["main", 0.4 * gain], ["master", 0.2 * gain]]
          : []
      ) {
        const meter = await engine.get_meter(target);
        sameSamples([...meter.peak, ...meter.rms], [
          level / 2,
          level,
          level / 2 / Math.SQRT2,
          level / Math.SQRT2,
        ], 0.005 * level);
        assert.deepEqual(await engine.get_meter(target), meter);
        const { bin_hz, db } = await engine.get_spectrum(target, 4096);
        assert.deepEqual([bin_hz, db.length, db.indexOf(Math.max(...db))], [
          RATE / 4096,
          2048,
          hertz / bin_hz,
        ]);
        near(Math.max(...db), decibels(level), 0.01);
        below(db[1000], -90);
      }
      return await studio.render(0.2);
    }));
    sameSamples(read, unread);
  });
}

Deno.test("a meter covers just the last 100 ms, fades and all, and reads 0 in silence", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  assert.deepEqual(await engine.get_meter("speech"), { peak: [0, 0], rms: [0, 0] });
  const voice = (await studio.load(steady(0.5, 100))).play({ loop: true });
  const expect = async (peak, rms, targets = [voice.id, "main", "master"]) => {
    for (const target of targets) {
      const meter = await engine.get_meter(target);
      sameSamples([meter.peak[0], meter.rms[1]], [peak, rms], 1e-3);
    }
  };
  await studio.render(0.025);
  await expect(0.5, 0.25);
  voice.set_volume(0, 200);
  await studio.render(0.2);
  await expect(0.25, 0.25 / Math.sqrt(3));
  voice.stop();
  await studio.render(1);
  await expect(0, 0);
  assert.deepEqual((await voice.get_spectrum(32)).db, Array(16).fill(-200));
  await fails(engine.get_spectrum("master", 1000), "invalid_params", "power of two");
  await fails(engine.get_meter("absent"), "playback_not_found");
});
