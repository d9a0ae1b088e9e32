import { game } from "../../examples/small_game.ts";
import { Random } from "../../src/dsp/random.ts";
import { above, assert, below, near } from "../support/assert.ts";
import { fitTone, join, left, peak, RATE, right, rms } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

Deno.test("the small game sounds as it says", async (t) => {
  await using studio = new Studio();
  const { engine } = studio, blocks = [], meters = {};
  let virtual;
  // The game's noise and its seeds come from Math.random, and the test must hear the same each time.
  const dice = new Random(1), { random } = Math;
  Math.random = () => dice.next();
  using _ = { [Symbol.dispose]: () => Math.random = random };
  await game(engine, async (ms) => {
    // The meters cover 100 ms, so the game is rendered in steps of no more than that.
    while (engine.now_ms() < ms) {
      blocks.push(await studio.render(Math.min(100, ms - engine.now_ms()) / 1000));
      const { peak: [cave] } = await engine.get_meter("cave");
      meters[engine.now_ms()] = cave;
    }
    if (ms === 2000) virtual = (await engine.get_health()).virtual_playbacks;
  });
  const stereo = join(...blocks), [leftEar, rightEar] = [left(stereo), right(stereo)];
  const part = (from, to, ear = leftEar) => ear.subarray(from * RATE / 1000, to * RATE / 1000);
  const level = (hz, from, to, ear) => fitTone(part(from, to, ear), hz).level;
  /** What the left ear gets beside the music and the machine. */
  const rest = (from, to, hz) =>
    Math.sqrt(Math.max(0, rms(part(from, to)) ** 2 - level(hz, from, to) ** 2 / 2));
  assert.deepEqual([stereo.length, studio.warnings], [2 * 12 * RATE, []]);

  await t.step("no footstep is the variant before it", () => {
    const variants = [0, 1, 2, 3, 4, 5].map((step) => {
      const pitches = Array.from({ length: 46 }, (_, i) => 65 + i);
      const levels = pitches.map((hz) => level(hz, 400 * step, 400 * step + 60));
      above(Math.max(...levels), 0.08);
      return Math.round((pitches[levels.indexOf(Math.max(...levels))] - 70) / 15);
    });
    assert.doesNotMatch(variants.join(""), /(.)\1/);
  });

  await t.step("one machine is heard on the right, and the rest are virtual", () => {
    near(level(3000, 2400, 2900, rightEar), 0.1 * 7 / 9, 0.002);
    below(level(3000, 2400, 2900), 0.002);
    assert.equal(virtual, 19);
  });

  await t.step("the gun fires at its cooldown, and ducks the music", () => {
    for (const ms of [3000, 3100, 3200, 3300]) {
      above(rest(ms, ms + 10, 440), 2 * rest(ms - 10, ms, 440), `the shot at ${ms} ms`);
    }
    below(level(440, 3200, 3300), 0.5 * level(440, 2200, 2300));
  });

  await t.step("the music changes on the bar", () => {
    above(level(440, 3700, 3950), 0.02);
    below(level(660, 3700, 3950), 0.001);
    above(level(660, 4050, 4300), 0.02);
    below(level(440, 4050, 4300), 0.001);
  });

  await t.step("the wall muffles the machine", () => {
    below(level(3000, 5400, 5900, rightEar), 0.25 * level(3000, 4400, 4900, rightEar));
  });

  await t.step("the shot rings in the cave, and the pause holds its echo", () => {
    assert.equal(meters[5900], 0);
    above(meters[7000], 0.002);
    assert.equal(meters[8500], 0);
    near(meters[9200] / meters[7000], 0.75, 0.7);
  });

  await t.step("in the menu only the music and the beep sound", () => {
    near(level(1200, 7300, 7400), 0.2 * 0.3 * 8 / Math.PI ** 2, 0.002);
    assert.deepEqual(part(8000, 9000), part(8000, 9000, rightEar));
    near(level(660, 8000, 9000), 0.05, 0.001);
    below(level(1200, 8000, 9000), 1e-5);
    above(level(3000, 10_000, 11_000, rightEar), 1e-4);
    assert.equal(peak(part(11_600, 12_000)), 0);
  });
});
