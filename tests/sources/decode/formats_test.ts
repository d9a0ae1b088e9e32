import { above, assert, below, near, sameSamples, until } from "../../support/assert.ts";
import {
  asset,
  bytesOf,
  chunk,
  FAST_AAC,
  ffmpeg,
  Folder,
  memory,
  processesNaming,
  references,
  stream,
  wav,
  words,
} from "../../support/files.ts";
import { sonal } from "../../support/process.ts";
import {
  correlation,
  fitTone,
  interleave,
  join,
  left,
  noise,
  peak,
  RATE,
  right,
  sampled,
  tone,
} from "../../support/signals.ts";
import { LENGTHS, Studio } from "../../support/studio.ts";

/** Stereo that is different at every moment, and that lossy codecs can follow. */
function sweep(seconds) {
  const side = (base) =>
    sampled(seconds * RATE, (i) => 0.4 * Math.sin(2 * Math.PI * (base + 20 * i / RATE) * i / RATE));
  return interleave(side(300), side(700));
}

/** The file's name, and what makes ffmpeg write it. */
const BUILT_IN = [
  ...["u8", "s16le", "s24le", "s32le", "f32le", "f64le", "alaw", "mulaw"].map((
    type,
  ) => [`${type}.wav`, "-c:a", `pcm_${type}`]),
  ["ima.wav", "-c:a", "adpcm_ima_wav"],
  ["ms.wav", "-c:a", "adpcm_ms"],
  ["rf64.wav", "-rf64", "always"],
  ["a.aiff"],
  ["float.aiff", "-c:a", "pcm_f32be"],
  ["a.au"],
  ["a.caf"],
  ["a.w64"],
  ["a.flac"],
  ["a.ogg"],
  ["a.opus"],
  ["a.mp3"],
  ["vbr.mp3", "-q:a", "4"],
  ["headerless.mp3", "-write_xing", "0"],
  ["a.mp2"],
];

const VIDEO = ["-f", "lavfi", "-i", "color=s=32x32:r=5", "-shortest"];
const THROUGH_FFMPEG = [
  ["AAC", "a.m4a"],
  ["AAC", "index-first.m4a", "-movflags", "faststart"],
  ["AAC", "a.aac"],
  ["ALAC", "alac.m4a", "-c:a", "alac"],
  ["Ogg FLAC", "flac.oga", "-c:a", "flac"],
  ["MP4", "video.mp4", ...VIDEO, "-c:v", "mpeg4"],
  ["WebM", "a.webm", "-c:a", "libopus"],
  ["Ogg video", "video.ogv", ...VIDEO],
  ["WavPack", "a.wv"],
];

Deno.test("every format plays as ffmpeg decodes it: from a misnamed file, from memory and from a pipe", async (t) => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = folder.wav(sweep(2), { channels: 2 });
  const rows = [...BUILT_IN, ...THROUGH_FFMPEG.map((row) => row.slice(1))];
  const paths = folder.encodeAll(input, rows), decoded = references(paths);
  for (const [i, [name]] of rows.entries()) {
    await t.step(name, async () => {
      const [expected, data] = [decoded[i], Deno.readFileSync(paths[i])];
      for (const source of [asset(folder.write(`${name}.TXT`, data)), memory(data), stream(data)]) {
        const output = await studio.playWhole(source);
        near(output.length / 2, expected.length / 2, 1024, `the length of the ${source.kind}`);
        above(correlation(output, expected), 0.999, `the match of the ${source.kind}`);
      }
      assert.deepEqual(studio.warnings.splice(0), []);
    });
  }
});

Deno.test("the built-in formats need no ffmpeg, and the others are named in the advice to install it", async () => {
  using folder = new Folder();
  const input = folder.wav(sweep(0.5), { channels: 2 });
  const play = (paths) =>
    sonal(["play", ...paths, "--out", folder.at("out.wav")], { env: { PATH: folder.path } });
  const built = await play(folder.encodeAll(input, BUILT_IN));
  assert.match(built.stderr, /^(Rendered.*\n)*Wrote [^\n]*\n$/);

  const { code, stderr } = await play(
    folder.encodeAll(input, THROUGH_FFMPEG.map((row) => row.slice(1))),
  );
  assert.equal(code, 1);
  const lines = stderr.trimEnd().split("\n");
  assert.equal(lines.length, THROUGH_FFMPEG.length);
  THROUGH_FFMPEG.forEach(([format, name], i) =>
    assert.match(lines[i], new RegExp(`${name}" is .*${format}.*needs ffmpeg.*install ffmpeg`))
  );
});

