// Each parser of ours gets a good input with random damage. It must end, give no more than its input
// could hold, and fail only with an error that is meant for users.
import * as fc from "npm:fast-check@^5.0.1";
import { SonicEngineError } from "../../mod.ts";
import { parseLoosely } from "../../src/ambient/storage/json_text.ts";
import { memoryBytes } from "../../src/sources/decode/bytes/byte_source.ts";
import { readChapters } from "../../src/sources/decode/chapters/read_chapters.ts";
import { inspect } from "../../src/sources/decode/inspect/inspect.ts";
import { readMp3Tags } from "../../src/sources/decode/inspect/mp3_tags.ts";
import { titleOfSegment } from "../../src/sources/network/hls_titles.ts";
import { withoutMetadata } from "../../src/sources/network/icy_metadata.ts";
import { parseCue } from "../../src/sources/playlists/cue.ts";
import { parsePls } from "../../src/sources/playlists/pls.ts";
import { pullFrom } from "../../src/support/threads/puller.ts";
import { assert, below } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { bytesOf, Folder } from "../support/files.ts";
import { id3 } from "../support/id3.ts";
import { withTitles } from "../support/radio.ts";
import { join } from "../support/signals.ts";

/** Most damage goes near the start, where the headers are. Some repeats or cuts a stretch. */
function damaged(good) {
  const place = fc.oneof(fc.nat(Math.min(600, good.length)), fc.nat(good.length));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff));
  const edit = fc.oneof(
    fc.tuple(place, byte, fc.nat(8)).map(([at, value, count]) => (bytes) =>
      bytes.slice().fill(value, at, at + count)
    ),
    fc.tuple(place, place).map(([to, from]) => (bytes) =>
      join(bytes.subarray(0, to), bytes.subarray(from))
    ),
    place.map((end) => (bytes) => bytes.subarray(0, end)),
  );
  return fc.array(edit, { minLength: 1, maxLength: 6 }).map((edits) =>
    edits.reduce((bytes, apply) => apply(bytes), good)
  );
}

/** A source that fails once it has been read far more than any honest parser would. */
function metered(data) {
  const bytes = memoryBytes(data);
  let reads = 0;
  return {
    ...bytes,
    read: (...args) => (below(++reads, 5000 + data.length, "reads"), bytes.read(...args)),
  };
}

function survives(good, parse) {
  return fc.assert(
    fc.asyncProperty(damaged(good), async (data) => {
      const result = await Promise.try(parse, data).catch((error) => {
        assert.ok(error instanceof SonicEngineError, error.stack);
      });
      const shown = JSON.stringify(
        result ?? null,
        (_, value) => value instanceof Map ? [...value] : value,
      );
      below(shown.length, 2000 + 40 * data.length, "the size of the result");
    }),
    { seed: 28, numRuns: 400 },
  );
}

const text = (data) => new TextDecoder().decode(data);
const TAG = id3(["TIT2", "Night"], ["TXXX", "LOOPSTART\x000:01.5"], [
  "TXXX",
  "replaygain_track_gain\0-3 dB",
]);

Deno.test("damaged ID3, alone and in a segment", async () => {
  await survives(TAG, (data) => readMp3Tags(metered(data)));
  const packet = join(
    bytesOf("\x47\x41\x02\x10\0\0\x01\xbd\0\0\x84\x80\0"),
    TAG,
    new Uint8Array(300),
  );
  for (const good of [TAG, packet, join(bytesOf("\0\0\0\x70emsg"), TAG)]) {
    await survives(good, titleOfSegment);
  }
});

for (const kind of ["ogg", "opus", "flac", "mp3", "m4b", "mka"]) {
  Deno.test(`damaged headers and chapters of .${kind}`, async () => {
    using folder = new Folder();
    const good = Deno.readFileSync(book(folder, `a.${kind}`, [0, 1], 2));
    await survives(
      good,
      async (data) => [await inspect(metered(data)), await readChapters(metered(data))],
    );
  });
}

Deno.test("damaged cue sheets and PLS", async () => {
  const sheet =
    'REM REPLAYGAIN_ALBUM_GAIN -6 dB\nFILE "a.bin" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\n' +
    'TRACK 02 AUDIO\nTITLE "Two"\nINDEX 00 00:01:00\nINDEX 01 00:03:00\nTRACK 03 AUDIO\nINDEX 01 01:00:74\n';
  await survives(bytesOf(sheet), (data) =>
    parseCue(text(data)).map((entry) => {
      assert.ok(entry.region.from >= 0 && entry.region.from < (entry.region.to ?? Infinity));
      return entry;
    }));
  await survives(
    bytesOf("[playlist]\nFile1=a.mp3 ; one\nTitle1=A\nLength1=3\n"),
    (data) => parsePls(text(data)),
  );
});

Deno.test("damaged ICY metadata", async () => {
  await survives(withTitles(new Uint8Array(400), 50, (at) => `Ночь ${at}`), async (data) => {
    const titles = [],
      sound = withoutMetadata(
        pullFrom(ReadableStream.from([data])),
        50,
        (title) => titles.push(title),
      );
    while (await sound.pull());
    return titles;
  });
});

Deno.test("damaged JSON of a user's", async () => {
  const good =
    '// Mine\n[{ "id": "a", "name": "Porch", "layers": [{ "soundId": "bay", "volume": "0,5" },] }, { "id": "b" }]';
  await survives(bytesOf(good), (data) =>
    // Its callers name the file of a text that is no JSON at all.
    Promise.try(parseLoosely, text(data)).catch((error) =>
      assert.equal(error.name, "SyntaxError")
    ));
});
