import { withPinnedStreams } from "../../ffi/pipewire/streams.ts";
import { surviveOutages } from "../../scripts/lib/outages.ts";
import { Running, script } from "../../scripts/lib/processes.ts";
import { PrivateServer } from "../../scripts/lib/sound_servers.ts";
import { assert, fails, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { RATE, steady } from "../support/signals.ts";

const NOISE = { kind: "generator", sound: "pink-noise" };

function followHealth(engine) {
  const changes = [];
  engine.on("health_changed", (change) => changes.push(change));
  return changes;
}

for (const kind of ["pulseaudio", "pipewire-pulse"]) {
  Deno.test(`serve explains and survives a late start, a crash and a freeze of ${kind}`, async () => {
    using folder = new Folder();
    assert.equal((await surviveOutages(kind, folder.path)).length, 11);
  });
}

// The OpenAL builds that the tests use have no PipeWire backend, so pw-cat stands in for it.
Deno.test("a pinned PipeWire stream moves to no other device, and the user's properties are kept", async () => {
  using folder = new Folder();
  await using server = new PrivateServer("pipewire", folder.path);
  await server.start("a");
  const unplug = await server.plugSink("b"), ofUser = "{ media.name = mine }";
  const streams = () => server.pactl("list", "sink-inputs");
  const file = folder.wav(steady(0.25, 30 * RATE));
  Deno.env.set("PIPEWIRE_PROPS", ofUser);
  try {
    await using _player = await withPinnedStreams(() =>
      new Running(["pw-cat", "--playback", "--target=b", file], { env: server.env })
    );
    assert.equal(Deno.env.get("PIPEWIRE_PROPS"), ofUser);
    await until(() => server.sounding("b"));
    assert.match(await streams(), /media.name = "mine"/);
    await unplug();
    assert.equal(await server.sounding("a"), false);
  } finally {
    Deno.env.delete("PIPEWIRE_PROPS");
  }
});

Deno.test("a device reads as disconnected once PipeWire has died, whatever OpenAL says", async () => {
  await using _pulse = await Pulse.start("a");
  using folder = new Folder();
  await using server = new PrivateServer("pipewire", folder.path);
  await server.start("a");
  // The device stays connected to PulseAudio. Loading libpipewire makes it pass for PipeWire's.
  const code = `import { Device } from "${new URL("../../ffi/openal/mod.ts", import.meta.url)}";
    Deno.dlopen("libpipewire-0.3.so.0", {});
    using device = Device.open();
    console.log(device.connected);
    await Deno.stdin.read(new Uint8Array(1));
    console.log(device.connected);`;
  await using user = new Running([Deno.execPath(), "eval", code], {
    env: { XDG_RUNTIME_DIR: folder.path, ALSOFT_DRIVERS: "pulse", NO_COLOR: "1" },
    stdin: "piped",
    stdout: "piped",
  });
  const answers = user.child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  assert.equal((await answers.read()).value, "true\n");
  await server.kill();
  await user.child.stdin.close();
  assert.equal((await answers.read()).value, "false\n");
  await answers.cancel();
});

const names = (devices) => devices.map(({ name }) => name);

function copiesOfOpenAL() {
  const maps = Deno.readTextFileSync("/proc/self/maps");
  return new Set(maps.match(/\d+ +\/memfd:library/g)).size;
}

async function restart(pulse, sink) {
  await pulse.killServer();
  await pulse.startServer();
  await pulse.plug(sink);
}

Deno.test("an idle engine lists the devices of each new server, and none while there is none", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  assert.deepEqual(names(await engine.get_devices()), ["Sink A"]);
  for (const sink of "bcdefg") {
    await restart(pulse, sink);
    assert.deepEqual(names(await engine.get_devices()), [`Sink ${sink.toUpperCase()}`]);
  }
  await pulse.plug("h");
  await until(async () => names(await engine.get_devices()).includes("Sink H"));
  await pulse.killServer();
  assert.deepEqual([await engine.get_devices(), await engine.get_inputs()], [[], []]);
});

Deno.test("an engine that only records finds the inputs of a new server", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  assert.deepEqual(names(await engine.get_inputs()), ["Monitor of Sink A"]);
  await restart(pulse, "b");
  assert.deepEqual(names(await engine.get_inputs()), ["Monitor of Sink B"]);
  for await (const samples of engine.capture({ device_id: "Sink B" })) {
    assert.ok(samples.length > 0);
    break;
  }
});

