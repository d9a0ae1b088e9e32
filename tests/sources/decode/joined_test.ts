import { above, assert, below, fails, near, sameSamples, sleep } from "../../support/assert.ts";
import {
  bytesOf,
  chunk,
  FAST_AAC,
  ffmpeg,
  Folder,
  memory,
  reference,
  stream,
  wav,
  words,
} from "../../support/files.ts";
import { sonal } from "../../support/process.ts";
import { BARE_MP3, encodedTone } from "../../support/radio.ts";
import { never } from "../../support/server.ts";
import {
  fitTone,
  frameNumbers,
  join,
  left,
  noise,
  numbered,
  pitchAt,
  RATE,
  rms,
  steady,
  tone,
} from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const seconds = (stereo) => stereo.length / 2 / RATE;

function declaring(file, size) {
  const changed = file.slice();
  changed.set(words(size), 4);
  changed.set(words(size), 40);
  return changed;
}

Deno.test("one WAV after another plays them all and no header, whatever length each declares", async (t) => {
  await using studio = new Studio();
  const sentences = [1, 2, 3].map((seed) => noise(9000 + 1001 * seed, seed));
  const HEADERS = {
    "the right one": (file) => file,
    "a chunk after the sound": (file) =>
      join(file, chunk("LIST", bytesOf("INFOISFT\x02\0\0\0a\0"))),
    "zero": (file) => declaring(file, 0),
    "all ones": (file) => declaring(file, 0xffff_ffff),
    "nearly 2 GB": (file) => declaring(file, 0x7fff_f000),
    "too much": (file) => declaring(file, 1_000_000),
    "too little": (file) => declaring(file, 4000),
  };
  for (const [name, declare] of Object.entries(HEADERS)) {
    await t.step(name, async () => {
      const data = join(...sentences.map((samples) => declare(wav(samples))));
      const file = studio.folder.write("joined.wav", data);
      Deno.utimeSync(file, 1, 1);
      for (const source of [stream(data, 997), stream(data, 1 << 20), memory(data), file]) {
        sameSamples(left(await studio.playWhole(source)), join(...sentences));
      }
      sameSamples(
        left(await studio.playWhole(file, { start_ms: 500 })).subarray(600),
        join(...sentences).subarray(24_600),
      );
    });
  }
});

Deno.test("a sound that is cut into many WAVs is resampled as one", async () => {
  await using studio = new Studio();
  const whole = tone(480, 24_000, { rate: 24_000 });
  const files = Array.from(
    { length: 10 },
    (_, i) => wav(whole.subarray(2400 * i, 2400 * (i + 1)), { rate: 24_000 }),
  );
  const output = left(await studio.playWhole(stream(join(...files))));
  assert.equal(output.length, RATE);
  above(fitTone(output.subarray(1000, -1000), 480).snr, 90);
});

Deno.test("a sentence can be played to its end before the next one comes", async () => {
  for (const size of [4 * 5000, 0]) {
    await using studio = new Studio();
    const source = ReadableStream.from((async function* () {
      yield declaring(wav(steady(0.5, 5000)), size);
      await never();
    })());
    const id = await studio.engine.play({ kind: "stream", stream: source });
    // All but what the graph looks ahead.
    assert.equal((await studio.backend.render(1024)).at(-1), 0.5);
    await studio.engine.stop(id);
  }
});

Deno.test("a change of rate and channels loses nothing, and a seek past it lands in the right place", async (t) => {
  const FORMATS = {
    wav: ["-f", "wav"],
    aiff: ["-f", "aiff"],
    flac: ["-f", "flac"],
    vorbis: ["-q:a", "8", "-f", "ogg"],
    mp3: BARE_MP3,
    aac: [...FAST_AAC, "-b:a", "192k", "-f", "adts"],
    "mpeg-ts": ["-c:a", "aac", ...FAST_AAC, "-b:a", "192k", "-f", "mpegts"],
  };
  const wide = (how) =>
    ffmpeg("-f", "lavfi", "-i", "aevalsrc=0.4*sin(2*PI*14000*t)|0:s=44100:d=2", ...how, "-");
  for (const [name, how] of Object.entries(FORMATS)) {
    await t.step(name, async () => {
      await using studio = new Studio();
      const data = join(
        encodedTone(400, 22, 22050, ...how),
        wide(how),
        encodedTone(1200, 2, 32000, ...how),
      );
      const file = studio.folder.write("joined", data);
      Deno.utimeSync(file, 1, 1);
      for (const source of [file, stream(data, 50_000)]) {
        const output = await studio.playWhole(source),
          middle = output.subarray(2 * 23 * RATE, 2 * 23.5 * RATE);
        near(seconds(output), 26, 0.3);
        near(rms(left(middle)), 0.283, 0.03);
        below(rms(middle.filter((_, i) => i % 2)), 0.01);
        near(pitchAt(output, 25), 1200, 2);
        for (const at of [10, 25]) {
          near(rms(output.subarray(2 * at * RATE, 2 * (at + 0.5) * RATE)), 0.283, 0.03);
        }
        if (source !== file) continue;
        const id = await studio.engine.play(file, { start_ms: 25_000 });
        near(pitchAt(await studio.render(0.3), 0.05), 1200, 2);
        await studio.engine.seek(id, 21_000);
        near(seconds(await studio.rest()), seconds(output) - 21, 0.06);
      }
    });
  }
});

