import * as fc from "npm:fast-check@^5.0.1";
import { memoryBytes } from "../../../src/sources/decode/bytes/byte_source.ts";
import { FfmpegLog } from "../../../src/sources/decode/ffmpeg/ffmpeg_log.ts";
import { appleLayout } from "../../../src/sources/decode/inspect/apple_layout.ts";
import { encodeUnsigned, id3Length, unsigned } from "../../../src/sources/decode/inspect/binary.ts";
import { CONTAINERS, readChunks } from "../../../src/sources/decode/inspect/chunks.ts";
import { inspect } from "../../../src/sources/decode/inspect/inspect.ts";
import { findFrames } from "../../../src/sources/decode/inspect/mpeg_frames.ts";
import { OggLink } from "../../../src/sources/decode/inspect/ogg_pages.ts";
import {
  detailsOfTags,
  parseVorbisComment,
} from "../../../src/sources/decode/inspect/vorbis_comment.ts";
import { locate } from "../../../src/sources/decode/locate.ts";
import { present } from "../../../src/sources/decode/sndfile/view.ts";
import { assert, near } from "../../support/assert.ts";
import { bytesOf, chunk, ffmpeg, Folder, wav, words } from "../../support/files.ts";
import { join, noise } from "../../support/signals.ts";

const check = (property, numRuns = 500) => fc.assert(property, { seed: 7, numRuns });
const utf8 = (text) => new TextEncoder().encode(text);

Deno.test("integers of any width and byte order read back", () =>
  check(
    fc.property(
      fc.integer({ min: 1, max: 8 }),
      fc.maxSafeNat(),
      fc.constantFrom("big", "little"),
      (width, value, order) => {
        assert.equal(
          unsigned(encodeUnsigned(value, width, order), 0, width, order),
          value % 256 ** width,
        );
      },
    ),
  ));

Deno.test("an ID3 tag's length is read from its seven-bit bytes", () =>
  check(fc.property(fc.nat(2 ** 28 - 1), (size) => {
    const header = join(
      bytesOf("ID3\x04\0\0"),
      Uint8Array.from([21, 14, 7, 0], (shift) => size >> shift & 127),
    );
    assert.equal(id3Length(header, 0), size + 10);
  })));

Deno.test("a WAV's samples are found behind any chunks", () =>
  check(
    fc.asyncProperty(
      fc.array(fc.uint8Array({ maxLength: 40 })),
      fc.nat(50),
      async (bodies, frames) => {
        const data = wav(noise(frames), { before: bodies.map((body) => chunk("junk", body)) });
        const { samples } = await readChunks(memoryBytes(data), 0, CONTAINERS.get("RIFF"));
        assert.deepEqual(samples, { offset: data.length - 4 * frames, size: 4 * frames });
      },
    ),
  ));

Deno.test("Vorbis comments read back, and any bytes give a valid loop or none", async () => {
  const field = (text) => join(words(utf8(text).length), utf8(text));
  await check(
    fc.property(
      fc.string({ unit: "grapheme" }),
      fc.nat(),
      fc.integer({ min: 1 }),
      fc.array(fc.stringMatching(/^x\w*=.*$/)),
      (title, start, length, others) => {
        const fields = [...others, `Title=${title}`, `loopstart=${start}`, `LOOPLENGTH= ${length}`];
        const details = detailsOfTags(
          parseVorbisComment(join(field("vendor"), words(fields.length), ...fields.map(field))),
        );
        assert.deepEqual([details.title, details.loop], [title, { start, end: start + length }]);
      },
    ),
  );
  await check(fc.property(fc.uint8Array(), fc.string(), (bytes, text) => {
    const { loop } = detailsOfTags(parseVorbisComment(bytes).set("LOOPSTART", text));
    assert.ok(loop === null || Number.isSafeInteger(loop.start) && loop.start >= 0);
  }));
});

Deno.test("an Apple channel layout is read from its labels, and any bytes give speakers or nothing", async () => {
  const big = (value) => encodeUnsigned(value, 4, "big");
  const speakers = { 1: "L", 2: "R", 3: "C", 4: "-", 5: "l", 6: "r", 9: "c" };
  await check(fc.property(fc.array(fc.constantFrom(1, 2, 3, 4, 5, 6, 9)), (labels) => {
    const data = join(
      big(0),
      big(0),
      big(labels.length),
      ...labels.map((label) => join(big(label), new Uint8Array(16))),
    );
    assert.equal(appleLayout(data), labels.map((label) => speakers[label]).join(""));
  }));
  await check(
    fc.property(fc.uint8Array(), (bytes) => assert.match(appleLayout(bytes) ?? "", /^[LRClrc-]*$/)),
  );
});

