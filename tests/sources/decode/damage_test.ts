import * as fc from "npm:fast-check@^5.0.1";
import { SonicEngineError } from "../../../mod.ts";
import { memoryBytes } from "../../../src/sources/decode/bytes/byte_source.ts";
import { inspect } from "../../../src/sources/decode/inspect/inspect.ts";
import { above, assert, below, near, sameSamples } from "../../support/assert.ts";
import {
  asset,
  bytesOf,
  ffmpeg,
  Folder,
  memory,
  reference,
  references,
  stream,
  wav,
  words,
} from "../../support/files.ts";
import { sonal } from "../../support/process.ts";
import { join, left, noise, peak, RATE, rms, steady, tone } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const everyWay = (
  folder,
  data,
) => [asset(folder.write(crypto.randomUUID(), data)), memory(data), stream(data)];
const find = (data, text) => new TextDecoder("latin1").decode(data).indexOf(text);

function patched(data, offset, bytes) {
  const copy = data.slice();
  copy.set(bytes, offset);
  return copy;
}

Deno.test("files written to a pipe, with their sizes unset, play whole and with no warning", async () => {
  await using studio = new Studio();
  const input = noise(RATE, 1, 1);
  const path = studio.folder.wav(input);
  for (
    const args of [["wav"], ["wav", "-rf64", "always"], ["aiff"], ["au"], ["caf"], ["w64"], [
      "flac",
    ]]
  ) {
    for (const source of everyWay(studio.folder, ffmpeg("-i", path, "-f", ...args, "-"))) {
      sameSamples(left(await studio.playWhole(source)), input);
    }
  }
  assert.deepEqual(studio.warnings, []);
});

Deno.test("ADPCM from a pipe, with its size unset, ends where its data does", async () => {
  await using studio = new Studio();
  const path = studio.folder.wav(noise(RATE));
  for (const codec of ["adpcm_ms", "adpcm_ima_wav"]) {
    const data = ffmpeg("-i", path, "-c:a", codec, "-f", "wav", "-");
    const output = await studio.playWhole(stream(data), { stop_after_ms: 5000 });
    near(output.length / 2, RATE, 2048, codec);
  }
});

Deno.test("a declared length that is too short or too long neither cuts nor pads", async (t) => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = folder.wav(noise(3 * RATE));
  const big = (value) => words(value).reverse();
  const [riff, aiff, au, flac, mp3, m4a] = folder
    .encodeAll(input, [["a.wav"], ["a.aiff"], ["a.au"], ["a.flac"], ["a.mp3"], ["a.m4a"]])
    .map((path) => Deno.readFileSync(path));
  const cases = {
    "WAV of 0": patched(riff, find(riff, "data") + 4, words(0)),
    "WAV, short": patched(riff, find(riff, "data") + 4, words(20_000)),
    "WAV, long": patched(riff, find(riff, "data") + 4, words(9_000_000)),
    "AIFF, short": patched(aiff, find(aiff, "SSND") + 4, big(20_008)),
    "AU, short": patched(au, 8, big(20_000)),
    "FLAC, short": patched(flac, 22, big(10_000)),
    "FLAC, long": patched(flac, 22, big(900_000_000)),
    "MP3, short": patched(mp3, find(mp3, "Info") + 8, big(20)),
    "MP3, long": patched(mp3, find(mp3, "Info") + 8, big(90_000)),
    "M4A, short": patched(m4a, find(m4a, "mdhd") + 20, big(20_000)),
  };
  for (const [name, data] of Object.entries(cases)) {
    await t.step(name, async () => {
      for (const source of everyWay(folder, data)) {
        near(
          (await studio.playWhole(source)).length / 2,
          3 * RATE,
          name.startsWith("M") ? 2400 : 0,
          source.kind,
        );
      }
    });
  }
});

Deno.test("an MP3 with no length header plays whole, whatever its first frames suggest", async () => {
  await using studio = new Studio();
  const { folder } = studio;
  const [loud, silent] = [noise(RATE), steady(0, 30 * RATE)];
  const tags = join(
    bytesOf("APETAGEX"),
    new Uint8Array(noise(1000).buffer),
    bytesOf("TAG"),
    new Uint8Array(125),
  );
  for (const samples of [join(loud, silent, loud), join(silent, loud)]) {
    const path = folder.encode(folder.wav(samples), "a.mp3", "-q:a", "0", "-write_xing", "0");
    const expected = reference(path).length;
    for (const data of [Deno.readFileSync(path), join(Deno.readFileSync(path), tags)]) {
      for (const source of everyWay(folder, data)) {
        near(
          (await studio.playWhole(source)).length / 2,
          expected,
          1152,
          source.kind,
        );
      }
    }
  }
});