Deno.test("big-endian RIFX, and FLAC behind an ID3 tag, play exactly", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = noise(4800, 1, 1);
  const big = (...values) => words(...values.reverse()).reverse();
  const data = new Uint8Array(Int16Array.from(input.toReversed(), (x) => x * 32768).buffer)
    .reverse();
  const rifx = join(
    bytesOf("RIFX"),
    big(36 + data.length),
    bytesOf("WAVEfmt "),
    big(16, 0x1_0001, RATE, 2 * RATE, 0x2_0010),
    bytesOf("data"),
    big(data.length),
    data,
  );
  const flac = Deno.readFileSync(folder.encode(folder.wav(input), "a.flac"));
  const tagged = join(bytesOf("ID3\x03\0\0\0\0\x01\0"), new Uint8Array(128), flac);
  for (const bytes of [rifx, tagged]) {
    for (const source of [asset(folder.write("a", bytes)), memory(bytes), stream(bytes)]) {
      sameSamples(left(await studio.playWhole(source)), input);
    }
  }
});

Deno.test("seeking in a long file lands on the frame that decoding from the start gives", async (t) => {
  await using studio = new Studio();
  const input = studio.folder.wav(sweep(LENGTHS.streamed), { channels: 2 });
  const kinds = [
    ["a.flac"],
    ["a.ogg"],
    ["a.opus"],
    ["a.mp3"],
    ["headerless.mp3", "-write_xing", "0"],
    ["ima.wav", "-c:a", "adpcm_ima_wav"],
    ["a.m4a", ...FAST_AAC],
    ["alac.m4a", "-c:a", "alac"],
    ["a.aac", ...FAST_AAC],
    ["flac.oga", "-c:a", "flac"],
  ];
  studio.folder.encodeAll(input, kinds);
  for (const [name] of kinds) {
    await t.step(name, async () => {
      const source = asset(studio.folder.at(name));
      await studio.engine.stop_all();
      await studio.rest();
      const whole = await studio.playWhole(source);
      const id = await studio.engine.play(source);
      for (const ms of [17_123, 1234, 0, 20_500]) {
        await studio.render(0.05);
        await studio.engine.seek(id, ms);
        const output = (await studio.render(0.3)).subarray(2 * 480);
        above(
          correlation(output, whole.subarray(2 * (48 * ms + 480))),
          0.9995,
          `the match at ${ms} ms`,
        );
      }
      await studio.engine.seek(id, 60_000);
      await studio.rest();
      assert.equal(await studio.engine.ended(id), "completed");
      assert.deepEqual(studio.warnings.splice(0), []);
    });
  }
});

const HALF = Math.SQRT1_2;
const PLACES = {
  FL: [1, 0],
  FR: [0, 1],
  FC: [HALF, HALF],
  LFE: [0, 0],
  BL: [HALF, 0],
  BR: [0, HALF],
  SL: [HALF, 0],
  SR: [0, HALF],
  BC: [0.5, 0.5],
};
const LAYOUTS = {
  "2.1": ["FL FR LFE", "wav", "flac", "aiff", "caf"],
  "3.0": ["FL FR FC", "wav", "flac", "aiff", "caf", "ogg", "opus", "m4a"],
  "quad": ["FL FR BL BR", "wav", "flac", "aiff", "caf", "ogg", "opus"],
  "4.0": ["FL FR FC BC", "wav", "flac", "caf", "m4a"],
  "5.0": ["FL FR FC BL BR", "wav", "flac", "aiff", "ogg", "opus"],
  "5.1": [
    "FL FR FC LFE BL BR",
    "wav",
    "w64",
    "au",
    "flac",
    "aiff",
    "caf",
    "ogg",
    "opus",
    "m4a",
    "ac3",
  ],
  "6.1": ["FL FR FC LFE BC SL SR", "wav", "flac", "aiff", "caf", "opus"],
  "7.1": ["FL FR FC LFE BL BR SL SR", "wav", "flac", "aiff", "caf", "ogg", "opus"],
};

Deno.test("surround folds down with each channel in its place, in each format's own order", async (t) => {
  await using studio = new Studio();
  for (const [layout, [speakers, ...extensions]] of Object.entries(LAYOUTS)) {
    const channels = speakers.split(" ").map((speaker, i) => ({
      speaker,
      hertz: speaker === "LFE" ? 60 : 300 + 200 * i,
    }));
    const raw = studio.folder.write(
      "raw",
      new Uint8Array(
        interleave(...channels.map(({ hertz }) => tone(hertz, RATE, { level: 0.1 }))).buffer,
      ),
    );
    const pathOf = (extension) => studio.folder.at(`${layout}.${extension}`);
    const outputs = extensions.flatMap((extension) => [
      // Left to itself, ffmpeg 5.1 encodes 5.0 and 6.1 Opus with its channels mixed up.
      ...extension === "opus" ? ["-mapping_family", "1"] : [],
      pathOf(extension),
    ]);
    ffmpeg("-f", "f32le", "-ar", String(RATE), "-channel_layout", layout, "-i", raw, ...outputs);
    for (const extension of extensions) {
      await t.step(`${layout} in ${extension}`, async () => {
        const path = pathOf(extension);
        const output = (await studio.playWhole(asset(path))).subarray(RATE / 2, 1.5 * RATE);
        for (const { speaker, hertz } of channels) {
          [left(output), right(output)].forEach((side, i) =>
            near(
              fitTone(side, hertz).level / 0.1,
              PLACES[speaker][i],
              0.08,
              `${speaker} on side ${i}`,
            )
          );
        }
      });
    }
  }
});

