import manifest from "../../deno.json" with { type: "json" };
import {
  LIMITS,
  NullBackend,
  OfflineBackend,
  OpenALBackend,
  SonicEngine,
  VERSION,
} from "../../mod.ts";
import { COMMANDS } from "../../src/api/commands.ts";
import { assert, fails, sameSamples } from "../support/assert.ts";
import { asset, Folder, memory, wav } from "../support/files.ts";
import { program } from "../support/process.ts";
import { noise, steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const SOUND = asset("a.wav");

Deno.test("the version is the package's, and every command in the table is a method", () => {
  assert.equal(VERSION, manifest.version);
  for (const name in COMMANDS) assert.equal(typeof SonicEngine.prototype[name], "function", name);
});

Deno.test("a bad argument is named with its value, and never reaches the backend", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  const id = await engine.play(SOUND);
  const cases = [
    [() => engine.set_volume(id, NaN), "level", "NaN"],
    [() => engine.set_volume(id, 1.5), "from 0 to 1", "1.5"],
    [() => engine.set_volume(id, "0.5"), "level", '"0.5"'],
    [() => engine.set_pan(id, -2), "value", "-2"],
    [() => engine.seek(id, -1), "position_ms", "-1"],
    [() => engine.stop(id, Infinity), "fade_out_ms", "Infinity"],
    [() => engine.pause(42), "playback_id", "42"],
    [() => engine.set_spatial_position(id, 0, NaN, 0), "y must", "NaN"],
    [() => engine.set_velocity(id, 1e39, 0, 0), "x must", "1e+39"],
    [() => engine.set_rate(id, 0), "rate", "0"],
    [() => engine.renew_lease(id, 0), "lease_ms", "0"],
    [() => engine.set_output_device(""), "device_id", '""'],
    [() => engine.set_bus("master", { output: "main" }), "output", '"master"'],
    [() => engine.remove_bus("master"), "name", '"master"'],
    [() => engine.set_effects(id, { reverb: "attic" }), "cathedral", '"attic"'],
    [() => engine.set_listener({ forward: [0, 0, 0] }), "forward", "zeros"],
    [() => engine.install_decoder(0, "file:///a.ts"), "priority", "other than 0"],
    [() => engine.install_decoder(1, "./a.ts"), "import.meta.resolve", "./a.ts"],
    [() => engine.play(SOUND, { volume: 1 }), "no field", '"volume"'],
    [() => engine.play(SOUND, "loud"), "an object", '"loud"'],
    [() => engine.play(SOUND, { loop: 1 }), "options.loop", "true or false"],
    [() => engine.play(SOUND, { position: [1, 2] }), "[x, y, z]", "[ 1, 2 ]"],
    [() => engine.play(SOUND, { position: [1, 2, NaN] }), "options.position[2]", "NaN"],
    [() => engine.play(SOUND, { interrupt_mode: "duck" }), '"replace"', '"duck"'],
    [() => engine.play(SOUND, { loop_start_ms: 5, loop_end_ms: 5 }), "loop_end_ms", "more than"],
  ];
  for (const [call, ...parts] of cases) await fails(call(), "invalid_params", ...parts);
  await fails(engine.play({ kind: "tape" }), "invalid_source", '"tape"', '"asset"');
  await fails(engine.play(42), "invalid_source", "a path, a URL", "42");
  await fails(engine.play({ kind: "asset" }), "invalid_source", "asset_ref", "undefined");
  await fails(
    engine.play({ kind: "pcm", stream: [], sample_rate: 8000, channels: 1 }),
    "invalid_source",
    "stream",
  );
  for (const command of ["pause", "resume", "stop", "ended", "get_playback_state"]) {
    await fails(engine[command]("nope"), "playback_not_found", '"nope"');
  }
  await fails(engine.set_volume("nope", 1), "playback_not_found", '"nope"');
  await fails(engine.play(SOUND, { after: "nope" }), "playback_not_found", '"nope"');
  await fails(engine.replace_playback("nope", SOUND), "playback_not_found", '"nope"');
  assert.deepEqual(backend.calls.map(({ method }) => method), ["play"]);
});

Deno.test("backends and render refuse bad options", async () => {
  assert.throws(() => new OfflineBackend({ sample_rate: 44100.5 }), /sample_rate.*44100\.5/);
  assert.throws(() => new OpenALBackend({ latency: "none" }), /"low".*"none"/);
  assert.throws(() => new OpenALBackend({ lag: 1 }), /no field "lag"/);
  await using studio = new Studio();
  for (const frames of [-1, 1.5, NaN, 2 ** 40]) {
    await fails(studio.backend.render(frames), "invalid_params", String(frames));
  }
});

