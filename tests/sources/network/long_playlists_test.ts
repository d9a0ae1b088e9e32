import { LIMITS } from "../../../mod.ts";
import { assert, below, fails, near } from "../../support/assert.ts";
import { BARE_MP3, encodedTone, ok, RawServer } from "../../support/radio.ts";
import { pitchAt, RATE } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const SOUNDS = {
  "a.mp3": encodedTone(400, 1, 48000, ...BARE_MP3),
  "b.mp3": encodedTone(800, 1, 48000, ...BARE_MP3),
};
const HLS = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n", SEGMENT = "#EXTINF:1,\na.mp3\n";
const COUNT = 5000, many = (line) => Array.from({ length: COUNT }, (_, i) => line(i + 1)).join("");

const serve = (playlist) => new RawServer((path) => ok(SOUNDS[path] ?? encode(playlist(path))));
const encode = (text) => new TextEncoder().encode(text);

/**
 * Offline, the audio thread is this one. It cannot parse a playlist without decoding its text, so the
 * bytes that it decodes measure that work with no clock.
 */
function countDecoding() {
  const { prototype } = TextDecoder, { decode } = prototype;
  const count = { bytes: 0, [Symbol.dispose]: () => prototype.decode = decode };
  prototype.decode = function (input, options) {
    count.bytes += input?.byteLength ?? 0;
    return decode.call(this, input, options);
  };
  return count;
}

Deno.test("a long playlist of any format plays without being parsed on the audio thread", async (t) => {
  const LISTS = {
    M3U: `#EXTM3U\n${many((i) => `#EXTINF:1,Track ${i}\na.mp3\n`)}`,
    PLS: `[playlist]\n${many((i) => `File${i}=a.mp3\n`)}`,
    XSPF: `<playlist><trackList>${
      many(() => "<track><location>a.mp3</location></track>")
    }</trackList></playlist>`,
    cue: many(() => 'FILE "b.mp3" MP3\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n').replace("b.", "a."),
    "HLS master": `#EXTM3U\n${many((i) => `#EXT-X-STREAM-INF:BANDWIDTH=${i}\na.mp3\n`)}`,
    "one giant line": `#EXTM3U\n#EXTINF:1,${"é".repeat(1e6)}\na.mp3`,
  };
  for (const [format, text] of Object.entries(LISTS)) {
    await t.step(format, async () => {
      using server = serve(() => text);
      await using studio = new Studio();
      using decoded = countDecoding();
      await studio.engine.play(server.url());
      below(decoded.bytes, 20_000);
      near(pitchAt(await studio.render(0.5), 0.25), 400, 1);
    });
  }
});

Deno.test("long HLS seeks, and reloads if it is live, without being parsed on the audio thread", async () => {
  let loads = 0;
  const start = HLS + SEGMENT.repeat(COUNT), whole = `${start}#EXTINF:1,\nb.mp3\n#EXT-X-ENDLIST`;
  using server = serve((path) => path === "live" && ++loads === 1 ? start : whole);
  await using studio = new Studio();
  using decoded = countDecoding();
  const id = await studio.engine.play(server.url("whole"));
  assert.equal((await studio.state(id)).duration_ms, 1000 * (COUNT + 1));
  await studio.engine.seek(id, 1000 * COUNT + 400);
  const end = await studio.rest();
  near(pitchAt(end, 0.2), 800, 1);
  near(end.length / 2 / RATE, 0.6, 0.1);
  near(pitchAt(await studio.playWhole(server.url("live")), 3.6), 800, 1);
  below(decoded.bytes, 30_000);
});

Deno.test("HLS with too many segments, and a giant address, are refused by their limits", async () => {
  const LISTS = {
    segments: HLS + SEGMENT.repeat(LIMITS.playlist_entries + 1),
    address: `#EXTM3U\n${"a".repeat(1e6)}`,
  };
  using server = serve((path) => LISTS[path]);
  await using studio = new Studio();
  const play = (path) => studio.engine.play(server.url(path));
  await fails(play("segments"), "invalid_source", `${LIMITS.playlist_entries} entries`);
  await fails(play("address"), "invalid_source", "65534 characters");
  assert.equal(server.requests.length, 2);
});
