import { LIMITS, NullBackend, SonicEngine } from "../../mod.ts";
import { COMMANDS } from "../../src/api/commands.ts";
import { assert, fails, near, sameSamples, sleep } from "../support/assert.ts";
import { memory, wav } from "../support/files.ts";
import {
  frameNumbers,
  interleave,
  join,
  left,
  noise,
  numbered,
  RATE,
  steady,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

const throws = (call, ...expected) => {
  let thrown;
  try {
    call();
  } catch (error) {
    thrown = error;
  }
  return fails(thrown ? Promise.reject(thrown) : Promise.resolve(), ...expected);
};

Deno.test("a path, a URL and a registered name are assets, for play and for load", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const data = noise(2000), path = studio.folder.wav(data, { channels: 2 }, "a b.wav");
  await engine.register_asset("name", path);
  for (const source of [path, new URL(`file://${path}`), "name"]) {
    sameSamples(await studio.playWhole(source), data);
    (await engine.load(source)).play();
    sameSamples(await studio.rest(), data);
  }
  await fails(engine.load("absent.wav"), "invalid_source", "absent.wav");
  await fails(engine.load(""), "invalid_source", "load: source.asset_ref");
});

Deno.test("any source that ends can be loaded, and plays after its file has gone", async () => {
  await using studio = new Studio();
  const data = noise(2 * LENGTHS.streamed * RATE), path = studio.folder.wav(data, { channels: 2 });
  const sounds = await Promise.all([
    path,
    memory(wav(data, { channels: 2 })),
    { kind: "stream", stream: (await Deno.open(path)).readable },
    { kind: "pcm", stream: ReadableStream.from([data]), sample_rate: RATE, channels: 2 },
  ].map((source) => studio.engine.load(source)));
  Deno.removeSync(path);
  for (const sound of sounds) {
    assert.deepEqual([sound.duration_ms, sound.sample_rate, sound.channels], [21_000, RATE, 2]);
    const voice = sound.play({ start_ms: 20_000 });
    sameSamples(await studio.rest(), data.subarray(-2 * RATE));
    assert.equal(await voice.ended, "completed");
  }
  await fails(
    studio.engine.load({ kind: "generator", sound: "ocean" }),
    "invalid_source",
    "never ends",
  );
});

Deno.test("a signal calls off a load", async () => {
  await using studio = new Studio();
  const abort = new AbortController(), cancelled = Promise.withResolvers();
  const stream = new ReadableStream({ cancel: cancelled.resolve });
  const loading = studio.engine.load(
    { kind: "pcm", stream, sample_rate: RATE, channels: 1 },
    abort.signal,
  );
  await sleep(0);
  abort.abort(new Error("enough"));
  await assert.rejects(loading, /enough/);
  await cancelled.promise;
});

Deno.test("samples are copied, loop and seek, and bad ones are named or made safe", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const source = (data, channels = 2) => ({ kind: "samples", data, sample_rate: RATE, channels });
  const data = numbered(4800), playing = engine.play(source(data), { loop: true });
  data.fill(0);
  const id = await playing;
  sameSamples(await studio.render(0.2), join(numbered(4800), numbered(4800)));
  await engine.seek(id, 50);
  assert.equal(frameNumbers(await studio.render(0.02)).at(-1), 2400 + 959);
  await engine.stop(id);
  await studio.rest();
  sameSamples(left(await studio.playWhole(source(Float32Array.of(0.5, NaN, Infinity), 1))), [
    0.5,
    0,
    0,
  ]);
  await fails(
    engine.play(source(steady(0, 3))),
    "invalid_source",
    "data.length",
    "multiple of channels",
  );
  await fails(engine.play(source([0, 0])), "invalid_source", "Float32Array");
});

