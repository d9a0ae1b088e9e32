import { SidecarBackend, SonicEngine } from "../../mod.ts";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { above, assert, fails, near, sameSamples, sleep, until } from "../support/assert.ts";
import { asset, Folder } from "../support/files.ts";
import { finish, program, start } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { numbered, peak, RATE, steady, trim } from "../support/signals.ts";

function isRunning(pid) {
  try {
    return !/\) Z/.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}

/** A sidecar and its engine, with a record of its callbacks. */
function watched(options = {}) {
  const told = [];
  const callbacks = ["onExit", "onRestart", "onSuspect"].map((
    name,
  ) => [name, (...args) => told.push([name, ...args])]);
  const sidecar = new SidecarBackend({ ...Object.fromEntries(callbacks), ...options });
  const engine = new SonicEngine(sidecar);
  engine.on("playback_ended", () => {});
  return { sidecar, engine, told, [Symbol.asyncDispose]: () => engine.dispose() };
}

/** A runtime whose answers are `replies`, a piece of code that has `id`, `method` and `say`. */
function fakeRuntime(folder, replies, protocol = "ndjson-stdio-v1") {
  const script = folder.write(
    "runtime.js",
    `
    import { createInterface } from "node:readline";
    import process from "node:process";
    const say = (message) => console.log(JSON.stringify(message));
    for await (const line of createInterface(process.stdin)) {
      const { id, method, params } = JSON.parse(line);
      if (method === "version") say({ id, result: { name: "fake", version: "1", protocol: "${protocol}" } });
      else { ${replies} }
    }`,
  );
  return { executablePath: Deno.execPath(), args: ["run", "-A", "--no-config", script] };
}

realTimeTest(
  "a child killed in mid-play ends its playbacks, and the next plays with the old settings",
  async () => {
    await using pulse = await Pulse.start("a");
    await using rig = watched({ maxRestarts: 1 });
    const { sidecar, engine, told } = rig;
    const source = asset(pulse.folder.wav(steady(0.4, RATE)));
    await engine.set_volume("master", 0.5);
    const id = await engine.play(source, { loop: true });
    assert.deepEqual([sidecar.alive, sidecar.runtimeVersion.protocol], [true, "ndjson-stdio-v1"]);
    assert.equal((await sidecar.getHealth()).active_handles, 1);
    await pulse.a.heard();

    Deno.kill(sidecar.pid, "SIGKILL");
    assert.equal(await engine.ended(id), "error");
    assert.match((await engine.get_playback_state(id)).error.message, /killed by SIGKILL/);
    const next = await engine.play(source, { loop: true });
    await pulse.a.next(0.4);
    near(peak(await pulse.a.next(0.1)), 0.2, 1e-6);
    assert.deepEqual([told, sidecar.restartCount], [
      [["onExit", null, "SIGKILL"], ["onRestart", 1]],
      1,
    ]);

    Deno.kill(sidecar.pid, "SIGKILL");
    await engine.ended(next);
    await fails(engine.play(source), "internal_error", "restarts are used up");
    assert.equal(sidecar.alive, false);
    await sidecar.start();
    assert.equal((await sidecar.listVoices()).length, 41);
  },
);

realTimeTest(
  "a child frozen in mid-play times out, is killed and is replaced, asked or not",
  async () => {
    await using pulse = await Pulse.start("a");
    await using rig = watched({ requestTimeoutMs: 700, maxConsecutiveTimeouts: 2 });
    const { sidecar, engine, told } = rig;
    const source = asset(pulse.folder.wav(steady(0.4, RATE)));
    const id = await engine.play(source, { loop: true });
    const frozen = sidecar.pid;
    // A heartbeat that is still on its way would time out too. Its answer comes before this one.
    await sidecar.getHealth();
    Deno.kill(frozen, "SIGSTOP");
    assert.ok((await fails(engine.pause(id), "internal_error", "700 ms")).sonic.retryable);
    assert.equal(sidecar.consecutiveTimeouts, 1);
    // Nothing more is asked of it, so only the heartbeat can find it out.
    assert.equal(await engine.ended(id), "error");
    await engine.play(source);
    await pulse.a.heard();
    assert.deepEqual(told, [["onSuspect", 2], ["onExit", null, "SIGKILL"], ["onRestart", 1]]);
    assert.deepEqual([isRunning(frozen), sidecar.consecutiveTimeouts], [false, 0]);

    const last = sidecar.pid;
    Deno.kill(last, "SIGSTOP");
    await engine.dispose();
    assert.equal(isRunning(last), false);
  },
);

