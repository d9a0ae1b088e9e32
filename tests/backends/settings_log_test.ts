// Each case runs on one backend, and its log is replayed into another, as after a restart.
import { OfflineBackend, SonicEngine } from "../../mod.ts";
import { SettingsLog } from "../../src/backends/settings_log.ts";
import { assert } from "../support/assert.ts";
import { RATE, steady } from "../support/signals.ts";

const SOUND = { kind: "samples", data: steady(0.1, RATE), sample_rate: RATE, channels: 1 };

const CASES = {
  async "a removed bus stays away, and its children keep their new output"(engine) {
    await engine.set_bus("middle", {
      output: "top",
      volume: 0.5,
      chain: [{ type: "gain", db: -1 }],
    });
    await engine.set_bus("bottom", { output: "middle", sends: { middle: 0.5 } });
    for (const bus of ["middle", "main"]) {
      await engine.pause(bus);
      await engine.set_rate(bus, 2);
      await engine.set_send(bus, "speech", 0.5);
      await engine.remove_bus(bus);
    }
  },

  async "a play that is opening does not bring back a removed bus"(engine) {
    await engine.set_bus("gone");
    const opening = engine.play(SOUND, { bus: "gone" });
    await engine.remove_bus("gone");
    await opening;
  },

  async "a bus that a play makes again is fresh"(engine) {
    const sound = await engine.load(SOUND), bus = engine.bus("again", { muted: true });
    bus.dispose();
    sound.play({ bus });
    await engine.set_pan(bus, 0.5);
  },

  async "pauses, rates, sends and limits last"(engine) {
    const world = engine.bus("world", { max_voices: 4, steal: "quietest", sends: { main: 1 } });
    world.pause(100);
    world.set_rate(0.5, 100);
    world.set_send("speech", 0.25, 100);
    world.set_send("main", 0);
    await engine.pause("main");
    await engine.resume("main");
    await engine.set_bus("master", { volume: 0.5, max_voices: 9 });
  },

  async "routing that was turned round is replayed with no circle"(engine) {
    await engine.set_bus("a", { output: "b", volume: 0.5 });
    await engine.set_bus("a", { output: "master" });
    await engine.set_bus("b", { output: "a" });
    await engine.set_bus("a", { output: "main" });
  },

  async "scheduled pauses keep their times"(engine, render) {
    await engine.resume("main", { at_ms: 100 });
    await engine.pause("main");
    await engine.pause("speech", { at_ms: 400 });
    await render(200);
  },

  async "cancel_scheduled leaves a bus where it was held"(engine, render) {
    const world = engine.bus("world", { chain: [{ type: "gain", db: 0 }] });
    world.set_volume(0, 500);
    world.set_effect(0, { db: -10 }, { at_ms: 400 });
    world.set_send("main", 1, { at_ms: 400 });
    world.pause({ at_ms: 400 });
    await render(250);
    await engine.cancel_scheduled(world);
  },
};

const buses = async (backend) =>
  (await backend.call("list_buses")).sort((a, b) => a.bus.localeCompare(b.bus));

for (const [behaviour, arrange] of Object.entries(CASES)) {
  Deno.test(`after a restart, ${behaviour}`, async () => {
    const first = new OfflineBackend(), second = new OfflineBackend();
    const log = new SettingsLog(() => first.now_ms());
    const runner = { run: (method, args) => first.call(method, ...args) };
    await using engine = new SonicEngine({
      call: (method, ...args) => log.run(runner, method, args),
      post(method, args) {
        first.post(method, args);
        log.posted(method, args);
      },
      subscribe: (listener) => first.subscribe(listener),
      now_ms: () => first.now_ms(),
      dispose: () => Promise.all([first.dispose(), second.dispose()]),
    });
    await arrange(engine, (ms) => first.render(ms * RATE / 1000));
    await second.render(Math.round(first.now_ms() * RATE / 1000));
    for (const [method, args] of log.commands) await second.call(method, ...args);
    assert.deepEqual(await buses(second), await buses(first));
    for (const backend of [first, second]) await backend.render(RATE / 2);
    assert.deepEqual(await buses(second), await buses(first));
  });
}
