import { pathToFileURL } from "node:url";
import {
  above,
  assert,
  below,
  fails,
  near,
  sameSamples,
  sleep,
  until,
} from "../../support/assert.ts";
import { asset, ffmpeg, memory, reference, stream, wav } from "../../support/files.ts";
import { sonal } from "../../support/process.ts";
import { never, ranged, Server } from "../../support/server.ts";
import {
  correlation,
  fitTone,
  frameNumbers,
  interleave,
  left,
  noise,
  numbered,
  RATE,
  steady,
  tone,
} from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const NAMES = [
  "a b #1 100% ?.WAV",
  "%20.wav",
  "12:30 take.wav",
  "-i",
  "--volume.wav",
  "concat:a|b",
  "pipe:0",
  "http:x",
  "дождь 雨 🌧.Flac",
  "C:\\x.wav",
  "a\nb",
];

Deno.test("awkward names are just names, to libsndfile, to ffmpeg and on the command line", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = noise(4800, 1, 1);
  const plain = folder.wav(input);
  for (const original of [plain, folder.encode(plain, "a.m4a", "-c:a", "alac")]) {
    for (const name of NAMES) {
      const path = folder.write(name, Deno.readFileSync(original));
      sameSamples(left(await studio.playWhole(asset(pathToFileURL(path).href))), input);
    }
    const { code, stderr } = await sonal(["play", ...NAMES, "--out", "out.wav"], {
      cwd: folder.path,
    });
    assert.equal(code, 0, stderr);
    assert.equal(reference(folder.at("out.wav")).length, 2 * 4800 * NAMES.length);
  }
  const deep = folder.write(`${"long-name-".repeat(20)}/`.repeat(6) + "a.wav", wav(input));
  sameSamples(left(await studio.playWhole(asset(deep))), input);
});

Deno.test("a playlist disguised as audio makes ffmpeg open nothing else", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const secret = folder.encode(folder.wav(tone(440, RATE)), "secret.aac");
  await using server = new Server(() => new Response(Deno.readFileSync(secret)));
  const hls = (target) =>
    `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\n${target}\n#EXT-X-ENDLIST\n`;
  for (
    const text of [hls(secret), hls(server.url("a.aac")), "ffconcat version 1.0\nfile secret.aac\n"]
  ) {
    // The control character gets it past the check for text, so that ffmpeg is the one to refuse it.
    for (const content of [text, text.replace("\n", "\n#\x01\n")]) {
      for (const name of ["song.m4a", "song.m3u8"]) {
        await fails(studio.engine.play(asset(folder.write(name, content))), "unsupported_format");
      }
      await fails(
        studio.engine.play(memory(new TextEncoder().encode(content))),
        "unsupported_format",
      );
    }
  }
  assert.deepEqual(server.requests, []);
});

Deno.test("a named pipe plays as a stream, which cannot seek", async () => {
  await using studio = new Studio();
  const input = noise(RATE);
  const pipe = studio.folder.at("pipe");
  new Deno.Command("mkfifo", { args: [pipe] }).outputSync();
  const writing = Deno.writeFile(pipe, wav(input));
  const id = await studio.engine.play(asset(pipe), { start_ms: 500 });
  await fails(studio.engine.seek(id, 0), "seek_unsupported");
  sameSamples(left(await studio.rest()), input.subarray(RATE / 2));
  await writing;
});

Deno.test("pcm takes chunks of any size, even from one reused array", async () => {
  await using studio = new Studio();
  const input = noise(2 * 5000);
  async function* chunks() {
    const reused = new Float32Array(333);
    for (let at = 0; at < input.length; at += reused.length) {
      const part = input.subarray(at, at + reused.length);
      reused.set(part);
      yield reused.subarray(0, part.length);
    }
  }
  sameSamples(
    await studio.playWhole({ kind: "pcm", stream: chunks(), sample_rate: RATE, channels: 2 }),
    input,
  );
});

Deno.test("an endless pcm or byte stream is pulled only as it plays, and cancelled at the end", async () => {
  await using studio = new Studio();
  const header = wav(new Float32Array(0));
  for (const kind of ["pcm", "stream"]) {
    let frames = 0, cancelled = false;
    const endless = new ReadableStream({
      start: (controller) => kind === "stream" && controller.enqueue(header),
      pull(controller) {
        frames += 480;
        controller.enqueue(
          kind === "pcm" ? steady(0.5, 480) : new Uint8Array(steady(0.5, 480).buffer),
        );
      },
      cancel: () => void (cancelled = true),
    });
    const id = await studio.engine.play({
      kind,
      stream: endless,
      ...kind === "pcm" && { sample_rate: RATE, channels: 1 },
    });
    sameSamples(await studio.render(10), steady(0.5, 20 * RATE));
    await sleep(100);
    below(frames / RATE, kind === "pcm" ? 11 : 15);
    assert.equal((await studio.state(id)).duration_ms, null);
    await studio.engine.stop(id);
    await studio.rest();
    await until(() => cancelled);
  }
});

