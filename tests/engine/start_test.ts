import { NullBackend, OfflineBackend, SonicEngine } from "../../mod.ts";
import { above, assert, fails, sameSamples } from "../support/assert.ts";
import { noise, peak, RATE } from "../support/signals.ts";

const SOURCE = { kind: "samples", data: noise(9600), sample_rate: RATE, channels: 2 };

/** Renders what `scene` starts on a new engine. */
async function render(scene) {
  const offline = new OfflineBackend({ sample_rate: RATE });
  await using engine = new SonicEngine(offline);
  await scene(engine);
  const samples = await offline.render(4800);
  above(peak(samples), 0.001);
  return samples;
}

Deno.test("start gives the handle of a playback, and fails as play does", async () => {
  await using engine = new SonicEngine(new NullBackend());
  const rain = await engine.start("rain.flac", { bus: "weather" });
  rain.set_volume(0.25);
  const { volume, bus } = await engine.get_playback_state(rain.id);
  assert.deepEqual([volume, bus], [0.25, "weather"]);
  rain.stop();
  assert.equal(await rain.ended, "stopped");

  await fails(engine.start("a.wav", { rate: 0 }), "invalid_params", "start: options.rate");
  await fails(engine.start("a.wav", null), "invalid_params", "start: options must");
  await fails(engine.start(7), "invalid_source", "start: source");
  const abort = new AbortController(), starting = engine.start("a.wav", {}, abort.signal);
  abort.abort(new Error("Too late."));
  await assert.rejects(starting, /Too late/);
  assert.deepEqual(await engine.list_playbacks(), []);
});

Deno.test("a loaded sound plays the same through the engine as by itself", async () => {
  const options = { initial_volume: 0.5, start_ms: 10 };
  const expected = await render(async (engine) => (await engine.load(SOURCE)).play(options));
  for (const command of ["play", "start"]) {
    const samples = await render(async (engine) => {
      const sound = await engine.load(SOURCE), starting = engine[command](sound, options);
      sound.dispose();
      await starting;
    });
    sameSamples(samples, expected);
  }
});

Deno.test("a loaded sound replaces a playback, on its bus", async () => {
  await render(async (engine) => {
    const old = await engine.start(SOURCE, { bus: "music", loop: true }), options = {};
    const id = await engine.replace_playback(old.id, await engine.load(SOURCE), options);
    const states = await engine.list_playbacks();
    assert.deepEqual(states.map((state) => [state.playback_id, state.bus]), [[id, "music"]]);
    assert.deepEqual(options, {});
  });
});

Deno.test("a disposed sound and another engine's are refused, and replace nothing", async () => {
  await using engine = new SonicEngine(new NullBackend());
  await using other = new SonicEngine(new NullBackend());
  const old = await engine.start("a.wav"), disposed = await engine.load("a.wav");
  disposed.dispose();
  const cases = [[disposed, "has been disposed"], [
    await other.load("a.wav"),
    "was loaded by another engine",
  ]];
  for (const [sound, cause] of cases) {
    for (const [command, ...first] of [["play"], ["start"], ["replace_playback", old.id]]) {
      await fails(
        engine[command](...first, sound),
        "invalid_source",
        `${command}: the sound ${cause}`,
      );
    }
  }
  assert.deepEqual((await engine.list_playbacks()).map((state) => state.playback_id), [old.id]);
});

Deno.test("a field that is undefined counts as left out", async () => {
  const scene = (unset) => async (engine) => {
    const effects = {
      reverb: { room: "hall", ...unset("level") },
      echo: unset("delay_ms feedback level"),
      ...unset("low_pass_db high_pass_db"),
    };
    await engine.set_bus("a", { effects, duck: unset("buses depth_db attack_ms release_ms") });
    await engine.set_bus("a", unset("volume muted fade_ms effects chain output duck"));
    await engine.set_listener(unset("position velocity forward up doppler_factor speed_of_sound"));
    await engine.start(SOURCE, unset("loop rate bus at_ms initial_volume position chain effects"));
    const placed = await engine.start(SOURCE, {
      bus: "a",
      position: [2, 0, 0],
      distance: unset("model reference max rolloff"),
      cone: { direction: [0, 0, 1], ...unset("inner_angle outer_angle outer_volume") },
    });
    placed.set_volume(0.5, unset("ms at_ms curve"));
  };
  const undefinedFields = (names) =>
    Object.fromEntries(names.split(" ").map((name) => [name, undefined]));
  sameSamples(await render(scene(undefinedFields)), await render(scene(() => ({}))));
});
