import { SidecarBackend, SonicEngine } from "../../mod.ts";
import { above, assert, below, fails, near, sameSamples, until } from "../support/assert.ts";
import { reference } from "../support/files.ts";
import { CLI, finish, RUN, sonal, start } from "../support/process.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  fitTone,
  frameNumbers,
  INAUDIBLE,
  join,
  left,
  numbered,
  peak,
  RATE,
  steady,
  tone,
} from "../support/signals.ts";
import { Terminal } from "../support/terminal.ts";

const numbers = (seconds = 30) => ({
  kind: "samples",
  data: numbered(seconds * RATE),
  sample_rate: RATE,
  channels: 2,
});

function unbroken(stereo) {
  const frames = frameNumbers(stereo);
  assert.equal(frames.length, stereo.length / 2);
  assert.equal(frames.findIndex((frame, i) => frame !== frames[0] + i), -1);
}

async function playing(...sinks) {
  const pulse = await Pulse.start(...sinks), { engine, events } = pulse.engine({ latency: "high" });
  await engine.play(numbers());
  await pulse.a.heard();
  return Object.assign(pulse, { player: engine, events });
}

realTimeTest(
  "capture gives an input's frames in order, in this process and through the sidecar",
  async () => {
    await using pulse = await playing("a", "b");
    await using sidecar = new SonicEngine(new SidecarBackend());
    const inputs = await pulse.player.get_inputs();
    assert.deepEqual(inputs.map(({ name, is_default }) => [name, is_default]), [[
      "Monitor of Sink A",
      true,
    ], ["Monitor of Sink B", false]]);
    for (
      const [engine, device_id] of [[pulse.player, await deviceId(pulse.player, "a")], [
        sidecar,
        inputs[0].device_id,
      ]]
    ) {
      const chunks = [];
      for await (const chunk of engine.capture({ device_id })) if (chunks.push(chunk) > 15) break;
      unbroken(join(...chunks));
    }
    await until(async () =>
      (await pulse.pactl("list", "short", "source-outputs")).split("\n").length === 2
    );
    await fails(
      pulse.player.capture({ device_id: "absent" }).getReader().read(),
      "device_unavailable",
      '"absent"',
      inputs[1].device_id,
    );
    assert.throws(
      () => pulse.player.capture({ channels: 3 }),
      /options.channels must be 1, 2, 4, 6 or 8/,
    );
  },
);

realTimeTest(
  "a slow reader gets the latest few seconds and a report, and a lost input fails its stream",
  async () => {
    await using pulse = await playing("a");
    const reader = pulse.player.capture().getReader(),
      first = frameNumbers((await reader.read()).value)[0];
    await pulse.a.next(6);
    assert.match(
      pulse.events.warning[0].message,
      /^\d+ ms from the input "Monitor of Sink A" was dropped/,
    );
    near(frameNumbers((await reader.read()).value)[0] - first, RATE, 0.4 * RATE);
    await pulse.unplug("a");
    await fails(
      (async () => {
        while (await reader.read());
      })(),
      "device_unavailable",
      "has gone",
    );
  },
);

realTimeTest("an input plays live on another device, and is live again after a pause", async () => {
  await using pulse = await Pulse.start("a", "b");
  const { engine, events } = pulse.engine(), output_device_id = await deviceId(engine, "b");
  const hum = await engine.play({
    kind: "samples",
    data: tone(400, 4800),
    sample_rate: RATE,
    channels: 1,
  }, { loop: true });
  await pulse.a.heard();
  const id = await engine.play({ kind: "capture" }, {
    output_device_id,
    chain: [{ type: "gain", db: -6.0206 }],
  });
  await pulse.b.heard();
  const heard = left(await pulse.b.next(2));
  near(fitTone(heard, 400).level, 0.25, 1e-3);
  below(click(heard, 400), INAUDIBLE);
  await engine.pause(id);
  await pulse.b.next(1.5);
  await engine.stop(hum);
  await pulse.b.next(1);
  await engine.resume(id);
  assert.equal(peak((await pulse.b.next(1.2)).subarray(-RATE)), 0);
  assert.deepEqual(events.underrun, []);
});

