import { above, assert, below, fails, near, sameSamples, until } from "../support/assert.ts";
import { asset } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  fitTone,
  frameNumbers,
  INAUDIBLE,
  left,
  numbered,
  peak,
  RATE,
  right,
  steady,
  tone,
  trim,
} from "../support/signals.ts";

const numberedSound = (pulse) => asset(pulse.folder.wav(numbered(30 * RATE), { channels: 2 }));
const toneSound = (pulse, hertz) => asset(pulse.folder.wav(tone(hertz, RATE, { level: 0.4 })));

/** Checks that `after` takes up where `before` left off: nothing lost, and little heard twice. */
function carriesOn(before, after) {
  const jump = (frameNumbers(after)[0] - frameNumbers(before).at(-1)) / RATE;
  assert.ok(jump > -0.5 && jump < 0.05, `it jumped by ${jump} s`);
}

/** Unplugs a sink while it is still being recorded. */
async function pull(pulse, sink) {
  await pulse.unplug(sink);
  return pulse[sink].samples();
}

realTimeTest(
  "playbacks sound on different devices at once, whose ids are the same on every run",
  async () => {
    await using pulse = await Pulse.start("a", "b");
    await pulse.plug("c", { rate: 44100 });
    const { engine } = pulse.engine();
    const devices = await engine.get_devices();
    assert.deepEqual(devices.map(({ name, is_default }) => [name, is_default]), [["Sink A", true], [
      "Sink B",
      false,
    ], ["Sink C", false]]);
    assert.deepEqual(JSON.parse((await sonal(["devices", "--json"])).stdout), devices);

    const inputs = [tone(300, RATE), tone(500, RATE), tone(700, 44100, { rate: 44100 })];
    const ids = await Promise.all(
      inputs.map((input, i) =>
        engine.play(asset(pulse.folder.wav(input, { rate: input.length })), {
          output_device_id: i ? devices[i].device_id : undefined,
        })
      ),
    );
    assert.deepEqual((await engine.list_playbacks()).map((state) => state.output_device_id), [
      "default",
      devices[1].device_id,
      devices[2].device_id,
    ]);
    for (const id of ids) await engine.ended(id);
    for (const [i, sink] of ["a", "b", "c"].entries()) {
      sameSamples(trim(left(await pulse[sink].all())), inputs[i]);
    }
    await fails(
      engine.play(toneSound(pulse, 440), { output_device_id: "nope" }),
      "device_unavailable",
      '"nope"',
      devices[1].device_id,
    );
    await fails(engine.set_output_device("nope"), "device_unavailable", '"nope"');
  },
);

realTimeTest("--device takes a part of a name, if it fits only one", async () => {
  await using pulse = await Pulse.start("a", "b");
  const path = pulse.folder.wav(steady(0.5, 4800));
  assert.equal((await sonal(["play", path, "--device", "k b"])).code, 0);
  sameSamples(trim(await pulse.b.all()), steady(0.5, 9600));
  const [several, none] = [
    await sonal(["play", path, "--device", "sink"]),
    await sonal(["play", path, "--device", "hdmi"]),
  ];
  assert.deepEqual([several.code, none.code], [2, 1]);
  for (const { stderr } of [several, none]) assert.match(stderr, /"Sink A", "Sink B"/);
  assert.equal(peak(await pulse.a.all()), 0);
  assert.match(
    (await sonal(["devices"])).stdout,
    /^ID +DEFAULT +NAME\nsink-a-\w+ +yes +Sink A\nsink-b-\w+ +Sink B\n$/,
  );
});

realTimeTest(
  "set_output_device moves a playback with its id, position and running fade",
  async () => {
    await using pulse = await Pulse.start("a", "b");
    const { engine } = pulse.engine();
    const id = await engine.play(numberedSound(pulse), { fade_in_ms: 20_000, initial_volume: 0.8 });
    await pulse.a.next(0.6);
    const b = await deviceId(engine, "b");
    await engine.set_output_device(b);
    await pulse.b.next(0.8);
    const { output_device_id, volume, status } = await engine.get_playback_state(id);
    assert.deepEqual([output_device_id, volume, status], [b, 0.8, "playing"]);

    const [before, after] = [pulse.a.samples(), pulse.b.samples()];
    // They share the one block in which the first fades out and the second fades in.
    near(frameNumbers(after)[0] - frameNumbers(before).at(-1), -400, 150);
    near(
      after.at(-1),
      0.5 * 0.8 * frameNumbers(after).at(-1) / (20 * RATE),
      1e-5,
      "the level of the fade",
    );
    assert.equal(peak(before.subarray(-RATE / 2)), 0);
    for (const recording of [before, after]) below(click(right(recording), 0), INAUDIBLE / 10);
  },
);

