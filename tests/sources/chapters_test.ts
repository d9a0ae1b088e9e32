import { LIMITS } from "../../mod.ts";
import { memoryBytes } from "../../src/sources/decode/bytes/byte_source.ts";
import { readChapters } from "../../src/sources/decode/chapters/read_chapters.ts";
import { encodeUnsigned } from "../../src/sources/decode/inspect/binary.ts";
import { assert, below } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { bytesOf, Folder } from "../support/files.ts";
import { join } from "../support/signals.ts";

const STARTS = [0, 1.25, 3], TITLES = ["One", "Zwölf = 雨 🌧", "<b>Three</b>"];
const EXPECTED = STARTS.map((start, i) => ({ title: TITLES[i], startMs: 1000 * start }));
const KINDS = {
  "both.m4b": [],
  "index-first.m4b": ["-movflags", "+faststart"],
  "track-only.m4b": ["-movflags", "+disable_chpl"],
  "3.mp3": ["-id3v2_version", "3"],
  "4.mp3": [],
  "book.ogg": [],
  "book.opus": [],
  "book.oga": ["-c:a", "flac"],
  "book.flac": [],
  "book.mka": [],
  "book.webm": [],
};

const read = (data) => readChapters(memoryBytes(data));
const onDisk = (data) => readChapters({ ...memoryBytes(data), access: "disk" });
const big = (value, width = 4) => encodeUnsigned(value, width, "big");
const indexOf = (data, text) => Buffer.from(data).indexOf(text, 0, "latin1");

Deno.test("chapters in the files that ffmpeg writes", async (t) => {
  using folder = new Folder();
  const files = Object.fromEntries(
    Object.entries(KINDS).map(([name, args]) => [
      name,
      Deno.readFileSync(book(folder, name, STARTS, 4, { titles: TITLES, args })),
    ]),
  );

  await t.step("come out whole from every format", async () => {
    for (const [name, data] of Object.entries(files)) {
      assert.deepEqual(await onDisk(data), EXPECTED, name);
    }
  });

  await t.step("come from Nero's list where an MP4 has no chapter track", async () => {
    const data = files["both.m4b"].slice();
    data.set(bytesOf("free"), indexOf(data, "tref"));
    assert.deepEqual(await onDisk(data), EXPECTED);
    data.set(bytesOf("free"), indexOf(data, "chpl"));
    assert.deepEqual(await onDisk(data), []);
  });

  await t.step("stay in order and in bounds, however the file is damaged", async () => {
    let seed = 1;
    const random = (limit) => (seed = seed * 48271 % 0x7fffffff) % limit;
    for (const [name, whole] of Object.entries(files)) {
      for (let round = 0; round < 150; round++) {
        const data = whole.slice(0, round % 5 ? undefined : random(whole.length));
        for (let hit = 0; hit < 8; hit++) {
          const at = random(2) ? random(700) : data.length - random(1500);
          data[at] = [0, 0xff, random(256)][random(3)];
        }
        const starts = (await onDisk(data)).map(({ startMs }) => startMs);
        assert.ok(
          starts.every((ms, i) => Number.isSafeInteger(ms) && ms > (starts[i - 1] ?? -1)),
          name,
        );
      }
    }
  });
});

Deno.test("an M4B gives more chapters than Nero's list can hold", async () => {
  using folder = new Folder();
  const starts = Array.from({ length: 300 }, (_, i) => i / 8);
  const chapters = await read(Deno.readFileSync(book(folder, "long.m4b", starts, 38)));
  assert.deepEqual(chapters.map(({ startMs }) => startMs / 1000), starts);
  assert.equal(chapters[299].title, "Part 300");
});