realTimeTest(
  "record gives just its duration with no break, to a file or a pipe, and overwrites nothing unasked",
  async () => {
    await using pulse = await playing("a", "b");
    const { folder } = pulse, path = folder.at("take.wav");
    assert.match(
      (await sonal(["devices", "--inputs"])).stdout,
      /monitor-of-sink-b-\w+ +Monitor of Sink B/,
    );
    assert.match(
      (await sonal(["record", path, "--duration", "2", "--device", "sink a"])).stderr,
      /^Recording\nWrote .*take.wav \(0:02\)\n$/,
    );
    const take = reference(path);
    assert.equal(take.length, 4 * RATE);
    unbroken(take);
    const again = await sonal(["record", path, "--duration", "1"]);
    assert.match(`${again.code} ${again.stderr}`, /^2 .*exists.*--force/);
    assert.match(
      (await sonal(["record", path, "--force", "--device", "absent"])).stderr,
      /No input matches "absent"/,
    );
    sameSamples(reference(path), take);
    await sonal([
      "record",
      path,
      "--force",
      "--duration",
      "0.5",
      "--device",
      await deviceId(pulse.player, "b"),
      "--bits",
      "16",
      "--sample-rate",
      "16000",
      "--channels",
      "1",
    ]);
    sameSamples(reference(path), steady(0, 8000));
    const { stdout } = await start(CLI, ["record", "-", "--duration", "0.5"]).output();
    unbroken(reference(folder.write("piped.wav", stdout)));
  },
);

realTimeTest("however a recording ends, its file opens with what was recorded", async () => {
  await using pulse = await playing("a");
  const endings = [
    ["a.flac", 130, (child) => child.kill("SIGINT")],
    ["b.wav", 137, (child) => child.kill("SIGKILL")],
    ["c.flac", 137, (child) => child.kill("SIGKILL")],
    ["d.wav", 1, () => pulse.unplug("a")],
  ];
  for (const [name, status, end] of endings) {
    const path = pulse.folder.at(name), child = start(CLI, ["record", path]);
    await until(() => pulse.folder.names.includes(name));
    await pulse.a.next(1.2);
    await end(child);
    assert.equal((await finish(child)).code, status, name);
    above(reference(path).length, 2 * RATE, name);
  }
});

realTimeTest("a full disk leaves a whole file, and says so", async () => {
  await using pulse = await playing("a");
  const path = pulse.folder.at("full.wav");
  const { code, stderr } = await finish(new Deno.Command("sh", {
    args: [
      "-c",
      'trap "" XFSZ; ulimit -f 600; exec "$@"',
      "sh",
      Deno.execPath(),
      ...RUN,
      "-A",
      CLI,
      "record",
      path,
    ],
    stdout: "piped",
    stderr: "piped",
  }).spawn());
  assert.match(`${code} ${stderr}`, /^1 [^]*Could not write .*full.wav/);
  const bytes = Deno.readFileSync(path);
  assert.equal(new DataView(bytes.buffer).getUint32(4, true), bytes.length - 8);
  unbroken(reference(path));
});

Deno.test("record shows its time and level at a terminal, and restores it", async () => {
  await using pulse = await Pulse.start("a");
  await pulse.engine().engine.play({
    kind: "samples",
    data: steady(0.5, 100),
    sample_rate: RATE,
    channels: 1,
  }, { loop: true });
  using terminal = new Terminal(pulse.folder, [
    "record",
    pulse.folder.at("a.wav"),
    "--duration",
    "1m",
  ]);
  await terminal.shows(/Recording +0:0[1-9] of 1:00 .* -6 dB/);
  terminal.press("C-c");
  await terminal.shows(/Wrote [^]*exit 130 restored/);
  assert.ok(terminal.cursorVisible);
});

/** A server with "Speakers" and "Microphone" but no monitor, as on macOS and Windows. */
async function withoutMonitors() {
  const pulse = await Pulse.start();
  await pulse.pactl(
    "load-module",
    "module-null-sink",
    "sink_name=a",
    "sink_properties=device.description=Speakers",
  );
  await pulse.pactl("load-module", "module-cli-protocol-unix", `socket=${pulse.folder.at("cli")}`);
  using cli = await Deno.connect({ transport: "unix", path: pulse.folder.at("cli") });
  await cli.write(
    new TextEncoder().encode("update-source-proplist a.monitor device.description=Microphone\n"),
  );
  await until(async () => (await pulse.pactl("list", "sources")).includes("Microphone"));
  return pulse;
}

Deno.test("an output that cannot be recorded is refused, with where that works", async () => {
  await using pulse = await withoutMonitors();
  await fails(
    pulse.engine().engine.capture({ device_id: "Speakers" }).getReader().read(),
    "device_unavailable",
    '"Speakers" is an output',
    "only on Linux",
    "microphone-",
  );
  const { code, stderr } = await sonal(["record", pulse.folder.at("a.wav"), "--device", "speak"]);
  assert.match(`${code} ${stderr}`, /^1 .*"Speakers" is an output.* only on Linux/);
});