realTimeTest(
  "a move to a device of another rate, or a mono one, keeps the pitch; a pinned playback stays",
  async () => {
    await using pulse = await Pulse.start("a");
    await pulse.plug("b", { rate: 44100, channels: 1 });
    const { engine } = pulse.engine();
    await engine.play(toneSound(pulse, 1000), { loop: true });
    await engine.play(toneSound(pulse, 300), {
      loop: true,
      output_device_id: await deviceId(engine, "a"),
    });
    await engine.set_output_device(await deviceId(engine, "b"));
    await pulse.b.heard();
    await pulse.b.next(0.6);
    for (const [sink, hertz] of [["a", 300], ["b", 1000]]) {
      const { level, snr } = fitTone(left(await pulse[sink].next(0.3)), hertz, pulse[sink].rate);
      near(level, 0.4, 0.01);
      above(snr, 25);
    }
  },
);

realTimeTest(
  "unplugging moves sounds to the default from where they were, and they return with the device",
  async () => {
    await using pulse = await Pulse.start("a", "b");
    const { engine } = pulse.engine();
    const changes = [];
    await engine.set_output_device(await deviceId(engine, "b"));
    engine.on("devices_changed", ({ devices }) => changes.push(devices.map(({ name }) => name)));
    const id = await engine.play(numberedSound(pulse));
    await pulse.b.next(0.6);
    const before = await pull(pulse, "b");
    await pulse.a.heard();
    carriesOn(before, await pulse.a.all());
    assert.deepEqual(changes, [["Sink A"]]);
    assert.equal((await engine.get_playback_state(id)).output_device_id, "default");

    await pulse.plug("b");
    await pulse.b.heard();
    carriesOn(await pulse.a.all(), await pulse.b.all());
  },
);

realTimeTest(
  "a pinned playback never spills onto another device: it waits for its own",
  async () => {
    await using pulse = await Pulse.start("a", "b");
    const { engine, events } = pulse.engine();
    const id = await engine.play(numberedSound(pulse), {
      output_device_id: await deviceId(engine, "b"),
    });
    await pulse.b.next(0.6);
    const before = await pull(pulse, "b");
    await until(() => events.warning.length > 0);
    assert.match(events.warning[0].message, /sink-b.* has gone/);
    assert.equal((await engine.get_playback_state(id)).waiting_for, "device");
    assert.equal((await engine.get_health()).status, "degraded");
    await pulse.a.next(0.8);
    await pulse.plug("b");
    await pulse.b.heard();
    carriesOn(before, await pulse.b.all());
    assert.equal(peak(pulse.a.samples()), 0);
  },
);

realTimeTest(
  "with no device left sounds wait, can be stopped, and resume when one appears",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine, events } = pulse.engine();
    await engine.play(numberedSound(pulse));
    const other = await engine.play(asset(pulse.folder.wav(steady(0, RATE))), { loop: true });
    await pulse.a.next(0.6);
    const before = await pull(pulse, "a");
    await until(() => events.warning.length > 0);
    await engine.stop(other, 60_000);
    assert.equal(await engine.ended(other), "stopped");
    await fails(engine.play(toneSound(pulse, 440)), "device_unavailable");
    await pulse.plug("b");
    await pulse.b.heard();
    carriesOn(before, await pulse.b.all());
  },
);

realTimeTest("a restart of the sound server is survived, by a paused playback too", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine();
  await engine.play(numberedSound(pulse));
  const resting = pulse.engine().engine;
  const paused = await resting.play(asset(pulse.folder.wav(steady(0.25, RATE))), {
    loop: true,
    initial_volume: 0,
  });
  await resting.pause(paused);
  await pulse.a.next(1.8);
  const old = pulse.a;
  await pulse.killServer();
  await until(() => events.warning.length > 0);
  await pulse.startServer();
  await pulse.plug("a");
  await pulse.a.heard();
  carriesOn(old.samples(), await pulse.a.all());

  await engine.dispose();
  await resting.set_volume(paused, 1);
  await resting.resume(paused);
  await until(async () => (await pulse.a.next(0.05)).every((sample) => sample === 0.25));
});

realTimeTest('"default" follows the system\'s default', async () => {
  await using pulse = await Pulse.start("a", "b");
  const { engine } = pulse.engine();
  await engine.play(numberedSound(pulse));
  await pulse.a.next(0.5);
  // Or the recorder would follow the default too.
  await pulse.pactl("set-default-source", "a.monitor");
  await pulse.pactl("set-default-sink", "b");
  await pulse.b.heard();
  await pulse.a.next(0.4);
  carriesOn(await pulse.a.all(), await pulse.b.all());
  assert.equal(peak(await pulse.a.next(0.2)), 0);
});

Deno.test("devices_changed fires while nothing plays", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  const changes = [];
  engine.on("devices_changed", ({ devices }) => changes.push(devices.length));
  await engine.get_devices();
  await pulse.plug("b");
  await until(() => changes.length > 0);
  assert.deepEqual(changes, [2]);
});

Deno.test("doctor does not pass a sound server that has only its dummy device", async () => {
  await using pulse = await Pulse.start();
  const devices = async () => JSON.parse((await sonal(["doctor", "--json"])).stdout).devices;
  await pulse.pactl("load-module", "module-always-sink");
  await until(async () => (await devices()).list.length > 0);
  assert.deepEqual([(await devices()).ok, (await devices()).list[0].name], [false, "Dummy Output"]);
  await pulse.plug("a");
  await until(async () => (await devices()).ok);
});