Deno.test("a source that cannot be played is named, and other playbacks go on untouched", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const input = noise(9600);
  const id = await engine.play(studio.source(input, { channels: 2 }));
  const cases = [
    [folder.at("missing.wav"), "invalid_source", "not found"],
    [folder.path, "invalid_source", "folder"],
    [folder.write("empty.wav", ""), "invalid_source", "empty"],
    [folder.write("header.wav", wav(new Float32Array(0))), "invalid_source", "no sound"],
    [folder.write("notes.mp3", "secret words\n"), "unsupported_format", "text"],
    [
      folder.write("junk.au", new Uint8Array(noise(50_000).buffer)),
      "unsupported_format",
      "not audio",
    ],
    [folder.wav(steady(0, 900), { channels: 9 }), "unsupported_format", "9 channels"],
    [folder.wav(steady(0, 900), { rate: 2 ** 28 }), "unsupported_format", "sample rate"],
    ["rtsp://localhost/a", "invalid_source", "not rtsp:"],
  ];
  for (const [path, code, cause] of cases) {
    const error = await fails(engine.replace_playback(id, asset(path)), code, path, cause);
    assert.ok(!error.message.includes("secret"));
  }
  await fails(engine.play(asset("a\0b\x1b[2J")), "invalid_source", "a\\u0000b\\u001b[2J");
  await fails(engine.play(memory(new Uint8Array(0))), "invalid_source", "empty");
  const { sonic } = await fails(
    engine.play(studio.tone(440, 1), { output_device_id: "hdmi" }),
    "device_unavailable",
    '"hdmi"',
  );
  assert.equal(sonic.retryable, true);
  assert.equal((await engine.list_playbacks()).length, 1);
  sameSamples(await studio.rest(), input);
});

Deno.test("commands for an ended playback answer at once", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const id = await engine.play(studio.tone(440, 0.1), { initial_volume: 0.5 });
  await studio.rest();
  await Promise.all([
    engine.stop(id),
    engine.stop(id),
    engine.pause(id),
    engine.set_volume(id, 1),
    engine.set_spatial_position(id, 1, 1, 1),
  ]);
  await fails(engine.resume(id), "playback_not_found", "completed");
  await fails(engine.seek(id, 0), "playback_not_found", "completed");
  const { status, position_ms, volume } = await studio.state(id);
  assert.deepEqual([status, position_ms, volume, await engine.ended(id)], [
    "stopped",
    100,
    0.5,
    "completed",
  ]);
  assert.equal(studio.endings.length, 1);
});

Deno.test("interrupt_mode looks at its own bus, even for calls made together", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const source = studio.tone(440, 2, { level: 0.1 });
  const playing = async () => (await engine.list_playbacks()).map(({ playback_id }) => playback_id);
  const music = await engine.play(source, { bus: "music" });
  const [first, second] = await Promise.allSettled(
    [1, 2].map(() => engine.play(source, { interrupt_mode: "reject" })),
  );
  assert.equal(second.reason.sonic.code, "engine_busy");
  await studio.render(0.1);

  const ids = await Promise.all(
    [1, 2, 3].map(() => engine.play(source, { interrupt_mode: "replace" })),
  );
  await studio.render(0.1);
  assert.deepEqual(await playing(), [music, ids[2]]);
  assert.equal(await engine.ended(first.value), "stopped");

  await engine.stop(ids[2], 1000);
  const next = await engine.play(source, { interrupt_mode: "reject" });
  assert.deepEqual(await playing(), [music, next]);
});

Deno.test("a registered name plays its file, and memory is copied when play is called", async () => {
  await using studio = new Studio();
  await studio.engine.register_asset("ding", studio.folder.wav(steady(0.25, 10)));
  sameSamples(await studio.playWhole(asset("ding")), steady(0.25, 20));
  const data = wav(steady(0.5, 10));
  const playing = studio.engine.play(memory(data));
  data.fill(0);
  await playing;
  sameSamples(await studio.rest(), steady(0.5, 20));
});

Deno.test("dispose ends every playback, even one still opening, and refuses what follows", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.tone(440, 1));
  await studio.render(0.1);
  const opening = studio.engine.play({ kind: "stream", stream: new ReadableStream() });
  await studio.engine.dispose();
  assert.equal(await studio.engine.ended(id), "stopped");
  assert.equal(await studio.engine.ended(await opening), "stopped");
  await fails(studio.engine.play(SOUND), "internal_error", "disposed");
});

