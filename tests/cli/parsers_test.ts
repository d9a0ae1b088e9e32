import * as fc from "npm:fast-check@^5.0.1";
import { parseArguments, UsageError } from "../../cli/flags/arguments.ts";
import { parseKeys } from "../../cli/terminal/keyboard.ts";
import { fit } from "../../cli/terminal/player_view.ts";
import { parseTime } from "../../cli/flags/values.ts";
import { formatTime } from "../../cli/terminal/time.ts";
import { SoundReader } from "../../ffi/sndfile/reader.ts";
import { naturalOrder } from "../../src/sources/decode/audio_files.ts";
import { wavHeader } from "../../src/sources/decode/wav_header.ts";
import { parseM3u } from "../../src/sources/playlists/m3u.ts";
import { nearest } from "../../src/support/suggest.ts";
import { decodeText } from "../../src/support/text_file.ts";
import { assert } from "../support/assert.ts";

const SEEDED = { seed: 11, numRuns: 500 };

Deno.test("times read in every documented form, and nothing else does", () => {
  const good = {
    "90": 90_000,
    "1.5s": 1500,
    "250ms": 250,
    "30m": 1_800_000,
    "1h30m": 5_400_000,
    "1:30": 90_000,
    "1:02:03.5": 3_723_500,
    ".5": 500,
  };
  for (const [text, ms] of Object.entries(good)) assert.equal(parseTime(text), ms, text);
  for (const text of ["", "-1", "1:60", "s", "1e3", "1,5", "5 s", "1s1h", "NaN"]) {
    assert.equal(parseTime(text), null, text);
  }
});

Deno.test("a time that is shown reads back as itself", () => {
  fc.assert(
    fc.property(
      fc.nat(1_000_000),
      (seconds) => parseTime(formatTime(1000 * seconds)) === 1000 * seconds,
    ),
    SEEDED,
  );
});

Deno.test("any command line parses or is a usage error, and all after -- is an operand", () => {
  const flags = { pan: { value: "PAN", help: "" }, loop: { short: "l", help: "" } };
  const word = fc.oneof(
    fc.constantFrom("--pan", "-1", "--loop", "-l", "--pan=", "-", "--constructor"),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      assert.deepEqual(parseArguments(["--", ...words], flags).operands, words);
      try {
        for (const name of parseArguments(words, flags).flags.keys()) {
          assert.ok(Object.hasOwn(flags, name));
        }
      } catch (error) {
        assert.ok(error instanceof UsageError, error.message);
      }
    }),
    SEEDED,
  );
  assert.equal(parseArguments(["--pan", "-1"], flags).flags.get("pan"), "-1");
});

Deno.test("a playlist gives its entries back, in any encoding and with any line ending", () => {
  const line = fc.stringMatching(/^[a-zé雨][a-zé雨 #%,]{0,12}[a-z]$/);
  const utf16 = (text) => new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer);
  const swapped = (bytes) => bytes.map((_, i) => bytes[i ^ 1]);
  const encodings = [
    (text) => new TextEncoder().encode(text),
    utf16,
    (text) => swapped(utf16(text)),
  ];
  fc.assert(
    fc.property(
      fc.array(fc.record({ location: line, title: fc.option(line) }, { noNullPrototype: true })),
      fc.constantFrom("\n", "\r\n", "\r", " \n\n"),
      fc.constantFrom(...encodings),
      fc.constantFrom("", "\ufeff"),
      (entries, end, encode, mark) => {
        const lines = entries.flatMap(({ location, title }) =>
          title ? [`#EXTINF:-1 name="a,b",${title}`, location] : [location]
        );
        assert.deepEqual(
          parseM3u(decodeText(encode(mark + ["#EXTM3U", ...lines].join(end)))),
          entries,
        );
      },
    ),
    SEEDED,
  );
  assert.equal(decodeText(Uint8Array.of(0x63, 0x61, 0x66, 0xe9, 0x80)), "café€");
});

Deno.test("keys read the same however the terminal splits them", () => {
  const sent = {
    "\x1b[A": "up",
    "\x1bOB": "down",
    "\x1b[1;5C": "right",
    " ": "space",
    Q: "Q",
    "\x1b[15~": null,
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...Object.keys(sent))), fc.nat(30), (presses, at) => {
      const text = presses.join("");
      const first = parseKeys(text.slice(0, at));
      const second = parseKeys(first.rest + text.slice(at));
      assert.deepEqual(
        [...first.keys, ...second.keys],
        presses.map((press) => sent[press]).filter(Boolean),
      );
    }),
    SEEDED,
  );
});

Deno.test("names sort as people count, and titles are cut by the cells that they fill", () => {
  const names = ["1.wav", "2.wav", "10.wav", "a.wav", "a 2.wav", "a 10.wav", "B.wav"];
  assert.deepEqual(names.toReversed().sort(naturalOrder), names);
  assert.equal(fit("雨雨雨雨", 6), "雨雨…");
});

Deno.test("libsndfile reads the length from a WAV header of any size, which is RF64 past 4 GB", async () => {
  const aroundTheLimit = fc.integer({ min: 2 ** 29 - 40, max: 2 ** 29 + 5 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(16, 24, 32),
      fc.oneof(fc.integer({ min: 1, max: 2 ** 31 - 1 }), aroundTheLimit),
      async (bits, frames) => {
        const header = wavHeader(44100, bits, frames);
        const size = header.length + frames * bits / 4;
        assert.equal(header.length, wavHeader(44100, bits, 0).length);
        assert.equal(
          new TextDecoder().decode(header.subarray(0, 4)),
          size - 8 >= 2 ** 32 - 1 ? "RF64" : "RIFF",
        );
        const reader = SoundReader.openVirtual({
          size,
          read: (at, length) =>
            at < header.length
              ? header.subarray(at)
              : new Uint8Array(Math.max(0, Math.min(length, size - at))),
        });
        await reader.close();
        assert.deepEqual([reader.header.frames, reader.header.sampleRate], [frames, 44100]);
      },
    ),
    SEEDED,
  );
});

Deno.test("a short name is taken for the custom sound of that name", () => {
  assert.equal(nearest("up", ["bay", "custom:up", "custom:soup"]), "custom:up");
});