Deno.test("joined Ogg and MP3 files play every part, even of another rate, and can seek", async (t) => {
  await using studio = new Studio();
  const { folder } = studio;
  const parts = [[400, 12, RATE, 1], [600, 1, 22050, 2], [800, 12, RATE, 1]];
  const kinds = [["a.ogg"], ["same-serial.ogg", "-fflags", "bitexact"], ["a.opus"], ["a.mp3"]];
  const encoded = parts.map(([hertz, seconds, rate, channels]) =>
    folder.encodeAll(
      folder.wav(tone(hertz, seconds * rate, { rate, phase: 0 }), { rate }),
      kinds.map((row) => [...row, "-ac", String(channels)]),
    ).map((path) => Deno.readFileSync(path))
  );
  for (const [i, [name]] of kinds.entries()) {
    await t.step(name, async () => {
      const data = join(...encoded.map((files) => files[i]));
      const file = asset(folder.write("joined", data));
      const pitchAt = (output, seconds) =>
        parts.find(([hertz]) =>
          fitTone(output.subarray(seconds * RATE, (seconds + 0.25) * RATE), hertz).snr > 20
        )?.[0];
      for (const source of [file, memory(data), stream(data)]) {
        const output = left(await studio.playWhole(source));
        near(output.length, 25 * RATE, 48, `the length of the ${source.kind}`);
        assert.deepEqual([6, 12.5, 24].map((seconds) => pitchAt(output, seconds)), [400, 600, 800]);
      }
      const id = await studio.engine.play(file);
      for (const [ms, hertz] of [[20_000, 800], [12_100, 600], [3000, 400]]) {
        await studio.engine.seek(id, ms);
        assert.equal(pitchAt(left(await studio.render(0.5)), 0.25), hertz);
      }
      near((await studio.rest()).length / 2, 21.5 * RATE, 48);
      assert.deepEqual(studio.warnings.splice(0), []);
    });
  }
});

Deno.test("title and artist come from each format's tags", async () => {
  await using studio = new Studio();
  const input = studio.folder.wav(tone(440, 9600));
  const names = ["a.wav", "a.flac", "a.ogg", "a.opus", "a.mp3", "a.m4a", "a.oga"];
  const tags = ["-metadata", "title=Déjà 雨", "-metadata", "artist=A: B"];
  studio.folder.encodeAll(input, names.map((name) => [name, ...tags]));
  for (const name of names) {
    const path = studio.folder.at(name);
    const { title, artist } = await studio.state(await studio.engine.play(asset(path)));
    assert.deepEqual([name, title, artist], [name, "Déjà 雨", "A: B"]);
  }
});

Deno.test("NaN, infinite and wild samples do not poison the mix", async () => {
  await using studio = new Studio();
  const good = tone(440, 44100, { rate: 44100 });
  const bad = new Float32Array(44100);
  bad.set([NaN, Infinity, -Infinity], 1000);
  const alone = await studio.playWhole(studio.source(good, { rate: 44100 }));
  await studio.engine.play(studio.source(bad, { rate: 44100 }));
  await studio.engine.play({
    kind: "pcm",
    stream: ReadableStream.from([bad]),
    sample_rate: RATE,
    channels: 1,
  }, { position: [1, 0, 0] });
  sameSamples(await studio.playWhole(studio.source(good, { rate: 44100 })), alone);

  bad[500] = 1e30;
  await studio.engine.play(studio.source(bad, { rate: 44100 }));
  const output = await studio.playWhole(studio.source(good, { rate: 44100 }));
  assert.ok(peak(output) <= 1);
  sameSamples(output.subarray(1.5 * RATE), alone.subarray(1.5 * RATE));
});

Deno.test("chunks after a WAV's samples are not played", async () => {
  await using studio = new Studio();
  const input = noise(4801);
  const picture = chunk("id3 ", new Uint8Array(noise(5000).buffer));
  for (const after of [[picture], [new Uint8Array(5000)], [bytesOf("ID3"), picture]]) {
    const data = wav(input, { after, before: [chunk("junk", new Uint8Array(70_001))] });
    for (const source of [memory(data), stream(data)]) {
      sameSamples(left(await studio.playWhole(source)), input);
    }
  }
});

Deno.test("no ffmpeg outlives its playback, however that ends", async () => {
  await using studio = new Studio();
  const { engine, folder } = studio;
  const source = asset(folder.encode(folder.wav(noise(60 * RATE)), "long.m4a", "-c:a", "alac"));
  const running = () => processesNaming(folder.path).length;
  const id = await engine.play(source);
  for (const ms of [30_000, 40_000, 500]) await engine.seek(id, ms);
  await studio.render(0.2);
  assert.equal(running(), 1);
  await engine.stop(id);
  await studio.render(0.1);
  await until(() => running() === 0);
  await engine.play(source);
  const opening = engine.play(source);
  await engine.dispose();
  await opening;
  below(running(), 1);
});
