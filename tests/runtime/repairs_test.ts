import { Parameter } from "../../src/dsp/parameter.ts";
import { above, assert, near, sameSamples } from "../support/assert.ts";
import { peak, RATE, steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const repaired = async ({ engine }) => (await engine.get_health()).repaired_samples;

Deno.test("a decibel ramp between any two volumes stays between them", async () => {
  for (const [from, to] of [[2e-323, 1], [1, 5e-324], [5e-324, 0], [0, 5e-324], [1e-200, 0.5]]) {
    await using studio = new Studio();
    const voice = (await studio.load(steady(1, RATE))).play({ initial_volume: from });
    voice.set_volume(to, { ms: 500, curve: "decibel" });
    const output = await studio.render(0.6);
    assert.ok(output.every((sample) => sample >= 0 && sample <= Math.max(from, to)));
    near(output.at(-1), to, 1e-9);
    assert.deepEqual([await repaired(studio), studio.warnings], [0, []]);
  }
});

Deno.test("a voice whose gain is not a number costs only itself, and is counted", async () => {
  await using studio = new Studio();
  (await studio.load(steady(0.25, RATE))).play();
  const bad = (await studio.load(steady(0.5, RATE))).play({ initial_volume: 0 });
  await studio.render(0.1);
  bad.set_volume(0.123, 500);
  // No argument leads to this, so a fault is planted.
  const { at } = Parameter.prototype;
  Parameter.prototype.at = function (time) {
    return this.target === 0.123 ? NaN : at.call(this, time);
  };
  try {
    sameSamples(await studio.render(0.2), steady(0.25, 2 * 0.2 * RATE));
  } finally {
    Parameter.prototype.at = at;
  }
  above(await repaired(studio), 0.2 * RATE);
  assert.equal(studio.warnings.length, 1);
  near(peak(await studio.render(0.5)), 0.25 + 0.5 * 0.123, 1e-6);
});

Deno.test("a source's samples that are not finite are counted, and warned of once", async () => {
  await using studio = new Studio();
  const data = steady(0.25, 1000).fill(NaN, 10, 13).fill(-Infinity, 20, 22);
  await studio.engine.play({ kind: "samples", data, sample_rate: RATE, channels: 1 });
  await studio.engine.play(studio.source(data));
  assert.equal(peak(await studio.rest()), 0.5);
  assert.equal(await repaired(studio), 10);
  assert.equal(studio.warnings.length, 1);
  assert.match(studio.warnings[0], /array of samples.*not finite/);
});
