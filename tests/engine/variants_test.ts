import { LIMITS, NullBackend, SonicEngine } from "../../mod.ts";
import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { frequency, left, noise, onsets, RATE, steady, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const samples = (data) => ({ kind: "samples", data, sample_rate: RATE, channels: 1 });
/** Three short sounds that are told apart by their levels. */
const VARIANTS = [0.1, 0.2, 0.3].map((level) => samples(steady(level, 480)));
const throws = (call, ...expected) => fails(Promise.try(call), ...expected);

/** Plays a sound `count` times, 20 ms apart, and gives the level of each play. */
async function levels(sources, options, count, playOptions = {}) {
  await using studio = new Studio();
  const sound = await studio.engine.load(sources, options);
  for (let i = 0; i < count; i++) sound.play({ ...playOptions, at_ms: 20 * i });
  const heard = left(await studio.render(0.02 * count));
  return Array.from({ length: count }, (_, i) => heard[960 * i + 240]);
}
const picks = async (options, count) =>
  (await levels(VARIANTS, options, count)).map((level) => Math.round(10 * level)).join("");

Deno.test("each way to pick a variant keeps its rule, and a seed repeats it", async () => {
  assert.equal(await picks({ pick: "in_order" }, 7), "1231231");
  const varied = await picks({ seed: 1 }, 90),
    random = await picks({ pick: "random", seed: 1 }, 90);
  assert.doesNotMatch(varied, /(.)\1/);
  assert.match(random, /(.)\1/);
  for (const pair of ["12", "13", "21", "23", "31", "32"]) assert.ok(varied.includes(pair), pair);
  for (const variant of "123") near(random.split(variant).length - 1, 30, 12);
  assert.equal(await picks({ seed: 1 }, 90), varied);
  assert.notEqual(await picks({ seed: 2 }, 90), varied);
  assert.notEqual(await picks({}, 90), await picks({}, 90));
});

Deno.test("the ranges of volume and rate multiply a play's own", async () => {
  const heard = await levels(VARIANTS[1], { volume: [0.5, 1], seed: 3 }, 60, {
    initial_volume: 0.5,
  });
  near(Math.min(...heard), 0.0525, 0.0025);
  near(Math.max(...heard), 0.0975, 0.0025);

  await using studio = new Studio();
  const sound = await studio.engine.load(samples(tone(1000, 9600)), { rate: [1.1, 1.3], seed: 3 });
  const pitches = [];
  for (let i = 0; i < 12; i++) {
    await studio.engine.start(sound, { rate: 0.5 });
    pitches.push(frequency(left(await studio.rest())));
  }
  above(Math.min(...pitches), 549);
  below(Math.max(...pitches), 651);
  above(Math.max(...pitches) - Math.min(...pitches), 50);
  assert.equal((await sound.play({ rate: 8 }).get_playback_state()).rate, 8);
});

Deno.test("a play within the cooldown ends as stopped, and is not heard", async () => {
  await using studio = new Studio();
  const sound = await studio.engine.load(VARIANTS[2], { cooldown_ms: 100 });
  const plays = [300, undefined, 50, 100, 250, 400].map((at_ms) => sound.play({ at_ms }));
  plays[2].set_volume(1);
  assert.deepEqual(onsets(left(await studio.render(0.45))), [0, 4800, 14_400, 19_200]);
  const reasons = await Promise.all(plays.map(({ ended }) => ended));
  assert.deepEqual(reasons.map((reason) => reason[0]).join(""), "ccscsc");
  assert.equal(studio.endings.length, 6);
  assert.equal((await studio.state(plays[2].id)).status, "stopped");

  const old = await studio.engine.start(VARIANTS[0], { loop: true });
  assert.equal(
    await studio.engine.ended(await studio.engine.replace_playback(old.id, sound)),
    "stopped",
  );
  await studio.render(0.05);
  assert.equal((await old.get_playback_state()).status, "playing");
  await throws(() => sound.play({ interrupt_mode: "reject" }), "engine_busy");
  sound.play();
  near((await studio.render(0.005)).at(-1), 0.4, 1e-6);
});

Deno.test("load refuses bad variants and options before it loads any", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  await fails(engine.load([]), "invalid_params", "variants", "has 0");
  await fails(engine.load(Array(LIMITS.variants + 1).fill("a.wav")), "invalid_params", "257");
  await fails(engine.load(["a.wav", 7]), "invalid_source", "source[1]");
  const bad = {
    pick: "next",
    rate: [2, 1],
    volume: [0, 2],
    cooldown_ms: -1,
    max_voices: 1.5,
    steal: 1,
    seed: 0.5,
    signal: {},
    loop: true,
  };
  for (const [name, value] of Object.entries(bad)) {
    await fails(engine.load("a.wav", { [name]: value }), "invalid_params", name);
  }
  assert.deepEqual(backend.calls, []);
});

Deno.test("a failed or aborted load frees every variant", async () => {
  await using studio = new Studio();
  const { engine, backend } = studio, ids = [], call = backend.call.bind(backend);
  backend.call = (method, ...args) => {
    if (method === "load") ids.push(args[0]);
    return call(method, ...args);
  };
  const never = { kind: "stream", stream: new ReadableStream() };
  await fails(
    engine.load([VARIANTS[0], never, studio.folder.at("no.wav")]),
    "invalid_source",
    "no.wav",
  );
  for (const wrap of [(signal) => signal, (signal) => ({ signal })]) {
    const abort = new AbortController(), loading = engine.load(VARIANTS, wrap(abort.signal));
    abort.abort();
    await assert.rejects(loading, { name: "AbortError" });
  }
  (await engine.load(VARIANTS)).dispose();
  assert.equal(ids.length, 12);
  for (const id of ids) await fails(call("read_sound", id), "invalid_source");
});

Deno.test("samples gives what a file holds, until the sound is disposed", async () => {
  await using studio = new Studio();
  const data = noise(2000);
  const sound = await studio.engine.load([
    studio.source(data, { channels: 2, rate: 22_050 }),
    VARIANTS[0],
  ]);
  assert.deepEqual([sound.channels, sound.sample_rate], [2, 22_050]);
  const reading = sound.samples();
  sound.dispose();
  sameSamples(await reading, data);
  await fails(sound.samples(), "invalid_source", "disposed");
});

Deno.test("play copies its options, and names the one that is wrong", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  const sound = await engine.load("a.wav");
  const make = () => ({
    position: [1, 2, 3],
    sends: { main: 1 },
    envelope: { sustain: 1 },
    loop: true,
  });
  const options = make();
  sound.play(options);
  options.position[0] = options.sends.main = options.envelope.sustain = 0;
  assert.deepEqual(backend.calls.at(-1).args[2], make());
  const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`n${i}`, 1]));
  for (
    const bad of [
      { position: [1, NaN, 3] },
      { velocity: [1, 2] },
      { loop: 1 },
      { rate: "1" },
      { seed: 0.5 },
      { bus: "master" },
      { volume: 1 },
      { loop_end_ms: 1, loop_start_ms: 2 },
      { sends: { master: 1 } },
      { sends: many(LIMITS.sends + 1) },
      { markers: many(LIMITS.markers + 1) },
      { markers: { "": 1 } },
      { envelope: { attack_ms: 0.5 } },
      { priority: Infinity },
      { speed: 5 },
      { pitch: -25 },
    ]
  ) await throws(() => sound.play(bad), "invalid_params", Object.keys(bad)[0]);
  await throws(() => sound.play(null), "invalid_params", "an object");
});
