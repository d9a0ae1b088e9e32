import { above, assert, below, fails, near, sameSamples, sleep, until } from "../support/assert.ts";
import { asset, Folder } from "../support/files.ts";
import { NO_DEVICE, program, sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import {
  click,
  fitTone,
  frameNumbers,
  INAUDIBLE,
  interleave,
  left,
  numbered,
  peak,
  RATE,
  right,
  steady,
  tone,
  trim,
} from "../support/signals.ts";
import { LENGTHS } from "../support/studio.ts";

const numberedFile = (folder, seconds) => folder.wav(numbered(seconds * RATE), { channels: 2 });

realTimeTest(
  "a streamed sound reaches the sink sample for sample, while the caller is blocked for 3 s",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine, events } = pulse.engine();
    const input = numbered(LENGTHS.streamed * RATE);
    const id = await engine.play(asset(pulse.folder.wav(input, { channels: 2 })), {
      start_ms: 17_000,
    });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
    assert.equal(await engine.ended(id), "completed");
    // Disposing at once shows that `ended` waited for the last sample to be heard.
    await engine.dispose();
    sameSamples(trim(await pulse.a.all()), input.subarray(2 * 17 * RATE));
    assert.deepEqual(events.underrun, []);
  },
);

realTimeTest(
  "the README's program is heard whole, and exits by itself with or without dispose",
  async () => {
    await using pulse = await Pulse.start("a");
    const input = numbered(RATE / 4);
    const source = JSON.stringify(asset(pulse.folder.wav(input, { channels: 2 })));
    for (
      const code of [
        `await using engine = new SonicEngine(); await engine.ended(await engine.play(${source}));`,
        `new SonicEngine().play(${source});`,
      ]
    ) {
      const from = pulse.a.frames;
      const permissions = ["--allow-ffi", "--allow-read"];
      assert.deepEqual(await program(pulse.folder, code, { permissions }), {
        code: 0,
        stdout: "",
        stderr: "",
      });
      sameSamples(trim((await pulse.a.all()).subarray(2 * from)), input);
    }
  },
);

realTimeTest("sonal play is heard: a list with no gap, resampled, to its last sample", async () => {
  await using pulse = await Pulse.start("a");
  const { folder } = pulse;
  const whole = tone(1000, 66150, { rate: 44100 });
  const [a, b] = [whole.slice(0, 30_011), whole.slice(30_011)].map((part) =>
    folder.wav(part, { rate: 44100 })
  );
  const { code, stdout, stderr } = await sonal([
    "play",
    folder.encode(a, "song.flac", "-metadata", "title=One\x1b[2J"),
    b,
  ]);
  assert.deepEqual([code, stdout], [0, ""]);
  assert.match(stderr, /^Playing One\ufffd\[2J \(0:00\)\nPlaying 1\.wav \(0:00\)\n$/);
  const output = trim(left(await pulse.a.all()));
  assert.equal(output.length, 1.5 * RATE);
  above(fitTone(output.subarray(50, -50), 1000).snr, 90);
});

realTimeTest("no command clicks at the sink, nor does dispose or Deno.exit", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  const source = asset(pulse.folder.wav(tone(440, LENGTHS.streamed * RATE)));
  const id = await engine.play(source, { fade_in_ms: 10 });
  for (
    const command of [
      () => engine.set_volume(id, 0.6),
      () => engine.seek(id, 9001),
      () => engine.pause(id),
      () => sleep(1500),
      () => engine.resume(id),
      () => engine.set_spatial_position(id, 1, 0, -2),
      () => engine.dispose(),
    ]
  ) {
    await pulse.a.next(0.25);
    await command();
  }
  await program(
    pulse.folder,
    `await new SonicEngine().play(${
      JSON.stringify(source)
    }, { fade_in_ms: 10 }); setTimeout(Deno.exit, 400);`,
  );
  const output = right(await pulse.a.all());
  above(peak(output.subarray(-RATE)), 0.4);
  below(click(output, 440), INAUDIBLE);
});

realTimeTest(
  "the position is that of the sound being heard, and a seek shows at once",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine } = pulse.engine({ latency: "high" });
    const id = await engine.play(asset(numberedFile(pulse.folder, 30)));
    await pulse.a.next(1);
    const heard = () => frameNumbers(pulse.a.samples(pulse.a.frames - 100)).at(-1) / 48;
    const [before, { position_ms }, after] = [
      heard(),
      await engine.get_playback_state(id),
      heard(),
    ];
    // The mixer itself is over 400 ms ahead.
    assert.ok(
      position_ms > before - 150 && position_ms < after + 200,
      `${position_ms} against ${before}`,
    );
    await engine.seek(id, 20_000);
    assert.equal((await engine.get_playback_state(id)).position_ms, 20_000);
  },
);