Deno.test("a decoder that is woken before its bytes have come does not take that for the end", async () => {
  await using studio = new Studio();
  const input = noise(RATE, 1, 1);
  const bytes = wav(input);
  // On a busy machine, the wake-up for one chunk can land in the wait for the next.
  const { notify } = Atomics;
  let wakeAgain = () => {};
  Atomics.notify = (...args) => (wakeAgain = () => notify(...args))();
  async function* slowly() {
    for (let at = 0; at < bytes.length; at += 8192) {
      await sleep(2);
      wakeAgain();
      await sleep(2);
      yield bytes.slice(at, at + 8192);
    }
  }
  try {
    const played = await studio.playWhole({
      kind: "stream",
      stream: ReadableStream.from(slowly()),
    });
    sameSamples(left(played), input);
  } finally {
    Atomics.notify = notify;
  }
});

Deno.test("offline, pcm can be fed in step with rendering, and stop frees a render that waits", async () => {
  await using studio = new Studio();
  let producer;
  const live = new ReadableStream({ start: (controller) => void (producer = controller) });
  const id = await studio.engine.play({
    kind: "pcm",
    stream: live,
    sample_rate: RATE,
    channels: 1,
  });
  for (const level of [0.25, 0.5]) {
    producer.enqueue(steady(level, 4800));
    sameSamples(await studio.render(0.1), steady(level, 9600));
  }
  const waiting = studio.render(0.1);
  await sleep(20);
  await studio.engine.stop(id);
  await waiting;
  assert.equal(await studio.engine.ended(id), "stopped");
});

Deno.test("a stream that fails plays what it gave, then ends with the cause", async () => {
  await using studio = new Studio();
  async function* failing(first) {
    yield first;
    throw new Error("the tape snapped");
  }
  const sources = [
    { kind: "pcm", stream: failing(steady(0.5, RATE)), sample_rate: RATE, channels: 1 },
    { kind: "stream", stream: failing(wav(steady(0.5, 2 * RATE)).subarray(0, 44 + 4 * RATE)) },
  ];
  for (const source of sources) {
    const id = await studio.engine.play(source);
    assert.equal((await studio.rest()).length, 2 * RATE);
    assert.equal(await studio.engine.ended(id), "error");
    assert.match((await studio.state(id)).error.message, /the tape snapped/);
  }
});

Deno.test("a download starts before it has ended, with range requests or without", async (t) => {
  await using studio = new Studio();
  const input = studio.folder.wav(interleave(noise(40 * RATE, 1), tone(440, 40 * RATE)), {
    channels: 2,
  });
  for (
    const [name, ...args] of [["a.wav"], ["a.flac"], ["a.mp3"], ["a.ogg"], ["a.opus"], [
      "a.m4a",
      "-aac_coder",
      "fast",
      "-movflags",
      "faststart",
    ]]
  ) {
    const path = studio.folder.encode(input, name, ...args);
    const data = Deno.readFileSync(path);
    const expected = reference(path, "-t", "1");
    // The middle of the file never comes.
    const withHole = async function* (from) {
      yield data.slice(from, from < data.length / 2 ? data.length >> 1 : undefined);
      if (from < data.length / 2) await never();
    };
    for (const ranges of [true, false]) {
      await t.step(`${name}, ${ranges ? "ranges" : "no ranges"}`, async () => {
        await using server = new Server((request, body) =>
          ranges
            ? ranged(request, data, (from) => body(withHole(from)))
            : new Response(body(withHole(0)))
        );
        await studio.engine.play(asset(server.url()), { stop_after_ms: 1010 });
        above(correlation(await studio.rest(), expected), 0.99);
      });
    }
  }
});

