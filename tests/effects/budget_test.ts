import { assert, fails } from "../support/assert.ts";
import { steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const delays = (ms, count = 32) => Array(count).fill({ type: "delay", ms, level: 0.01 });
/** Each of these takes a little over a quarter of the budget. */
const LARGE = delays(10_000);
const SOURCE = { kind: "samples", data: steady(0.1, 480), sample_rate: 48000, channels: 1 };

Deno.test("tails count against the budget until they have ended", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  for (let i = 0; i < 3; i++) await engine.play(SOURCE, { chain: LARGE });
  await studio.render(0.1);
  assert.deepEqual(await engine.list_playbacks(), []);
  await fails(engine.play(SOURCE, { chain: LARGE }), "engine_busy", "536870912 bytes");
  assert.equal(await (await engine.load(SOURCE)).play({ chain: LARGE }).ended, "error");
  assert.equal((await engine.get_health()).active_playbacks, 0);
  await engine.stop_all();
  await studio.render(0.1);
  for (let i = 0; i < 3; i++) await engine.play(SOURCE, { chain: LARGE });
});

Deno.test("every way of growing a chain is refused past the budget, and changes nothing", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  for (const bus of ["a", "b", "c"]) await engine.set_bus(bus, { chain: LARGE });
  await engine.set_chain("main", delays(10_000, 29));
  await engine.set_bus("d", { chain: delays(10, 21) });
  const before = await engine.list_buses();
  await fails(engine.set_chain("master", LARGE), "engine_busy");
  await fails(engine.set_bus("d", { volume: 0.5, chain: delays(10_000, 21) }), "engine_busy");
  await fails(engine.set_effect("d", 0, { ms: 10_000 }), "engine_busy");
  assert.deepEqual(await engine.list_buses(), before);
  await engine.set_chain("a", null);
  await engine.set_effect("d", 0, { ms: 10_000 });
});

Deno.test("a playback that never sounds gives its share back", async () => {
  await using studio = new Studio();
  for (let i = 0; i < 10; i++) {
    await studio.engine.stop(await studio.engine.play(SOURCE, { chain: LARGE, at_ms: 1000 }));
  }
  assert.equal(studio.endings.length, 10);
});