Deno.test("NullBackend records calls and keeps state, and `using` disposes it", async () => {
  const backend = new NullBackend();
  {
    using engine = new SonicEngine(backend);
    const id = await engine.play(SOUND, { loop: true });
    await engine.set_volume(id, 0.25, 100);
    await engine.pause(id);
    const { status, volume, loop } = await engine.get_playback_state(id);
    assert.deepEqual([status, volume, loop], ["paused", 0.25, true]);
    assert.deepEqual(backend.calls[1], { method: "set_volume", args: [id, 0.25, 100] });
    backend.complete(id);
    assert.equal(await engine.ended(id), "completed");
    assert.equal(
      await engine.ended(await engine.play(SOUND, { owner_lease_ms: 5 })),
      "lease_expired",
    );
  }
  assert.equal(backend.calls.at(-1).method, "dispose");
});

Deno.test("only so many ended playbacks and buses are kept", async () => {
  await using engine = new SonicEngine(new NullBackend());
  const ids = [];
  for (let i = 0; i <= LIMITS.ended_playbacks; i++) {
    await engine.stop(ids[i] = await engine.play(SOUND));
  }
  await fails(engine.get_playback_state(ids[0]), "playback_not_found");
  assert.equal((await engine.get_playback_state(ids[1])).status, "stopped");
  const named = (await engine.list_buses()).filter(({ bus }) => bus !== "master");
  for (let i = named.length; i < LIMITS.buses; i++) {
    await engine.set_bus(`bus ${i}`);
  }
  await fails(engine.play(SOUND, { bus: "one more" }), "engine_busy", "one more");
});

Deno.test("importing the library and using NullBackend needs no permission", async () => {
  using folder = new Folder();
  const code = `await using engine = new SonicEngine(new NullBackend());
    console.log((await engine.get_playback_state(await engine.play({ kind: "asset", asset_ref: "a" }))).status);`;
  assert.deepEqual(await program(folder, code, { permissions: [] }), {
    code: 0,
    stdout: "playing\n",
    stderr: "",
  });
});

Deno.test("a missing permission or library says which flag or command fixes it", async () => {
  using folder = new Folder();
  const source = JSON.stringify(asset(folder.wav(steady(0.5, 100))));
  for (const backend of ["new OfflineBackend()", "new OpenALBackend()"]) {
    const code = `await using engine = new SonicEngine(${backend});
      await engine.play(${source}).catch(({ sonic }) => console.log(sonic.code, sonic.message));`;
    const outcome = async (options) => (await program(folder, code, options)).stdout;
    assert.match(
      await outcome({ permissions: ["--allow-read"] }),
      /^permission_denied .*--allow-ffi/,
    );
    assert.match(
      await outcome({ permissions: ["--allow-ffi"] }),
      /^permission_denied .*--allow-read/,
    );
    assert.match(
      await outcome({ env: { SONAL_OPENAL_PATH: "/no/al.so" } }),
      /^library_missing SONAL_OPENAL_PATH.*\/no\/al\.so.*install/,
    );
    assert.match(
      await outcome({ env: { SONAL_SNDFILE_PATH: "/no/sf.so" } }),
      /^library_missing SONAL_SNDFILE_PATH.*install/,
    );
  }
});

Deno.test("a warning that nobody listens for is printed", async () => {
  using folder = new Folder();
  const path = folder.write("cut.wav", wav(noise(48000)).subarray(0, 100_000));
  const code = `await using engine = new SonicEngine(new OfflineBackend());
    await engine.play(${JSON.stringify(asset(path))});`;
  assert.match((await program(folder, code)).stderr, /^sonal: ".*cut\.wav" is cut short/);
});

Deno.test("a playback that ends while the list is being read is left out of it", async () => {
  const backend = new NullBackend();
  await using engine = new SonicEngine(backend);
  const source = { kind: "generator", sound: "ocean" };
  const [first, second] = [await engine.play(source), await engine.play(source)];
  const call = backend.call.bind(backend);
  backend.call = async (method, id, ...rest) => {
    if (method === "get_playback_state" && id === second) {
      await new Promise((resolve) => setTimeout(resolve));
      await engine.stop(first, 0);
      await engine.ended(first);
    }
    return call(method, id, ...rest);
  };
  assert.deepEqual((await engine.list_playbacks()).map(({ playback_id }) => playback_id), [second]);
});