realTimeTest(
  "a script exits by itself once its sound is heard, and no child outlives even a killed one",
  async () => {
    await using pulse = await Pulse.start("a");
    const input = numbered(RATE / 4);
    const source = JSON.stringify(asset(pulse.folder.wav(input, { channels: 2 })));
    const code = (options) =>
      `const sidecar = new SidecarBackend();
    await new SonicEngine(sidecar).play(${source}, ${options}); console.log(String(sidecar.pid));`;
    const { code: status, stdout, stderr } = await program(pulse.folder, code("{}"));
    assert.deepEqual([status, stderr], [0, ""]);
    sameSamples(trim(await pulse.a.all()), input);
    await until(() => !isRunning(Number(stdout)));

    const path = pulse.folder.at("program.ts");
    Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace(", {})", ", { loop: true })"));
    const child = start(path);
    const reader = child.stdout.getReader();
    const pid = Number(new TextDecoder().decode((await reader.read()).value));
    reader.releaseLock();
    assert.ok(isRunning(pid));
    child.kill("SIGKILL");
    await finish(child);
    await until(() => !isRunning(pid));
  },
);

realTimeTest("speech streams through the sidecar, with its events", async () => {
  needs("model");
  await using pulse = await Pulse.start("a");
  await using rig = watched({ requestTimeoutMs: 1000, latency: "high" });
  const events = [];
  rig.engine.on("synthesis_completed", ({ playback_id }) => events.push(playback_id));
  const id = await rig.engine.play({ kind: "synthesis", stream: ReadableStream.from(["H", "i."]) });
  assert.equal(await rig.engine.ended(id), "completed");
  above(peak(await pulse.a.all()), 0.1);
  assert.deepEqual([events, (await rig.sidecar.getModelStatus()).inference_count], [[id], 1]);
});

Deno.test("a start that fails says why, and leaves no child", async () => {
  using folder = new Folder();
  const start = async (options, ...expected) => {
    const sidecar = new SidecarBackend({ onStderr() {}, ...options });
    await fails(sidecar.start(), ...expected);
    assert.deepEqual([sidecar.alive, sidecar.pid, sidecar.restartCount], [false, null, 0]);
  };
  await start({ executablePath: folder.at("none") }, "library_missing", folder.at("none"));
  await start(fakeRuntime(folder, "", "ndjson-stdio-v2"), "internal_error", "ndjson-stdio-v2");
  await start(
    { executablePath: "sleep", args: ["60"], handshakeTimeoutMs: 100 },
    "internal_error",
    "100 ms",
  );
  await start(
    { executablePath: "sh", args: ["-c", "echo no card >&2; exit 3"] },
    "internal_error",
    "status 3",
    "no card",
  );
  assert.throws(() => new SidecarBackend({ maxRestart: 1 }), /no field "maxRestart"/);
});

Deno.test("with another runtime, handles are mapped, noise is logged, and what it lacks is named", async () => {
  using folder = new Folder();
  const [log, resolved] = [[], []];
  await using rig = watched({
    ...fakeRuntime(
      folder,
      `
      console.log("not JSON"); console.error(method, JSON.stringify(params));
      say({ id, result: method === "load_asset" ? { handle: "h1" } : null });
      if (method === "seek") say({ event: "playback_ended", data: { handle: "h1", reason: "completed" } });`,
    ),
    onStderr: (line) => log.push(line),
    // As a program written for sonic-core does it.
    onEvent({ data }) {
      resolved.push(rig.sidecar.resolveAndRemoveHandle(data.handle));
      rig.engine.handlePlaybackEnded(resolved[0], data.reason);
    },
  });
  const { engine } = rig;
  const id = await engine.play(asset("a.wav"), {
    initial_volume: 0.5,
    fade_in_ms: 20.4,
    delay_start_ms: 30,
  });
  await fails(
    engine.set_spatial_position(id, 1, 0, 0),
    "method_not_found",
    "set_spatial_position",
    '"fake"',
  );
  await fails(engine.play(asset("a.wav"), { rate: 2 }), "method_not_found", "The option rate");
  await fails(
    engine.play({ kind: "memory", data: new Uint8Array(9) }),
    "method_not_found",
    '"memory"',
  );
  await until(() => log.includes('play {"handle":"h1","volume":0.5,"pan":0,"fade_in_ms":20}'));
  await engine.seek(id, 5);
  assert.equal(await engine.ended(id), "completed");
  assert.deepEqual(resolved, [id]);
  assert.ok(log.includes("not JSON"));
});