Deno.test("a handle has every command for a playback, each of which gives nothing back", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  const voice = engine.playback(await engine.play("a.wav"));
  const calls = [
    ["pause", 20],
    ["resume", { ms: 30 }],
    ["seek", 5],
    ["set_volume", 0.5, { at_ms: 9, curve: "decibel" }],
    ["set_pan", -1, 2],
    ["set_rate", 2, 3],
    ["set_swell", 1],
    ["set_speed", 2, 3],
    ["set_pitch", -5, 3],
    ["set_send", "main", 0.5, 3],
    ["set_occlusion", 1, 3],
    ["cancel_scheduled"],
    ["set_spatial_position", 1, 2, 3, 4],
    ["set_velocity", 1, 2, 3, 4],
    ["set_cone", null, 5],
    ["set_effects", { reverb: "hall" }],
    ["set_chain", [{ type: "gain", db: -3 }]],
    ["set_effect", 0, { db: 1 }, 20],
    ["renew_lease", 5000],
    ["stop", 7],
  ];
  assert.deepEqual(
    calls.map(([name]) => name).sort(),
    Object.keys(COMMANDS).filter((name) => COMMANDS[name].on && !COMMANDS[name].reads).sort(),
  );
  for (const [name, ...args] of calls) {
    assert.equal(voice[name](...args), undefined);
    assert.deepEqual(backend.calls.at(-1), { method: name, args: [voice.id, ...args] });
  }
  assert.equal(await voice.ended, "stopped");
  await throws(() => engine.playback("other"), "playback_not_found", '"other"');
});

Deno.test("misuse of a sound or a handle is named at once, and the other voices play on", async () => {
  await using studio = new Studio();
  const data = noise(RATE),
    bystander = await studio.load(data),
    sound = await studio.load(steady(0, 100));
  bystander.play();
  bystander.dispose();
  bystander.dispose();
  await throws(() => bystander.play(), "invalid_source", "disposed");
  await throws(() => sound.play({ rate: NaN }), "invalid_params", "options.rate", "NaN");
  const stale = sound.play(), voice = sound.play({ loop: true });
  await throws(() => voice.set_spatial_position(0, NaN, 0), "invalid_params", "y must", "NaN");
  await throws(() => voice.set_volume(1, { at_ms: NaN }), "invalid_params", "fade_ms", "NaN");
  await throws(() => voice.stop({ curve: "steep" }), "invalid_params", '"decibel"', "steep");
  const tooLate = sound.play({ start_ms: 500 });
  const first = await studio.render(0.5);
  assert.deepEqual([await stale.ended, await tooLate.ended], ["completed", "error"]);
  assert.match((await tooLate.get_playback_state()).error.message, /start_ms is 500, past the end/);
  for (const name of ["resume", "pause", "stop"]) stale[name]();
  stale.seek(1);
  await throws(() => stale.set_pan(2), "invalid_params", "value");
  for (let i = 2; i < LIMITS.playbacks; i++) sound.play({ at_ms: 5000 });
  await throws(() => sound.play(), "engine_busy", "2048");
  sameSamples(join(first, await studio.render(0.5)), interleave(data, data));
  assert.deepEqual(studio.warnings, []);
});

Deno.test("a command that fails later comes as a warning", async () => {
  await using studio = new Studio();
  const stream = ReadableStream.from([steady(0.5, RATE)]);
  studio.engine.playback(
    await studio.engine.play({ kind: "pcm", stream, sample_rate: RATE, channels: 1 }),
  ).seek(5);
  await studio.render(0.01);
  assert.match(studio.warnings.join(), /^seek: .*cannot seek/);
});

Deno.test("commands wait for a sound that takes a moment to start, and so does a render", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, RATE))).play({ loop: true, loop_crossfade_ms: 100 });
  voice.set_volume(0.5);
  sameSamples(await studio.render(0.1), steady(0.25, 9600));
});

Deno.test("a backend written for the first release takes handles, and its engine keeps time", async () => {
  const inner = new NullBackend();
  await using engine = new SonicEngine({
    call: (...args) => inner.call(...args),
    subscribe: (listener) => inner.subscribe(listener),
    dispose: () => inner.dispose(),
  });
  const voice = engine.playback(await engine.play("a.wav"));
  voice.set_volume(0.25);
  assert.equal((await voice.get_playback_state()).volume, 0.25);
  const [wall, own] = [performance.now(), engine.now_ms()];
  await sleep(30);
  const passed = engine.now_ms() - own;
  near(passed, (29 + performance.now() - wall) / 2, (performance.now() - wall - 29) / 2);
});