/** A decoder whose `open_path` does something to the audio thread. */
function meddler(folder, body) {
  return `file://${
    folder.write(
      "meddler.ts",
      `export default { open_path(path) { if (path.endsWith("now")) { ${body} } return null; } };`,
    )
  }`;
}

realTimeTest("after a forced underrun it carries on, with nothing repeated or lost", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine();
  const { folder } = pulse;
  await engine.install_decoder(
    -1,
    meddler(folder, "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);"),
  );
  const id = await engine.play(asset(numberedFile(folder, 2)));
  await pulse.a.heard();
  await engine.play(asset(folder.wav(steady(0, 10), {}, "now")));
  await engine.ended(id);

  assert.deepEqual(events.underrun[0], { playback_id: null });
  const recording = trim(await pulse.a.all());
  above(recording.length / 2, 2.3 * RATE, "the length with its gap");
  // Current OpenAL versions hold the last sample for a moment as they fade it.
  const numbers = frameNumbers(recording).filter((number, i, all) => number !== all[i - 1]);
  assert.ok(numbers.every((number, i) => i === 0 || number > numbers[i - 1]));
  near(numbers.length, 2 * RATE, 10);
});

realTimeTest(
  "if the audio thread dies, playbacks end with an error and the next play works as set",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine, events } = pulse.engine();
    const { folder } = pulse;
    await engine.set_volume("master", 0.5);
    await engine.install_decoder(
      -1,
      meddler(
        folder,
        `const { min } = Math;
      Math.min = (...args) => { if (!new Error().stack.includes("Limiter.process")) return min(...args); Math.min = min; throw new Error("boom"); };`,
      ),
    );
    const id = await engine.play(asset(folder.wav(steady(0, RATE))), { loop: true });
    await engine.play(asset(folder.wav(steady(0, RATE), {}, "now"))).catch(() => {});
    assert.equal(await engine.ended(id), "error");
    assert.match(events.playback_ended[0].error.message, /audio thread stopped.*boom/);
    await engine.ended(await engine.play(asset(folder.wav(steady(0.5, 4800)))));
    sameSamples(trim(await pulse.a.all()), steady(0.25, 9600));
  },
);

for (const ending of ["self.close()", "Deno.exit(3)"]) {
  realTimeTest(
    `after ${ending} on the audio thread, waiting calls fail and play works`,
    async () => {
      await using pulse = await Pulse.start("a");
      const { engine } = pulse.engine();
      const { folder } = pulse;
      await engine.install_decoder(-1, meddler(folder, `${ending}; return new Promise(() => {});`));
      const id = await engine.play(asset(folder.wav(steady(0, RATE))), { loop: true });
      const waiting = engine.play({ kind: "stream", stream: new ReadableStream() });
      const fatal = engine.play(asset(folder.wav(steady(0, RATE), {}, "now")));
      await Promise.all(
        [waiting, fatal].map((call) => fails(call, "internal_error", "The audio thread stopped")),
      );
      assert.equal(await engine.ended(id), "error");
      await engine.ended(await engine.play(asset(folder.wav(steady(0.5, 4800)))));
      sameSamples(trim(await pulse.a.all()), steady(0.5, 9600));
    },
  );
}

realTimeTest("a long file starts whole with high latency, at a fast rate too", async () => {
  await using pulse = await Pulse.start("a");
  const input = numbered(LENGTHS.streamed * RATE);
  const path = pulse.folder.wav(input, { channels: 2 });
  const played = await sonal(["play", path, "--latency", "high", "--start", "19.5"]);
  assert.equal(played.code, 0, played.stderr);
  sameSamples(trim(await pulse.a.all()), input.subarray(2 * 19.5 * RATE));
  assert.match((await sonal(["play", path, "--latency", "1"])).stderr, /low, normal or high/);

  const { engine, events } = pulse.engine({ latency: "high" });
  await engine.ended(await engine.play(asset(path), { rate: 8, start_ms: 12_000 }));
  assert.deepEqual(events.underrun, []);
});

realTimeTest("two engines do not disturb each other", async () => {
  await using pulse = await Pulse.start("a");
  const [one, two] = [pulse.engine().engine, pulse.engine().engine];
  const input = tone(440, 2 * RATE);
  const id = await one.play(asset(pulse.folder.wav(input)), { initial_pan: -1 });
  await two.play(asset(pulse.folder.wav(tone(700, RATE))), {
    initial_pan: 1,
    loop: true,
    rate: 1.5,
  });
  await two.set_volume("master", 0.5);
  await pulse.a.next(0.5);
  await two.dispose();
  await one.ended(id);
  const output = await pulse.a.all();
  sameSamples(trim(left(output)), input);
  above(peak(right(output)), 0.2);
});