Deno.test("an engine that rested through a restart plays on the new server's sink", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine(), id = await engine.play(NOISE);
  await pulse.a.heard();
  await engine.pause(id);
  await until(async () => /Corked: yes/.test(await pulse.pactl("list", "sink-inputs")));
  await restart(pulse, "b");
  await engine.resume(id);
  await pulse.b.heard();
});

Deno.test("engines that start after a restart see the new server, through one copy of OpenAL", async () => {
  await using pulse = await Pulse.start("a");
  const before = copiesOfOpenAL(), first = pulse.engine().engine;
  await first.get_devices();
  await pulse.engine().engine.get_inputs();
  assert.equal(copiesOfOpenAL(), before);
  await restart(pulse, "b");
  for (const engine of [pulse.engine().engine, pulse.engine().engine, first]) {
    assert.deepEqual(names(await engine.get_devices()), ["Sink B"]);
    await engine.dispose();
  }
  assert.deepEqual(names(await pulse.engine().engine.get_inputs()), ["Monitor of Sink B"]);
  assert.equal(copiesOfOpenAL(), before + 1);
});

Deno.test("an engine sees past an earlier use of OpenAL, and a restart of pipewire-pulse alone", async () => {
  using folder = new Folder();
  await using server = new PrivateServer("pipewire-pulse", folder.path);
  const { HOME: _, ...env } = server.env;
  await using lister = new Running(script("tests/support/list_devices.ts"), {
    env,
    stdin: "piped",
    stdout: "piped",
  });
  const requests = lister.child.stdin.getWriter();
  const answers = lister.child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const list = async () => {
    await requests.write(new Uint8Array(1));
    return (await answers.read()).value;
  };
  await answers.read();
  await server.start("a");
  assert.equal(await list(), "Sink A\n");
  await server.restartPulseLayer();
  await server.plugSink("b");
  await until(async () => (await list()).includes("Sink B"));
  await Promise.all([requests.close(), answers.cancel()]);
});

Deno.test("a server that freezes while nothing plays is named, by the library and the command line", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine(), changes = followHealth(engine);
  await engine.get_devices();
  pulse.signal("SIGSTOP");
  const { status, problems } = await engine.get_health();
  assert.equal(status, "degraded");
  assert.match(problems[0], /sound server is not answering/);
  await fails(engine.play(NOISE), "device_unavailable", "not answering");
  const commands = [["play", "--demo"], ["devices"], ["doctor"]];
  for (const { code, stdout, stderr } of await Promise.all(commands.map((args) => sonal(args)))) {
    assert.equal(code, 1);
    assert.match(stdout + stderr, /sound server is not answering/);
  }
  pulse.signal("SIGCONT");
  await until(() => changes.at(-1).status === "ok");
  await engine.play(NOISE);
  await pulse.a.heard();
});

Deno.test("a sink that takes no sound is warned of once, however often it is tried", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine(), changes = followHealth(engine);
  await engine.play(NOISE);
  await pulse.a.next(1);
  await pulse.pactl("suspend-sink", "a", "1");
  await until(() => changes.length > 0);
  const streams = new Set();
  await until(async () => {
    streams.add(/^\d+/.exec(await pulse.pactl("list", "short", "sink-inputs"))?.[0]);
    streams.delete(undefined);
    return streams.size >= 2;
  });
  await pulse.pactl("suspend-sink", "a", "0");
  await until(() => changes.at(-1).status === "ok");
  await pulse.a.heard();
  assert.equal(events.warning.length, 1);
  assert.match(events.warning[0].message, /"Sink A" has stopped taking sound/);
});

Deno.test("an audio thread that is held up is reported from outside it", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine(), changes = followHealth(engine);
  const gate = pulse.folder.at("gate");
  const effect = pulse.folder.write(
    "stuck.js",
    `export default () => ({ process() { while (true) try { return void Deno.statSync("${gate}"); } catch {} } });`,
  );
  await engine.play(NOISE);
  await pulse.a.next(1.5);
  engine.set_chain("master", [{ type: "module", url: `file://${effect}` }]);
  await until(() => changes.length > 0).finally(async () => {
    changes.push(await engine.get_health());
    Deno.writeTextFileSync(gate, "");
  });
  for (const { problems } of changes.slice(0, 2)) {
    assert.match(problems[0], /audio thread is not answering/);
  }
  await until(() => changes.at(-1).status === "ok");
});