Deno.test("a truncated file plays what it has, and warns once", async (t) => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = folder.wav(noise(8 * RATE));
  const kinds = [
    ["a.wav"],
    ["a.aiff"],
    ["a.au"],
    ["a.caf"],
    ["a.w64"],
    ["a.flac"],
    ["a.ogg"],
    ["a.opus"],
    ["a.mp3"],
    ["a.m4a", "-movflags", "faststart"],
  ];
  const cut = folder.encodeAll(input, kinds).map((path, i) => {
    const whole = Deno.readFileSync(path);
    return folder.write(`cut-${kinds[i][0]}`, whole.subarray(0, Math.floor(whole.length * 0.6)));
  });
  const decoded = references(cut);
  for (const [i, [name]] of kinds.entries()) {
    await t.step(name, async () => {
      const data = Deno.readFileSync(cut[i]), expected = decoded[i].length;
      for (const source of everyWay(folder, data)) {
        const id = await studio.engine.play(source);
        near((await studio.rest()).length / 2, expected, 2400, source.kind);
        assert.equal(await studio.engine.ended(id), "completed");
        assert.match(studio.warnings.splice(0).join("|"), /^[^|]* is cut short[^|]*$/, source.kind);
      }
    });
  }
});

Deno.test("damage in the middle does not cost the rest of a file", async (t) => {
  await using studio = new Studio();
  const { folder } = studio;
  const input = folder.wav(noise(8 * RATE));
  for (const name of ["a.flac", "a.ogg", "a.opus", "a.mp3"]) {
    await t.step(name, async () => {
      const whole = Deno.readFileSync(folder.encode(input, name));
      const data = patched(
        whole,
        Math.floor(whole.length * 0.4),
        new Uint8Array(noise(700, 9).buffer),
      );
      for (const source of everyWay(folder, data).slice(0, 2)) {
        const output = left(await studio.playWhole(source));
        near(output.length / RATE, 7, 1.05, source.kind);
        above(rms(output.subarray(-RATE)), 0.1);
      }
    });
  }
});

Deno.test("decoders' own chatter stays out of the terminal", async () => {
  using folder = new Folder();
  const input = folder.wav(noise(3 * RATE));
  const paths = ["a.mp3", "a.aac"].map((name) => {
    const whole = Deno.readFileSync(folder.encode(input, name));
    return folder.write(
      name,
      patched(whole, 9000, new Uint8Array(noise(100).buffer)).subarray(0, -999),
    );
  });
  const play = (env) => sonal(["play", ...paths, "--out", folder.at("out.wav")], { env });
  const foreign = ({ stderr }) =>
    stderr.trimEnd().split("\n").filter((line) => !/^(sonal: "|Wrote |Rendered )/.test(line));
  assert.deepEqual(foreign(await play({})), []);
  above(foreign(await play({ SONAL_NATIVE_LOG: "1" })).length, 0);
});

function samples(folder) {
  const input = folder.wav(tone(440, 4800));
  const kinds = [
    ["a.wav"],
    ["a.aiff"],
    ["a.au"],
    ["a.caf"],
    ["a.w64"],
    ["a.flac"],
    ["a.ogg"],
    ["a.opus"],
    ["a.mp3"],
    ["a.m4a", "-movflags", "faststart"],
    ["a.aac"],
  ];
  return [
    wav(tone(440, 480)),
    ...folder.encodeAll(input, kinds.map((row) => [...row, "-fflags", "bitexact"]))
      .map((path) => Deno.readFileSync(path)),
  ];
}

/** A valid file with some of its header overwritten, and perhaps its end cut off. */
function mangled(files) {
  const edit = fc.tuple(
    fc.nat(160),
    fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom(words(0), words(2 ** 32 - 1), words(2 ** 31)),
    ),
  );
  return fc.tuple(
    fc.nat(files.length - 1),
    fc.array(edit, { maxLength: 4 }),
    fc.option(fc.nat(2000)),
  ).map(([index, edits, length]) =>
    edits.reduce((data, [offset, bytes]) => patched(data, offset, bytes), files[index]).subarray(
      0,
      length ?? undefined,
    )
  );
}

Deno.test("inspecting any bytes gives an answer, with its patches inside the file", async () => {
  using folder = new Folder();
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        { arbitrary: mangled(samples(folder)), weight: 9 },
        fc.uint8Array({ maxLength: 600 }),
      ),
      async (data) => {
        const found = await inspect(memoryBytes(data));
        if (typeof found === "string") {
          return assert.ok(
            ["empty", "text", "unknown"].includes(found),
          );
        }
        assert.ok(found.start >= 0 && found.start < data.length);
        assert.ok(!Number.isNaN(found.frames));
        for (const { offset } of found.patches ?? []) below(offset, data.length);
      },
    ),
    { seed: 5, numRuns: 5000 },
  );
});

Deno.test("a mangled file plays finite samples or is refused by name, and never crashes or hangs", async () => {
  await using studio = new Studio();
  await fc.assert(
    fc.asyncProperty(mangled(samples(studio.folder)), async (data) => {
      const error = await studio.engine.play(memory(data), { stop_after_ms: 300 }).then(
        () => null,
        (error) => error,
      );
      if (!error) return assert.ok(peak(await studio.rest()) <= 1);
      assert.ok(error instanceof SonicEngineError);
      assert.ok(["invalid_source", "unsupported_format"].includes(error.sonic.code), error.message);
      assert.match(error.message, /the data/);
    }),
    { seed: 6, numRuns: 400, endOnFailure: true },
  );
});
