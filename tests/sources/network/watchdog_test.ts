import { mirrorsIn, readPlaylistUrl } from "../../../src/queue/playlist_url.ts";
import { LIMITS } from "../../../mod.ts";
import { assert, fails, near, sameSamples, sleep, until } from "../../support/assert.ts";
import { bytesOf, wav } from "../../support/files.ts";
import { BARE_MP3, encodedTone, ok, RawServer, status } from "../../support/radio.ts";
import { never } from "../../support/server.ts";
import { left, noise, pitchAt, RATE } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const QUICK = { network_timeout_ms: 500 }, ICY = "icy-br: 128\r\n";
const A = encodedTone(400, 1, 44100, ...BARE_MP3), B = encodedTone(800, 3, 48000, ...BARE_MP3);
const TAG = bytesOf("ID3\x04\0\0\0\0\x07\x5e".padEnd(1000, "\0")), ZEROS = new Uint8Array(1000);

/** Sends `first` at once, and then `piece` every 20 ms for as long as anyone listens. */
async function* endless(first, piece = Uint8Array.of(0)) {
  yield* first;
  while (true) yield await sleep(20).then(() => piece);
}

const hls = (...lines) => ok(["#EXTM3U", "#EXT-X-TARGETDURATION:1", ...lines, ""].join("\n"));

const ANSWERS = {
  good: () => [...ok(B, ICY), never()],
  station: () => endless(ok("", ICY)),
  wav: () => endless(ok(wav(noise(RATE)).subarray(0, 600), ICY), new Uint8Array(4)),
  metadata: () => endless(ok("\0\xff", `${ICY}icy-metaint: 1\r\n`)),
  segment: () => hls("#EXTINF:1,", "file"),
  key: () => hls('#EXT-X-KEY:METHOD=AES-128,URI="file"', "#EXTINF:1,", "a"),
  a: () => ok(A),
  file: () => endless(ok("", "Content-Length: 100000\r\n")),
  playlist: () => endless(ok(`#EXTM3U\n${"#\n".repeat(3000)}`), "#"),
  on_demand: () => hls("#EXTINF:1,", "file", "#EXT-X-ENDLIST"),
  zeros: () => endless(ok("", ICY), ZEROS),
  tags: () => endless(ok(""), TAG),
  async *redirects() {
    await sleep(250);
    yield* status(302, "Location: redirects\r\n");
  },
};
const serve = () => new RawServer((path) => ANSWERS[path]());
const each = (cases, check) => Promise.all(Object.entries(cases).map((pair) => check(...pair)));
const problemsOf = async ({ engine }) => (await engine.get_health()).problems.join();

/** Without the watchdog these waits never end, so they get the limit that `until` has. */
async function soon(promise) {
  let settled = false;
  promise.catch(() => {}).then(() => settled = true);
  await until(() => settled, "the wait to end");
  return promise;
}

Deno.test("a broadcast that trickles is refused with the cause, and leaves no problem behind", async () => {
  using server = serve();
  await using studio = new Studio(QUICK);
  const refused = (promise) => fails(soon(promise), "invalid_source", "too slow", "for 0.5 s");
  const errors = await Promise.all([
    ...["station", "metadata", "segment", "key"].map((path) =>
      studio.engine.play(server.url(path))
    ),
    studio.engine.load(server.url("station")),
  ].map(refused));
  assert.ok(errors.every(({ sonic }) => sonic.retryable));
  assert.equal(await problemsOf(studio), "");
});

Deno.test("any other wait for sound is a warning and a problem until it is stopped", async () => {
  using server = serve();
  const [trickle, garbage] = [/only a trickle came for 0.5 s/, /not audio.* for 0.5 s/];
  await each({
    file: trickle,
    playlist: trickle,
    on_demand: trickle,
    wav: trickle,
    zeros: garbage,
    tags: garbage,
    redirects: /has given no sound in 0.5 s/,
  }, async (path, cause) => {
    await using studio = new Studio(QUICK);
    const playing = studio.engine.play(server.url(path)).catch(() => {});
    await until(async () => cause.test(await problemsOf(studio)), path);
    assert.match(studio.warnings.join(), cause);
    await studio.engine.stop_all();
    await playing;
    await until(async () => await problemsOf(studio) === "", path);
  });
});

