import { NullBackend, SonicEngine } from "../../mod.ts";
import { assert, below, fails, near } from "../support/assert.ts";
import { peak, RATE, steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const throws = (call, ...expected) => fails(Promise.try(call), ...expected);
const settled = async (studio) => (await studio.render(0.2)).at(-1);

Deno.test("a bus stands wherever its name can", async () => {
  await using studio = new Studio();
  const { engine } = studio, sound = await studio.load(steady(0.2, RATE));
  const world = engine.bus("world", { volume: 0.5 }), echo = engine.bus("echo");
  const actors = engine.bus("actors", { output: world });
  const voice = sound.play({ bus: actors, loop: true });
  near(await settled(studio), 0.1, 1e-6);
  voice.set_send(echo, 0.5);
  near(await settled(studio), 0.2, 1e-6);
  await engine.set_volume(echo, 0);
  near(await settled(studio), 0.1, 1e-6);
  await engine.set_bus(echo, { volume: 1 });
  voice.set_send(echo, 0);
  actors.set_bus({ sends: { [echo]: 1 } });
  near(await settled(studio), 0.3, 1e-6);
  near((await world.get_meter()).peak[0], 0.1, 1e-6);

  const settings = { duck: { buses: [world, "music"] } };
  engine.bus("music");
  engine.bus("alerts", settings);
  assert.equal(settings.duck.buses[0], world);
  const alerts = (await engine.list_buses()).find(({ bus }) => bus === "alerts");
  assert.deepEqual(alerts.duck.buses, ["world", "music"]);
  assert.equal((await (await engine.start(sound, { bus: echo })).get_playback_state()).bus, "echo");
  assert.equal(JSON.stringify({ bus: world }), '{"bus":"world"}');
  assert.deepEqual(studio.warnings, []);
});

Deno.test("a second handle keeps the bus's settings, and dispose removes the bus", async () => {
  await using studio = new Studio();
  const { engine } = studio, sound = await studio.load(steady(0.2, RATE));
  engine.bus("world", { volume: 0.5 });
  const world = engine.bus("world"), voice = sound.play({ bus: world, loop: true });
  near(await settled(studio), 0.1, 1e-6);
  world[Symbol.dispose]();
  await studio.render(0.1);
  assert.equal(await voice.ended, "stopped");
  below(peak(await studio.render(0.1)), 1e-9);
  await throws(() => world.pause(), "playback_not_found", '"world"');
  sound.play({ bus: "world" });
  world.dispose();
  near(await settled(studio), 0.2, 1e-6);
});

Deno.test("a bus's handle throws at once for a bad argument, and sends nothing", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  const world = engine.bus("world"), cave = engine.bus("cave", { output: world });
  const master = engine.bus("master"), { length } = backend.calls;
  await throws(() => engine.bus(""), "invalid_params", "bus: name");
  await throws(() => engine.bus("new", { max_voices: 0 }), "invalid_params", "max_voices");
  await throws(() => world.set_volume(2), "invalid_params", "level");
  await throws(() => world.set_send(cave, 1), "invalid_params", '"world" → "cave" → "world"');
  await throws(() => world.set_send(master, 1), "invalid_params", '"master"');
  await throws(() => master.dispose(), "invalid_params", '"master"');
  await fails(engine.play("a.wav", { bus: master }), "invalid_params", "options.bus");
  await fails(engine.seek(world, 0), "playback_not_found");
  assert.equal(backend.calls.length, length);
});

Deno.test("a change that the backend refuses is a warning, and leaves the routing", async () => {
  await using studio = new Studio();
  const { engine } = studio, a = engine.bus("a"), b = engine.bus("b");
  a.set_bus({ output: b, chain: [{ type: "notch", hz: 30_000 }] });
  await studio.render(0.01);
  assert.match(studio.warnings.join(), /Nyquist/);
  await engine.set_bus(b, { output: a });
  await engine.dispose();
  a.pause();
  assert.equal(studio.warnings.length, 1);
});

Deno.test("a level or a pan that is a rounding error out of range is its end", async () => {
  await using engine = new SonicEngine(new NullBackend());
  const sound = await engine.load("a.wav");
  const voice = sound.play({
    initial_volume: 1 + 2e-16,
    initial_pan: -1.0000001,
    occlusion: -1e-17,
  });
  const read = async () => {
    const { volume, pan, occlusion } = await voice.get_playback_state();
    return [volume, pan, occlusion];
  };
  assert.deepEqual(await read(), [1, -1, 0]);
  voice.set_volume(0.3 - 0.1 - 0.2);
  await engine.set_pan(voice.id, 1.0000001);
  assert.deepEqual(await read(), [0, 1, 0]);
  for (const level of [1.0001, -0.0001, NaN, Infinity]) {
    await throws(() => voice.set_volume(level), "invalid_params", "from 0 to 1");
  }
});
