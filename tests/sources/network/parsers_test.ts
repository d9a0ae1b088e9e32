import * as fc from "npm:fast-check@^5.0.1";
import { SonicEngineError } from "../../../mod.ts";
import { StreamBytes } from "../../../src/sources/decode/bytes/stream_bytes.ts";
import { FileSection } from "../../../src/sources/decode/inspect/file_section.ts";
import { parseHead } from "../../../src/sources/network/answer_head.ts";
import { parseHls } from "../../../src/sources/network/hls_playlist.ts";
import { withoutMetadata } from "../../../src/sources/network/icy_metadata.ts";
import { parsePlaylist } from "../../../src/sources/playlists/playlist.ts";
import { decodeText } from "../../../src/support/text_file.ts";
import { pullFrom } from "../../../src/support/threads/puller.ts";
import { assert } from "../../support/assert.ts";
import { bytesOf, stream } from "../../support/files.ts";
import { withTitles } from "../../support/radio.ts";
import { join } from "../../support/signals.ts";

const SEEDED = { seed: 15, numRuns: 500 };
const pieces = (data, size) => pullFrom(stream(data, size).stream);

/** Any bytes, with enough of a format's own words among them to get past its first line. */
function soup(...tokens) {
  const part = fc.oneof(
    {
      weight: 5,
      arbitrary: fc.constantFrom(
        ...tokens,
        "\n",
        "\n",
        "\r\n",
        " ",
        '"',
        "1",
        "-1",
        "1e999",
        "00:00:00",
      ).map(bytesOf),
    },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 6 }) },
  );
  return fc.array(part, { maxLength: 60, size: "max" }).map((parts) =>
    join(bytesOf(tokens[0]), ...parts)
  );
}

const PLAYLISTS = {
  m3u: ["#EXTM3U\n", "#EXTINF:", ",", "a.mp3"],
  pls: ["[playlist]\n", "File1=", "File", "Title1=", "Length1=", "=", "a.mp3"],
  xspf: [
    "<playlist>",
    "<trackList>",
    "<track>",
    "<location>",
    "</location>",
    "</track>",
    "</trackList>",
    "</playlist>",
    "&",
    "<![CDATA[",
    "<!--",
  ],
  cue: [
    'FILE "a" WAVE\nTRACK 01 AUDIO\n',
    "\nINDEX 01 ",
    "\nTRACK 02 AUDIO",
    "\nFILE ",
    "\nTITLE ",
    "01:02:03",
  ],
};

for (const [format, tokens] of Object.entries(PLAYLISTS)) {
  Deno.test(`any bytes as ${format} give entries or a named error`, async () => {
    async function check(bytes) {
      const result = await parsePlaylist(decodeText(bytes), '"list"').catch((error) => error);
      if (!Array.isArray(result)) {
        return assert.ok(
          result instanceof SonicEngineError && result.message.includes('"list"'),
          result,
        );
      }
      assert.ok(result.length > 0 && result.length <= bytes.length);
      for (const { location, region } of result) {
        assert.ok(
          location.length > 0 &&
            (!region || (region.from >= 0 && region.from < (region.to ?? Infinity))),
        );
      }
    }
    await fc.assert(fc.asyncProperty(soup(...tokens), check), SEEDED);
    // A megabyte of one token would take hours in a parser whose time grows with the square.
    for (const token of [...tokens, " ", '"', "a", "1"]) {
      await check(
        new TextEncoder().encode(`${tokens[0]}${tokens[1]}${token.repeat(1e6 / token.length)}x`),
      );
    }
  });
}

Deno.test("any bytes as HLS give segments at http(s) URLs or a named error", () => {
  const tokens = [
    "#EXTM3U\n",
    "\n#EXTINF:",
    "\na.ts",
    "\nfile:///a",
    "\n#EXT-X-MEDIA-SEQUENCE:",
    "\n#EXT-X-TARGETDURATION:",
    "\n#EXT-X-BYTERANGE:",
    "@",
    "\n#EXT-X-KEY:METHOD=AES-128,URI=",
    ",IV=0x",
    "\n#EXT-X-MAP:URI=",
    "\n#EXT-X-STREAM-INF:BANDWIDTH=",
    "\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=",
    ",",
  ];
  fc.assert(
    fc.property(soup(...tokens), (bytes) => {
      let playlist;
      try {
        playlist = parseHls(decodeText(bytes), "http://radio.invalid/", '"list"');
      } catch (error) {
        return assert.ok(error instanceof SonicEngineError, error);
      }
      assert.ok(playlist.variants || playlist.targetSeconds >= 1);
      for (const { url, sequence, seconds } of playlist.segments ?? []) {
        assert.ok(
          /^https?:/.test(url) && Number.isInteger(sequence) && seconds >= 0 && seconds < Infinity,
        );
      }
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

Deno.test("any bytes as an answer's head give one, or ask for more, or name the fault", () => {
  fc.assert(
    fc.property(
      soup("ICY 200 OK", "icy-name:", ":", "\r\n\r\n", "\xff"),
      fc.nat(3),
      (bytes, skipped) => {
        let head;
        try {
          head = parseHead(bytes.subarray(skipped));
        } catch (error) {
          return assert.match(error.message, /neither HTTP nor ICY/);
        }
        assert.ok(head === null || (head.status === 200 && head.length <= bytes.length));
      },
    ),
    SEEDED,
  );
});

Deno.test("sound and titles come apart exactly, however the bytes arrive, and any bytes give no more than came", async () => {
  const title = fc.stringMatching(/^[a-z雨][a-zé '=]{0,30}[a-z']$/);
  await fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ minLength: 1, maxLength: 600, size: "max" }),
      fc.integer({ min: 1, max: 90 }),
      fc.integer({ min: 1, max: 200 }),
      title,
      async (sound, interval, size, wanted) => {
        async function strip(data) {
          const titles = [], parts = [new Uint8Array()];
          const { pull } = withoutMetadata(
            pieces(data, size),
            interval,
            (title) => titles.push(title),
          );
          for (let part; (part = await pull());) parts.push(part);
          return { sound: join(...parts), titles };
        }
        const titles = Array(Math.floor(sound.length / interval)).fill(wanted);
        assert.deepEqual(await strip(withTitles(sound, interval, () => wanted)), { sound, titles });
        assert.ok((await strip(sound)).sound.length <= sound.length);
      },
    ),
    { ...SEEDED, numRuns: 150 },
  );
});

Deno.test("a file's section ends at the next header, however the bytes arrive", async () => {
  await fc.assert(
    fc.asyncProperty(
      soup("x", "RIFF", "WAVE", "RIF", "fLaC", "R", "abcd"),
      fc.integer({ min: 1, max: 40 }),
      async (data, size) => {
        const section = new FileSection(new StreamBytes(pieces(data, size)), 0);
        await section.reach(Infinity);
        const at = String.fromCharCode(...data).search(/RIFF[^]{4}WAVE/);
        assert.deepEqual([section.next, section.known], at < 0 ? [null, data.length] : [at, at]);
      },
    ),
    SEEDED,
  );
});