Deno.test("a download seeks by range requests; without them it cannot seek, but it can loop", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const data = wav(numbered(30 * RATE), { channels: 2 });
  await using server = new Server((request) =>
    request.url.endsWith("plain") ? new Response(data) : ranged(request, data)
  );
  const id = await engine.play(asset(server.url()));
  await engine.seek(id, 25_000);
  assert.equal(frameNumbers(await studio.render(0.1))[0], 25 * RATE);
  assert.ok(server.requests.some((range) => Number(/\d+/.exec(range)) > data.length * 0.8));
  await engine.stop(id);
  await studio.rest();

  const plain = await engine.play(asset(server.url("plain")), { loop: true });
  await fails(engine.seek(plain, 1000), "seek_unsupported");
  assert.equal(frameNumbers(await studio.render(35)).at(-1), 5 * RATE - 1);
  await engine.stop(plain);
  await studio.rest();

  const m4a = Deno.readFileSync(folder.encode(folder.wav(tone(440, 2 * RATE)), "index-last.m4a"));
  await using other = new Server((request) =>
    request.url.endsWith("plain") ? new Response(m4a) : ranged(request, m4a)
  );
  for (const path of ["ranges", "plain"]) {
    near((await studio.playWhole(asset(other.url(path)))).length / 2, 2 * RATE, 1024);
  }
});

Deno.test("an endless radio stream plays, joined in mid-frame or as chained Ogg, and is read only as needed", async (t) => {
  await using studio = new Studio();
  const input = studio.folder.wav(tone(480, 2 * RATE));
  for (
    const [format, skip, ...args] of [
      ["mp3", 777, "-write_xing", "0", "-id3v2_version", "0"],
      ["adts", 777],
      ["ogg", 0],
      ["opus", 0],
    ]
  ) {
    await t.step(format, async () => {
      const song = ffmpeg("-i", input, ...args, "-f", format, "-");
      let sent = 0;
      await using server = new Server((_, body) =>
        new Response(body((function* () {
          for (yield song.slice(skip);; sent += song.length) yield song.slice();
        })()))
      );
      const id = await studio.engine.play(asset(server.url()));
      const output = left(await studio.render(21));
      above(fitTone(output.subarray(20.9 * RATE), 480).snr, 15);
      const { duration_ms, live, status } = await studio.state(id);
      assert.deepEqual([duration_ms, live, status], [null, true, "playing"]);
      // What the sockets hold, and no more.
      await until(async () => sent === (await sleep(200), sent));
      below(sent, 64 << 20);
      await studio.engine.stop(id);
      await studio.rest();
    });
  }
});

Deno.test("a dropped connection is taken up again where it broke", async () => {
  await using studio = new Studio();
  const input = noise(5 * RATE);
  const data = wav(input);
  await using server = new Server((request, body) =>
    ranged(request, data, (from) =>
      body((async function* () {
        yield data.slice(from, from + 400_000);
        if (from + 400_000 < data.length) throw await sleep(50);
      })()))
  );
  sameSamples(left(await studio.playWhole(asset(server.url()))), input);
});

Deno.test("a server's failures are named: a status, no answer, a stall, a page of text", async () => {
  await using studio = new Studio({ network_timeout_ms: 1000 });
  const { engine } = studio;
  const hold = Promise.withResolvers();
  await using server = new Server((request, body) => {
    const path = new URL(request.url).pathname;
    if (path === "/silent") return hold.promise;
    if (path === "/page") return new Response("<html>Sign in</html>");
    if (path !== "/stalls") return new Response("no", { status: 404 });
    return new Response(body((async function* () {
      yield wav(steady(0.5, 9 * RATE)).slice(0, 44 + 4 * RATE);
      await never();
    })()));
  });
  const error = await fails(
    engine.play(asset(server.url("gone").replace("//", "//me:hunter2@"))),
    "invalid_source",
    "404",
    "/gone",
  );
  assert.ok(!error.message.includes("hunter2"));
  await fails(engine.play(asset(server.url("page"))), "unsupported_format", "text");
  await fails(engine.play(asset(server.url("silent"))), "invalid_source", "nothing came for 1 s");
  hold.resolve(new Response());
  const id = await engine.play(asset(server.url("stalls")));
  assert.equal((await studio.rest()).length, 2 * RATE);
  assert.match((await studio.state(id)).error.message, /nothing came for 1 s/);
});

/** Installs a decoder for files that begin with `magic`. It gives `frames` of one level. */
function install(
  studio,
  priority,
  { magic = "RIFF", level, frames = 4800, method = "open_path", extra = "" },
) {
  const head = method === "open_path" ? "Deno.readFileSync(input)" : "input";
  const code = `export default { ${method}(input) {
    if (!new TextDecoder().decode(${head}).startsWith("${magic}")) return null;
    let at = 0;
    return {
      sample_rate: ${RATE}, channels: 1,
      decode(into) { const count = Math.min(into.length, ${frames} - at); into.fill(${level}, 0, count); at += count; return count; },
      rewind() { at = 0; },
      close() { Deno.writeTextFileSync("${studio.folder.at("closed")}", "x", { append: true }); },
      ${extra}
    };
  } };`;
  return studio.engine.install_decoder(
    priority,
    pathToFileURL(studio.folder.write(`${crypto.randomUUID()}.ts`, code)),
  );
}

