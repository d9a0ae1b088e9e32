import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import {
  click,
  decibels,
  frequency,
  INAUDIBLE,
  join,
  left,
  noise,
  onsets,
  peak,
  RATE,
  rms,
  steady,
  tick,
  tone,
  trim,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const ECHO = { type: "delay", ms: 100, feedback: 0.7, level: 0.5 };
const hum = (studio, hertz = 200) => studio.load(tone(hertz, RATE, { phase: 0 }));
const last = (stereo, seconds = 0.05) => left(stereo).slice(-seconds * RATE);

Deno.test("a paused bus holds the voices below it, and they go on from where they were", async () => {
  await using studio = new Studio();
  const { engine } = studio, world = engine.bus("world");
  engine.bus("actors", { output: world });
  const voice = (await hum(studio)).play({ bus: "actors", loop: true });
  const before = await studio.render(0.2);
  world.pause(50);
  const fading = await studio.render(0.1), held = await studio.state(voice.id);
  const paused = await studio.render(0.5);
  assert.equal(peak(paused), 0);
  assert.equal(held.status, "playing");
  assert.equal(held.waiting_for, "bus");
  near(held.position_ms, 250, 3);
  assert.equal((await studio.state(voice.id)).position_ms, held.position_ms);
  world.resume(50);
  const after = await studio.render(0.2);
  near((await studio.state(voice.id)).position_ms, 450, 6);
  near(rms(last(after)), rms(last(before)), 1e-4);
  below(click(left(join(before, fading, paused, after)).slice(2000), 200), INAUDIBLE);
});

Deno.test("a bus's pause puts off what is scheduled, and leaves other buses alone", async () => {
  await using studio = new Studio();
  const { engine } = studio, sound = await studio.load(tick());
  sound.play({ bus: "world", at_ms: 300 });
  sound.play({ bus: "menu", at_ms: 400 });
  const stopped = (await hum(studio)).play({ bus: "world", loop: true, initial_volume: 0 });
  stopped.stop({ at_ms: 350 });
  const parts = [await studio.render(0.1)];
  await engine.pause("world", 0);
  parts.push(await studio.render(0.5));
  assert.equal((await studio.state(stopped.id)).status, "playing");
  await engine.resume("world", 0);
  parts.push(await studio.render(0.5));
  const heard = onsets(left(join(...parts))).map((frame) => 1000 * frame / RATE);
  assert.equal(heard.length, 2);
  near(heard[0], 400, 1);
  near(heard[1], 800, 12);
  assert.equal(await stopped.ended, "stopped");
});

Deno.test("a bus's tail waits out a pause, and ends with a stop", async () => {
  await using studio = new Studio();
  const cave = studio.engine.bus("cave", { chain: [ECHO] });
  (await studio.load(tick())).play({ bus: cave });
  await studio.render(0.15);
  cave.pause(20);
  await studio.render(0.05);
  assert.equal(peak(await studio.render(5)), 0);
  cave.resume(20);
  above(peak(await studio.render(0.2)), 0.01);
  cave.stop(20);
  await studio.render(0.05);
  assert.equal(peak(await studio.render(0.5)), 0);
});

Deno.test("a bus's pause holds an earlier stop's fade, but not a later stop", async () => {
  await using studio = new Studio();
  const sound = await hum(studio), [earlier, later] = [0, 1].map(() => sound.play({ loop: true }));
  await studio.render(0.1);
  earlier.stop(300);
  await studio.engine.pause("main", 100);
  later.stop(300);
  await studio.render(1);
  assert.deepEqual(studio.endings.map(({ playback_id }) => playback_id), [later.id]);
  await studio.engine.resume("main");
  above(peak(await studio.render(0.3)), 0.1);
  assert.equal(await earlier.ended, "stopped");
});

Deno.test("a bus's rate multiplies those of the buses and voices below it", async () => {
  await using studio = new Studio();
  const { engine } = studio, world = engine.bus("world");
  const actors = engine.bus("actors", { output: world });
  (await hum(studio, 400)).play({ bus: actors, loop: true, rate: 1.5 });
  await studio.render(0.1);
  world.set_rate(0.5, 50);
  near(frequency(last(await studio.render(0.4), 0.2)), 300, 0.5);
  actors.set_rate(2);
  near(frequency(last(await studio.render(0.4), 0.2)), 600, 0.5);
});

Deno.test("a removed bus stops its voices, and is no longer listed", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const voice = (await hum(studio)).play({ bus: "level", loop: true });
  const before = await studio.render(0.1);
  await engine.remove_bus("level");
  const after = await studio.render(0.3);
  assert.equal(await voice.ended, "stopped");
  assert.equal(peak(last(after)), 0);
  below(click(left(join(before, after)).slice(2000), 200), 0.01);
  assert.deepEqual((await engine.list_buses()).map(({ bus }) => bus), ["main", "speech", "master"]);
});

Deno.test("a send adds a copy after the volume, from a voice or from a bus", async () => {
  const render = async (arrange) => {
    await using studio = new Studio();
    studio.engine.bus("aux", { volume: 0.5 });
    const options = arrange(studio.engine);
    (await studio.load(noise(RATE / 4, 1, 0.2))).play({ initial_volume: 0.5, ...options });
    return await studio.render(0.2);
  };
  const expected = (await render(() => ({}))).map((sample) => sample * 1.25);
  sameSamples(await render(() => ({ sends: { aux: 0.5 } })), expected, 1e-5);
  const fromBus = (engine) => ({ bus: engine.bus("world", { sends: { aux: 0.5 } }) });
  sameSamples(await render(fromBus), expected, 1e-5);
});