realTimeTest("a lease runs out on the audio thread, while its owner is blocked", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  const id = await engine.play(asset(pulse.folder.wav(steady(0.5, RATE))), {
    loop: true,
    owner_lease_ms: 300,
  });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
  assert.equal(await engine.ended(id), "lease_expired");
  below(trim(await pulse.a.all()).length / 2, 1.5 * RATE);
});

realTimeTest(
  "a stalled download or PCM stream starves no other voice, and fades instead of clicking",
  async () => {
    await using pulse = await Pulse.start("a");
    const { engine, events } = pulse.engine();
    const file = Deno.readFileSync(pulse.folder.wav(steady(0, 9 * RATE)));
    const stalls = (first) =>
      new ReadableStream({ start: (controller) => controller.enqueue(first) });
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response(stalls(file.slice(0, 120_000))),
    );
    const input = tone(700, 2.5 * RATE);
    const healthy = await engine.play(asset(pulse.folder.wav(input)), { initial_pan: -1 });
    const download = await engine.play(asset(`http://127.0.0.1:${server.addr.port}/a`));
    let producer;
    const stream = new ReadableStream({ start: (controller) => void (producer = controller) });
    const live = await engine.play({ kind: "pcm", stream, sample_rate: RATE, channels: 1 }, {
      initial_pan: 1,
      fade_in_ms: 10,
    });
    producer.enqueue(tone(440, RATE / 2));
    await until(() => events.underrun.length === 2);
    assert.equal((await engine.get_playback_state(download)).waiting_for, "data");
    producer.enqueue(tone(440, RATE / 2));
    await engine.ended(healthy);
    await until(() => events.underrun.length === 3);
    await engine.dispose();

    const output = await pulse.a.all();
    sameSamples(trim(left(output)), input);
    below(click(right(output), 440), INAUDIBLE);
    near(right(output).filter(Boolean).length, RATE, 50);
    assert.deepEqual(
      new Set(events.underrun.map(({ playback_id }) => playback_id)),
      new Set([download, live]),
    );
  },
);

realTimeTest("a silent device is paused, and wakes for the next sound", async () => {
  await using pulse = await Pulse.start("a");
  const { engine } = pulse.engine();
  const input = interleave(steady(0.25, 4800), steady(0.5, 4800));
  const source = asset(pulse.folder.wav(input, { channels: 2 }));
  await engine.ended(await engine.play(source));
  await until(async () => (await pulse.pactl("list", "sink-inputs")).includes("Corked: yes"));
  const from = pulse.a.frames;
  await engine.ended(await engine.play(source));
  sameSamples(trim((await pulse.a.all()).subarray(2 * from)), input);
});

realTimeTest(
  "low latency asks for small blocks, unless the user's own configuration says otherwise",
  async () => {
    await using pulse = await Pulse.start("a");
    const { folder } = pulse;
    const source = JSON.stringify(asset(folder.wav(steady(0.5, RATE))));
    const code = `import { ALC, open } from "@sonal/sonal/openal";
    await using engine = new SonicEngine(new OpenALBackend({ latency: "low" }));
    await engine.ended(await engine.play(${source}));
    using session = open();
    console.log(session.device.sampleRate / session.device.getInteger(ALC.REFRESH));`;
    const period = async (env) => Number((await program(folder, code, { env })).stdout);
    below(await period({}), 300);
    near(left(await pulse.a.all()).filter(Boolean).length, RATE, RATE / 10);
    folder.write("home/.alsoftrc", "period_size = 2048\n");
    above(await period({ HOME: folder.at("home"), DENO_DIR: denoDir() }), 600);
    above(await period({ ALSOFT_CONF: folder.at("home/.alsoftrc") }), 600);
  },
);

function denoDir() {
  const { stdout } = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}

Deno.test("with no device, play fails with one message that points to --out", async () => {
  using folder = new Folder();
  const path = folder.wav(steady(0.5, 100));
  const { code, stdout, stderr } = await sonal(["play", path, path], { env: NO_DEVICE });
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /^sonal: No sound output device[^\n]*--out[^\n]*\n$/);
  const library = await program(
    folder,
    `await new SonicEngine().play(${
      JSON.stringify(asset(path))
    }).catch((e) => console.log(e.sonic.code));`,
    { env: NO_DEVICE },
  );
  assert.deepEqual(library, { code: 0, stdout: "device_unavailable\n", stderr: "" });
  assert.deepEqual(JSON.parse((await sonal(["devices", "--json"], { env: NO_DEVICE })).stdout), []);
});