/** As sonic-runtime is built: one request at a time, and a device only on `play`, once it has been listed. */
const AS_BUILT = `
  globalThis.count ??= 0;
  if (method === "synthesize") await new Promise((resolve) => setTimeout(resolve, 2500));
  if (method !== "list_devices") console.error(method, JSON.stringify(params));
  globalThis.listed ||= method === "list_devices";
  const results = {
    list_devices: [{ device_id: "openal_1_ab", name: "Desk", is_default: false }],
    get_position: { position_ms: 1234 },
  };
  if (/load_asset|synthesize/.test(method)) results[method] = { handle: "h" + ++count, duration_ms: 9000 };
  const unknown = params.output_device_id && (!listed || params.output_device_id !== "openal_1_ab");
  say(unknown ? { id, error: { code: "device_unavailable", message: "unknown", retryable: true } } : { id, result: results[method] ?? null });`;

Deno.test("with sonic-runtime, a device is named on each play, and what is playing moves with its place", async () => {
  using folder = new Folder();
  const log = [];
  await using rig = watched({
    ...fakeRuntime(folder, AS_BUILT),
    onStderr: (line) => log.push(line),
  });
  const { engine } = rig, said = (line) => until(() => log.includes(line), line);
  await engine.play(asset("file:///tmp/a%20b.wav"), { output_device_id: "openal_1_ab" });
  await said('load_asset {"asset_ref":"/tmp/a b.wav"}');
  await engine.play(asset("b.wav"), { loop: true, output_device_id: "default" });
  const paused = await engine.play(asset("c.wav"));
  await engine.play(asset("d.wav"), { loop: true });
  await engine.pause(paused);
  await engine.set_output_device("openal_1_ab");
  await said(
    'play {"handle":"h6","volume":1,"pan":0,"loop":true,"output_device_id":"openal_1_ab"}',
  );
  await until(() => log.at(-1) === 'seek {"handle":"h6","position_ms":1234}');
  assert.deepEqual(log.filter((line) => /^stop|^play.*h5/.test(line)), [
    'stop {"handle":"h3"}',
    'stop {"handle":"h4"}',
  ]);
  await engine.resume(paused);
  await said('play {"handle":"h5","volume":1,"pan":0,"output_device_id":"openal_1_ab"}');
});

Deno.test("with sonic-runtime, a request that waits behind a synthesis is no hang", async () => {
  using folder = new Folder();
  await using rig = watched({
    ...fakeRuntime(folder, AS_BUILT),
    onStderr() {},
    requestTimeoutMs: 1000,
    maxConsecutiveTimeouts: 1,
  });
  const id = await rig.engine.play(asset("a.wav"));
  await Promise.all([
    rig.engine.play({ kind: "synthesis", text: "Hello." }),
    sleep(50).then(() => rig.engine.set_volume(id, 0.5)),
  ]);
  assert.deepEqual([rig.told, rig.sidecar.consecutiveTimeouts], [[], 0]);
});

Deno.test("file:/// before an unescaped or a relative path finds the file, as it does in sonic-runtime", async () => {
  using folder = new Folder();
  const names = ["100%25.wav", "what? #1.wav", "50%ab.wav"];
  for (const name of names) folder.wav(steady(0.5, 99), {}, `wavs/${name}`);
  const references = names.flatMap((
    name,
  ) => [`wavs/${name}`, `./wavs/${name}`, folder.at(`wavs/../wavs/${name}`)]).map((path) =>
    `file:///${path}`
  );
  const { stdout, stderr } = await program(
    folder,
    `
    const engine = new SonicEngine(new OfflineBackend());
    for (const reference of ${
      JSON.stringify(references)
    }) console.log(String((await engine.load(reference)).channels));`,
    { cwd: folder.path },
  );
  assert.equal(stdout + stderr, "1\n".repeat(9));
});