Deno.test("a send that makes a circle changes nothing, and a missing bus is warned of", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  await engine.set_bus("b", {});
  await engine.set_bus("a", { sends: { b: 1 } });
  const before = await engine.list_buses();
  await fails(engine.set_send("b", "a", 0.5), "invalid_params", "circle");
  await fails(engine.set_bus("b", { output: "a", volume: 0.1 }), "invalid_params", "circle");
  assert.deepEqual(await engine.list_buses(), before);
  await engine.set_send("a", "nowhere", 1);
  await engine.set_bus("a", { duck: { buses: ["musik"] } });
  await engine.set_chain("b", [{
    type: "compressor",
    threshold_db: -20,
    ratio: 4,
    sidechain: "voise",
  }]);
  await studio.render(0.01);
  assert.deepEqual(
    studio.warnings.map((text) => text.match(/"(\w+)"/)[1]),
    ["nowhere", "musik", "voise"],
  );
});

Deno.test("a limit takes the voice that its rule and the priorities name, with no click", async () => {
  const survivors = async (steal, plays) => {
    await using studio = new Studio();
    const bus = studio.engine.bus("world", { max_voices: 2, steal }), sound = await hum(studio);
    const voices = [], parts = [];
    for (const options of plays) {
      voices.push(sound.play({ bus, loop: true, initial_volume: 0.3, fade_in_ms: 20, ...options }));
      parts.push(await studio.render(0.0513));
    }
    below(click(left(join(...parts)), 200), INAUDIBLE);
    const states = await Promise.all(voices.map(({ id }) => studio.state(id)));
    return states.flatMap(({ status }, i) => status === "playing" ? [i] : []);
  };
  assert.deepEqual(await survivors("oldest", [{}, {}, {}]), [1, 2]);
  assert.deepEqual(await survivors("oldest", [{ priority: 1 }, {}, {}]), [0, 2]);
  assert.deepEqual(await survivors("oldest", [{}, {}, { priority: -1 }]), [0, 1]);
  assert.deepEqual(await survivors("quietest", [{}, { position: [0, 0, -50] }, {}]), [0, 2]);
  assert.deepEqual(await survivors("none", [{}, {}, {}]), [0, 1]);
});

Deno.test("a duck with a threshold follows how loud its bus is", async () => {
  const depth = async (options) => {
    await using studio = new Studio();
    const duck = { buses: ["music"], depth_db: 12, threshold_db: -30 };
    studio.engine.bus("music");
    studio.engine.bus("dialogue", { duck });
    (await studio.load(steady(0.25, RATE))).play({ bus: "music", loop: true });
    const mean = (stereo) => last(stereo).reduce((sum, sample) => sum + sample);
    const alone = mean(await studio.render(0.2));
    (await hum(studio)).play({ bus: "dialogue", loop: true, ...options });
    return decibels(alone / mean(await studio.render(1.5)));
  };
  near(await depth({}), 12, 0.2);
  near(await depth({ position: [0, 0, -500] }), 0, 0.01);
  near(await depth({ initial_volume: 0 }), 0, 0.01);
});

Deno.test("a compressor with a sidechain is worked by the other bus", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  engine.bus("dialogue");
  const compressor = { type: "compressor", threshold_db: -20, ratio: 10, sidechain: "dialogue" };
  engine.bus("music", { chain: [compressor] });
  (await studio.load(steady(0.3, RATE))).play({ bus: "music", loop: true });
  const mean = (stereo) => last(stereo).reduce((sum, sample) => sum + sample) / (0.05 * RATE);
  const alone = mean(await studio.render(0.5));
  above(alone, 0.2);
  const voice = (await hum(studio)).play({ bus: "dialogue", loop: true });
  above(decibels(alone / mean(await studio.render(0.5))), 6);
  voice.stop();
  near(mean(await studio.render(3)), alone, 0.002);
});

Deno.test("cancel_scheduled drops a stop and a ramp that have not begun", async () => {
  await using studio = new Studio();
  const voice = (await hum(studio)).play({ loop: true });
  voice.set_volume(0.1, { at_ms: 200 });
  voice.stop({ at_ms: 300 });
  const level = rms(last(await studio.render(0.1)));
  voice.cancel_scheduled();
  near(rms(last(await studio.render(0.5))), level, 1e-4);
});

Deno.test("an envelope rises in 1 ms, falls to its sustain, and releases", async () => {
  await using studio = new Studio();
  const envelope = { attack_ms: 1, decay_ms: 50, sustain: 0.5, release_ms: 100 };
  const voice = (await studio.load(steady(0.5, RATE))).play({ envelope, loop: true });
  const held = left(await studio.render(0.2)), top = peak(held);
  near(held.findIndex((sample) => sample > 0.99 * top), 48, 6);
  near(held.at(-1), top / 2, 0.005);
  voice.stop();
  near(trim(left(await studio.render(0.3))).length, 0.1 * RATE, 0.01 * RATE);
});

Deno.test("a marker is told with its exact time, on every pass of a loop", async () => {
  await using studio = new Studio();
  const times = [];
  studio.engine.on("marker", ({ name, at_ms }) => times.push([name, Math.round(at_ms * 10) / 10]));
  (await hum(studio)).play({ at_ms: 100, loop: true, rate: 2, markers: { drop: 500 } });
  await studio.render(0.3);
  assert.deepEqual(times, []);
  await studio.render(0.7);
  assert.deepEqual(times, [["drop", 350], ["drop", 850]]);
});