Deno.test("a mirror that trickles gives way to the next", async () => {
  using server = serve();
  await Promise.all(["station", "file", "playlist", "segment"].map(async (path) => {
    await using studio = new Studio(QUICK);
    const urls = [server.url(path), server.url("good")];
    await soon(studio.engine.play({ kind: "station", urls }));
    near(pitchAt(await studio.render(1), 0.5), 800, 1);
    assert.match(studio.warnings.join(), new RegExp(`Could not fetch .*${path}.*only a trickle`));
  }));
});

Deno.test("a station that turns to a trickle, in mid-play or once it is reached again, is left", async () => {
  await each({
    playing: [endless(ok(A, ICY))],
    reconnected: [ok(A, ICY), ANSWERS.station()],
  }, async (_, answers) => {
    using server = new RawServer(() => answers.shift() ?? ANSWERS.good());
    await using studio = new Studio({ network_timeout_ms: 1000 });
    await studio.engine.play(server.url());
    near(pitchAt(await soon(studio.render(2)), 1.5), 800, 1);
    assert.match(studio.warnings.join(), /has dropped \(it is too slow, as only a trickle/);
  });
});

Deno.test("a slow download is reported, and still plays and loads whole", async () => {
  const input = noise(RATE), data = wav(input);
  await each({
    play: (studio, url) => studio.playWhole(url),
    load: async (studio, url) => ((await studio.engine.load(url)).play(), studio.rest()),
  }, async (_, play) => {
    await using studio = new Studio(QUICK);
    using server = new RawServer(async function* () {
      let sent = 0;
      yield* ok("", `Content-Length: ${data.length}\r\n`);
      for (; studio.warnings.length === 0; await sleep(20)) yield data.subarray(sent, ++sent);
      yield data.subarray(sent);
    });
    sameSamples(left(await soon(play(studio, server.url()))), input);
    assert.match(studio.warnings[0], /is not playing: it is too slow/);
    assert.equal(await problemsOf(studio), "");
  });
});

Deno.test("live HLS may take longer than the timeout to list its next segment", async () => {
  await using studio = new Studio({ network_timeout_ms: 1000 });
  let loads = 0;
  using server = new RawServer((path) =>
    path === "a"
      ? ok(B)
      : hls("#EXTINF:3,", "a", ...++loads > 3 ? ["#EXTINF:3,", "a", "#EXT-X-ENDLIST"] : [])
  );
  near((await studio.playWhole(server.url())).length / 2 / RATE, 6, 0.1);
  assert.deepEqual(studio.warnings, []);
});

Deno.test("the command line's own look at a playlist and its mirrors is timed too", async () => {
  const { network_timeout_ms } = LIMITS, said = [], say = (message) => said.push(message);
  using _ = { [Symbol.dispose]: () => Object.assign(LIMITS, { network_timeout_ms }) };
  Object.assign(LIMITS, QUICK);
  using server = new RawServer(async function* (path) {
    if (path in ANSWERS) return yield* ANSWERS[path]();
    yield* ok("#EXTM3U\nstation\ngood\n");
    for (; said.length === 0; await sleep(20)) yield "#";
  });
  const playlist = await soon(readPlaylistUrl(server.url("a.m3u"), '"list"', { warn: say }));
  assert.match(said[0], /a.m3u" is not playing: it is too slow/);
  assert.equal((await soon(mirrorsIn(playlist, '"list"', { warn: say })))[0], server.url("good"));
  assert.match(said.at(-1), /station": it is too slow/);
});