Deno.test("a title is made safe to print, cut to the limit, and numbered if it is blank", async () => {
  using folder = new Folder();
  const titles = ["a\x1b[2J\nb\u202e", "x".repeat(3000), " "];
  const chapters = await read(Deno.readFileSync(book(folder, "a.mka", STARTS, 4, { titles })));
  assert.deepEqual(chapters.map(({ title }) => title), [
    "a\ufffd[2J b\ufffd",
    "x".repeat(LIMITS.title_characters),
    "Chapter 3",
  ]);
});

const frame = (id, ...body) => join(bytesOf(id), big(join(...body).length), big(0, 2), ...body);
const chap = (name, ms, ...frames) =>
  frame("CHAP", bytesOf(`${name}\0`), big(ms), big(ms), new Uint8Array(8).fill(0xff), ...frames);
const ctoc = (name, flags, ...names) =>
  frame(
    "CTOC",
    bytesOf(`${name}\0`),
    Uint8Array.of(flags, names.length),
    bytesOf(`${names.join("\0")}\0`),
  );
const title = (text) => frame("TIT2", bytesOf(`\0${text}`));

function id3(body, flags = 0) {
  const size = Uint8Array.from([21, 14, 7, 0], (shift) => body.length >> shift & 0x7f);
  return join(bytesOf("ID3\x03\0"), Uint8Array.of(flags), size, body);
}

Deno.test("ID3: nested and circular tables, pictures, unlisted chapters and unsynchronisation", async () => {
  const body = join(
    chap("b", 2000, frame("APIC", new Uint8Array(100_000).fill(0xff)), title("Caf\xe9")),
    chap("picture", 1000, title("Not a stop")),
    chap("a", 0, title("A")),
    ctoc("top", 3, "a", "part"),
    ctoc("part", 1, "b", "top"),
  );
  const expected = [{ title: "A", startMs: 0 }, { title: "Café", startMs: 2000 }];
  assert.deepEqual(await read(id3(body)), expected);
  const unsynchronised = Uint8Array.from(
    [...body].flatMap((byte) => byte === 0xff ? [byte, 0] : byte),
  );
  assert.deepEqual(await read(id3(unsynchronised, 0x80)), expected);
});

const element = (id, ...body) =>
  join(Uint8Array.fromHex(id), big(0x10000000 + join(...body).length), ...body);
const atom = (ms, text, ...more) =>
  element(
    "b6",
    element("91", big(1e6 * ms, 8)),
    element("80", element("85", bytesOf(text))),
    ...more,
  );

Deno.test("Matroska: chapters after the sound, the default edition, and nested and hidden ones", async () => {
  const index = (position) =>
    element(
      "114d9b74",
      element("4dbb", element("53ab", big(0x1043a770)), element("53ac", big(position))),
    );
  const sound = element("1f43b675", new Uint8Array(5000)), yes = big(1, 1);
  const chapters = element(
    "1043a770",
    element("45b9", atom(0, "Other edition")),
    element(
      "45b9",
      element("45db", yes),
      atom(0, "A", atom(500, "Inner")),
      atom(900, "Hidden", element("98", yes)),
    ),
  );
  const segment = element("18538067", index(index(0).length + sound.length), sound, chapters);
  assert.deepEqual(await read(join(element("1a45dfa3", big(0)), segment)), [
    { title: "A", startMs: 0 },
    { title: "Inner", startMs: 500 },
  ]);
});

Deno.test("too many chapters are cut to the limit, and endless empty boxes are given up", async () => {
  const many = Array.from({ length: LIMITS.chapters + 5 }, (_, i) => chap(`c${i}`, i));
  assert.equal((await read(id3(join(...many)))).length, LIMITS.chapters);
  let reads = 0;
  const box = join(big(8), bytesOf("ftyp"));
  const endless = {
    access: "disk",
    size: 2 ** 40,
    read: (
      offset,
      length,
    ) => (reads++, Promise.resolve(join(box, box, box).subarray(offset % 8, offset % 8 + length))),
  };
  assert.deepEqual(await readChapters(endless), []);
  below(reads, 500_000);
});