Deno.test("a Mac's resource forks do not stop a bare MP3", async () => {
  using folder = new Folder();
  const mp3 = encodedTone(400, 1, 44100, "-id3v2_version", "0", "-f", "mp3");
  const tagless = folder.encode(folder.write("in.mp3", mp3), "lame.mp3", "-id3v2_version", "0");
  const fork = join(bytesOf("\0\x05\x16\x07\0\x02\0\0Mac OS X        "), new Uint8Array(4072));
  for (const name of ["._lame.mp3", "._", ".AppleDouble/in.mp3", "._in.mp3"]) {
    folder.write(name, fork);
  }
  const { code, stderr } = await sonal(["play", tagless, "in.mp3", "-", "--out", "out.wav"], {
    cwd: folder.path,
    input: mp3,
    // With no ffmpeg to fall back on.
    permissions: ["--allow-ffi", "--allow-read", "--allow-write"],
  });
  assert.equal(code, 0, stderr);
  near(seconds(reference(folder.at("out.wav"))), 3, 0.2);
});

Deno.test("a file that is still being written plays to its real end", async (t) => {
  const input = noise(3 * RATE), whole = wav(input), mp3 = encodedTone(400, 4, 48000, ...BARE_MP3);
  for (
    const [name, data] of Object.entries({
      wav: whole,
      "wav of no length": declaring(whole, 0),
      mp3,
    })
  ) {
    for (const held of [true, false]) {
      await t.step(`${name}, ${held ? "held open" : "opened for each write"}`, async () => {
        await using studio = new Studio();
        const expected = await studio.playWhole(memory(data));
        const path = studio.folder.at("growing"),
          cuts = [0, 0.7, 0.8, 0.9, 1].map((share) => Math.round(share * data.length) | 1);
        const file = held ? Deno.createSync(path) : null;
        const write = (i) =>
          Deno.writeFileSync(path, data.subarray(i && cuts[i], cuts[i + 1]), { append: true });
        write(0);
        await studio.engine.play(path);
        const output = studio.rest();
        for (let i = 1; i < 4; i++) await sleep(100).then(() => write(i));
        file?.close();
        // So that the wait for a writer that never says it is done need not be sat out.
        await sleep(200).then(() => Deno.utimeSync(path, 1, 1));
        sameSamples(await output, expected, 1e-6);
        assert.deepEqual(studio.warnings, []);
      });
    }
  }
});

Deno.test("ambisonics are refused by name", async () => {
  await using studio = new Studio();
  const { folder } = studio, input = folder.wav(noise(4 * RATE), { channels: 4 });
  const opus = (name, family) =>
    folder.encode(input, name, "-c:a", "libopus", "-mapping_family", family);
  const amb = Deno.readFileSync(folder.encode(input, "a.wav"));
  amb.set(words(0x11d3_0721), 48);
  for (const source of [opus("a.opus", "2"), opus("a.webm", "2"), memory(amb)]) {
    await fails(studio.engine.play(source), "unsupported_format", "ambisonic");
  }
  near(seconds(await studio.playWhole(opus("plain.opus", "255"))), 1, 0.01);
});

Deno.test("a media fragment names a part of a file", async () => {
  await using studio = new Studio();
  for (const length of [3, 25]) {
    const url = `file://${studio.folder.wav(numbered(length * RATE), { channels: 2 })}`;
    const numbers = frameNumbers(await studio.playWhole(`${url}#t=1,1.5`));
    assert.deepEqual([numbers[0], numbers.length], [RATE, RATE / 2]);
    assert.equal((await studio.playWhole(`${url}#t=,2`)).length, 4 * RATE);
    await fails(studio.engine.play(`${url}#t=2,1`), "invalid_source", "ends before it begins");
    await fails(studio.engine.play(`${url}#t=30`), "invalid_source", "holds no sound");
  }
});