Deno.test("users' decoders go before or after the built-in ones by priority, and can be replaced", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const [known, own] = [memory(wav(steady(0.125, 100))), asset(folder.write("a.own", "OWN!"))];
  const level = async (source) => (await studio.playWhole(source))[0];
  await install(studio, 1, { level: 0.25, method: "open_memory" });
  await install(studio, 2, { level: 0.375, magic: "OWN" });
  assert.deepEqual([await level(known), await level(own)], [0.125, 0.375]);
  await install(studio, -1, { level: 0.5, method: "open_memory" });
  assert.equal(await level(known), 0.5);
  await install(studio, -1, { level: 0.625, magic: "OWN", method: "open_memory" });
  assert.deepEqual([await level(known), await level(own)], [0.125, 0.625]);
  assert.deepEqual([
    await engine.remove_decoder(-1),
    await engine.remove_decoder(-1),
    await level(own),
  ], [true, false, 0.375]);
  await until(() => Deno.readTextFileSync(folder.at("closed")) === "xxxx");
  await fails(
    engine.install_decoder(3, pathToFileURL(folder.write("bare.ts", "export const a = 1;"))),
    "invalid_params",
    "default export",
  );
  await fails(
    engine.install_decoder(3, pathToFileURL(folder.at("missing.ts"))),
    "invalid_params",
    "missing.ts",
  );
});

Deno.test("rewind is enough to loop and seek, and removing a decoder leaves its sounds playing", async () => {
  await using studio = new Studio();
  await install(studio, 1, { magic: "OWN", level: 0.5, frames: 3 * RATE });
  const source = asset(studio.folder.write("a", "OWN"));
  const id = await studio.engine.play(source, { loop: true });
  await studio.engine.remove_decoder(1);
  sameSamples(await studio.render(7), steady(0.5, 14 * RATE));
  await studio.engine.seek(id, 1500);
  assert.equal((await studio.render(0.5)).at(-1), 0.5);
  assert.equal((await studio.state(id)).position_ms, 2000);
  await fails(studio.engine.play(source), "unsupported_format");
});

Deno.test("a decoder that throws or lies ends only its own playback", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const faults = { THROWS: 'throw new Error("bad block")', LIES: "return 1e9" };
  for (const [index, [magic, fault]] of Object.entries(faults).entries()) {
    const extra = `decode(into) { if (at++ > 2) { ${fault} } return into.fill(0).length; },`;
    await install(studio, index + 1, { magic, extra });
    await engine.play(asset(folder.write(magic, magic)));
  }
  await install(studio, 5, { magic: "WIDE", extra: "channels: 0.5," });
  await fails(
    engine.play(asset(folder.write("wide", "WIDE"))),
    "unsupported_format",
    "0.5 channels",
  );
  await engine.install_decoder(
    -1,
    `data:text/javascript,export default { open_path() { throw new Error("cannot open"); } }`,
  );

  const input = noise(2 * RATE);
  sameSamples(left(await studio.playWhole(studio.source(input))), input);
  assert.deepEqual(studio.endings.map(({ reason }) => reason), ["error", "error", "completed"]);
  assert.match(studio.endings[0].error.message, /decoder .* failed on .*THROWS.*bad block/);
  assert.match(studio.warnings[0], /cannot open/);
  await fails(engine.play(stream(new TextEncoder().encode("THROWS"))), "unsupported_format");
});

for (const stuck of ["open", "decode", "close"]) {
  Deno.test(`a user's decoder that is stuck in ${stuck} does not hold up dispose`, async () => {
    await using studio = new Studio();
    const { engine, folder } = studio;
    const module = folder.write(
      "stuck.ts",
      `export const calls = [];
      const step = (name, result) => (calls.push(name), name === "${stuck}" ? new Promise(() => {}) : result);
      const sound = { sample_rate: 48000, channels: 1, seek() {}, decode: () => step("decode", 4800), close: () => step("close") };
      export default { open_path: () => step("open", sound) };`,
    );
    const { calls } = await import(`file://${module}`);
    await engine.install_decoder(-1, `file://${module}`);
    const options = { loop: true, loop_crossfade_ms: 50 };
    const playing = engine.play(asset(module), options).catch(() => {});
    await (stuck === "close" ? playing : until(() => calls.includes(stuck)));
    await engine.dispose();
    assert.equal(calls.at(-1), stuck === "open" ? "open" : "close");
  });
}