Deno.test("MPEG frames are found behind any junk, at every rate and bit rate", async () => {
  const kinds = [[8000, 8], [11025, 24], [22050, 56], [24000, 160], [32000, 32], [44100, 128], [
    48000,
    320,
  ]];
  const files = kinds.map(([rate, kilobits]) =>
    ffmpeg(
      "-f",
      "lavfi",
      "-i",
      `sine=d=1:r=${rate}`,
      "-b:a",
      `${kilobits}k`,
      "-id3v2_version",
      "0",
      "-write_xing",
      "0",
      "-f",
      "mp3",
      "-",
    )
  );
  await check(
    fc.asyncProperty(
      fc.nat(files.length - 1),
      fc.nat(2000),
      fc.integer(),
      async (index, length, seed) => {
        const junk = Uint8Array.from(noise(length * 4, seed), (x) => x * 512);
        assert.equal(
          (await findFrames(memoryBytes(join(junk, files[index])), 0))?.offset,
          junk.length,
        );
      },
    ),
    200,
  );
});

Deno.test("an Ogg link ends where the next begins, whatever the pages' sizes", () => {
  const page = (size, first) =>
    join(
      bytesOf("OggS\0"),
      Uint8Array.of(first ? 2 : 0),
      new Uint8Array(20),
      Uint8Array.of(1, size),
      new Uint8Array(size).fill(0x4f),
    );
  const link = fc.array(fc.nat(254), { minLength: 2 }).map((sizes) =>
    join(...sizes.map((size, i) => page(size, i === 0)))
  );
  return check(fc.asyncProperty(link, link, fc.nat(300), async (first, second, gap) => {
    const scanned = new OggLink(memoryBytes(join(first, new Uint8Array(gap), second)), 0);
    await scanned.reach(Infinity);
    assert.deepEqual([scanned.known, scanned.next], [first.length, first.length + gap]);
  }));
});

Deno.test("the true length of a FLAC or an M4A is found, for any length", async () => {
  using folder = new Folder();
  await check(
    fc.asyncProperty(fc.integer({ min: 10_000, max: 700_000 }), async (frames) => {
      const input = folder.wav(noise(frames), {}, "in.wav");
      assert.equal(
        (await inspect(memoryBytes(ffmpeg("-i", input, "-f", "flac", "-")))).frames,
        frames,
      );
      const m4a = Deno.readFileSync(folder.encode(input, "a.m4a", "-aac_coder", "fast"));
      near((await inspect(memoryBytes(m4a))).paddedAfterSeconds * 48000, frames, 1e-6);
    }),
    8,
  );
});

Deno.test("a patch shows through reads of any size, and leaves the real bytes alone", () =>
  check(
    fc.property(fc.nat(20), fc.nat(30), fc.integer({ min: 1, max: 12 }), (start, offset, size) => {
      const real = new Uint8Array(64);
      const view = {
        start,
        end: 64,
        patches: [{ offset: start + offset, bytes: Uint8Array.of(1, 2, 3, 4) }],
      };
      const seen = [];
      for (let at = 0; start + at < 64; at += size) {
        seen.push(...present(view, at, real.subarray(start + at, start + at + size)));
      }
      assert.deepEqual(
        seen,
        Array.from(
          { length: 64 - start },
          (_, i) => i >= offset && i < offset + 4 ? i - offset + 1 : 0,
        ),
      );
      assert.ok(!real.some(Boolean));
    }),
  ));

Deno.test("ffmpeg's log gives the same facts however it is split, and skips chapters' titles", () => {
  const text = utf8(
    [
      "[info]   Metadata:",
      "[info]     artist          : Ünï: code",
      "[info]   Duration: 01:02:03.50, start: 0.0",
      "[info]     Chapter #0:0: start 0.0, end 1.0",
      "[info]         title           : Chapter one",
      "[info]   Stream #0:0: Audio: aac",
      "[info]       title           : The song",
      "[info] Output #0, wav, to 'pipe:1':",
      "[aac @ 0x1] [error] bad data",
    ].join("\n") + "\n",
  );
  return check(fc.asyncProperty(fc.nat(text.length), async (at) => {
    const log = new FfmpegLog(ReadableStream.from([text.subarray(0, at), text.subarray(at)]));
    await log.ended;
    assert.deepEqual([[...log.tags.values()], log.seconds, log.damaged], [
      ["Ünï: code", "The song"],
      3723.5,
      true,
    ]);
  }));
});

Deno.test("any path is itself, and comes back from its file: URL", async () => {
  const name = fc.string({ unit: "grapheme", minLength: 1 }).filter((text) =>
    !/^\.\.?$|\//.test(text)
  );
  await check(fc.property(fc.array(name, { minLength: 1 }), (names) => {
    const path = "/" + names.join("/");
    assert.deepEqual(locate(path, "linux"), { path });
    assert.deepEqual(locate("file:///" + names.map(encodeURIComponent).join("/"), "linux"), {
      path,
    });
  }));
  for (const path of ["C:\\Music\\a.wav", "c:/a.wav", "http:a.wav", "concat:a|b", "-"]) {
    assert.deepEqual(locate(path, "windows"), { path });
  }
  assert.deepEqual(locate("file:///C:/My%20Music/100%.wav", "windows"), {
    path: "C:\\My Music\\100%.wav",
  });
  assert.deepEqual(locate("file://nas/share/a.wav", "windows"), { path: "\\\\nas\\share\\a.wav" });
});
