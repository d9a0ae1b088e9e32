import { LIMITS, SonicEngine } from "../../../mod.ts";
import { Station } from "../../../scripts/soak/station.ts";
import { above, assert, below, fails, near, sameSamples, until } from "../../support/assert.ts";
import { bytesOf, wav } from "../../support/files.ts";
import { Pulse } from "../../support/pulse.ts";
import {
  BARE_MP3,
  encodedTone,
  ok,
  RawServer,
  station,
  status,
  withTitles,
} from "../../support/radio.ts";
import { never, ranged, Server } from "../../support/server.ts";
import {
  click,
  INAUDIBLE,
  join,
  left,
  noise,
  pitchAt,
  RATE,
  rms,
  steady,
} from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const A = encodedTone(400, 3, 44100, ...BARE_MP3), B = encodedTone(800, 3, 48000, ...BARE_MP3);

function record(engine, event) {
  const all = [];
  engine.on(event, (data) => all.push(data));
  return all;
}

Deno.test("a station that drops is taken up again, in whatever format, with no click and with a word", async () => {
  await using studio = new Studio();
  const health = record(studio.engine, "health_changed");
  const low = encodedTone(400, 3, 22050, "-f", "wav"),
    aac = encodedTone(400, 3, 44100, "-f", "adts");
  const sounds = [low.subarray(0, -1001), A.subarray(777, -333), aac.subarray(0, -100)];
  let connections = 0;
  using server = new RawServer(() => ok(sounds[connections++ % 3], "icy-name: Test FM\r\n"));
  const id = await studio.engine.play(server.url(), { loop: true });
  const output = await studio.render(11);
  for (const seconds of [1, 4, 7, 10]) {
    near(pitchAt(output, seconds), 400, 1);
    near(rms(output.subarray(2 * seconds * RATE, 2 * (seconds + 0.5) * RATE)), 0.28, 0.02);
  }
  // The AAC encoder's own start is the worst that is left.
  below(click(left(output), 400), 0.02);
  below(click(left(output).subarray(0, 5.5 * RATE), 400), INAUDIBLE);
  assert.match(studio.warnings[0], /has dropped \(the connection ended\)/);
  assert.deepEqual(health.slice(0, 2).map(({ status }) => status), ["degraded", "ok"]);
  const { live, title, status } = await studio.state(id);
  assert.deepEqual([live, title, status], [true, "Test FM", "playing"]);
});

Deno.test("a station that stalls or is down is tried at longer and longer waits", async () => {
  await using studio = new Studio({ network_timeout_ms: 1500 });
  const times = [];
  using server = new RawServer(() => {
    const attempt = times.push(performance.now());
    const headers = "icy-br: 128\r\n";
    return attempt === 1
      ? [...ok(A, headers), never()]
      : attempt < 5
      ? status(503)
      : ok(B, headers);
  });
  await studio.engine.play(server.url());
  near(pitchAt(await studio.render(5), 4), 800, 1);
  assert.match(studio.warnings[0], /nothing came for 1.5 s/);
  above(times[3] - times[2], 950);
  above(times[4] - times[3], 1950);
});

Deno.test("a station that has gone for good ends with the cause, and a stop ends the wait", async () => {
  await using studio = new Studio({ network_timeout_ms: 500 });
  const seen = new Set();
  using server = new RawServer((path) =>
    seen.has(path) ? status(404) : (seen.add(path), ok(A, "icy-br: 1\r\n"))
  );
  const id = await studio.engine.play(server.url("one"));
  await studio.rest();
  assert.match((await studio.state(id)).error.message, /404/);
  const other = await studio.engine.play(server.url("two"));
  await until(async () => (await studio.engine.get_health()).status === "degraded");
  await studio.engine.stop(other);
  await studio.rest();
  assert.deepEqual((await studio.engine.get_health()).problems, []);
});

Deno.test("a finished file is not played again, and a 404 is asked for once", async () => {
  await using studio = new Studio();
  const headers = { plain: "", sized: `icy-name: A file\r\nContent-Length: ${A.length}\r\n` };
  using server = new RawServer((path) => path in headers ? ok(A, headers[path]) : status(404));
  for (const path in headers) {
    near((await studio.playWhole(server.url(path))).length / 2 / RATE, 3, 0.1);
  }
  await fails(studio.engine.play(server.url("gone")), "invalid_source", "404");
  assert.equal(server.requests.length, 3);
  assert.deepEqual(studio.warnings, []);
});

Deno.test("a file that breaks off resumes where it broke, with ranges or without, unless it has changed", async () => {
  await using studio = new Studio();
  const input = noise(3 * RATE), data = wav(input), other = wav(noise(3 * RATE, 2)), counts = {};
  using server = new RawServer((path, request) => {
    const attempt = counts[path] = (counts[path] ?? 0) + 1,
      from = Number(/bytes=(\d+)/i.exec(request)[1]);
    const size = `Content-Length: ${data.length}\r\n`;
    if (attempt === 1) return ok(data.subarray(0, 200_001), size);
    if (path === "changed") return ok(other, size);
    if (path === "plain") return ok(data, size);
    if (attempt < 4) return status(503);
    return [
      `HTTP/1.0 206 Partial\r\nContent-Range: bytes ${from}-${
        data.length - 1
      }/${data.length}\r\n\r\n`,
      data.subarray(from),
    ];
  });
  sameSamples(left(await studio.playWhole(server.url("ranges"))), input);
  assert.match(server.requests.at(-1), /range: bytes=200001-/i);
  assert.match(studio.warnings[0], /broke off .*503/);
  sameSamples(left(await studio.playWhole(server.url("plain"))), input);
  await studio.playWhole(server.url("changed"));
  assert.match(studio.endings.at(-1).error.message, /now sends something else/);
});

Deno.test("a station that does not say that it is one is known by what it sends after a break", async () => {
  await using studio = new Studio();
  let connections = 0;
  const cut = (sound) => ["HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n100000\r\n", sound];
  using server = new RawServer(() => cut(connections++ === 0 ? A : B));
  await studio.engine.play(server.url());
  near(pitchAt(await studio.render(5), 4), 800, 1);
});

Deno.test("titles come as their sound is played, and never reach the decoder", async () => {
  const sound = encodedTone(400, 6, 48000, ...BARE_MP3), second = "It's; 'B' – 雨";
  const mixed = withTitles(
    sound,
    1000,
    (at) => at === 1000 ? "A" : at >= 48_000 && at % 8000 === 0 ? second : null,
  );
  const outputs = [];
  for (const answer of [station(mixed, "icy-metaint:1000\r\n"), station(sound)]) {
    await using studio = new Studio();
    const titles = record(studio.engine, "title_changed");
    using server = new RawServer(() => [...answer, never()]);
    const id = await studio.engine.play(server.url());
    const first = await studio.render(2), early = titles.map(({ title }) => title);
    outputs.push(join(first, await studio.render(2)));
    assert.match(server.requests[0], /icy-metadata: 1/i);
    if (outputs.length > 1) continue;
    assert.deepEqual(early, ["A"]);
    assert.deepEqual(titles, ["A", second].map((title) => ({ playback_id: id, title })));
    assert.equal((await studio.state(id)).title, second);
  }
  sameSamples(outputs[0], outputs[1]);
});

Deno.test("the links of an Ogg station give its titles", async () => {
  await using studio = new Studio();
  const titles = record(studio.engine, "title_changed");
  const link = (title) =>
    encodedTone(
      400,
      1,
      44100,
      "-metadata",
      `title=${title}`,
      "-metadata",
      "artist=Band",
      "-f",
      "ogg",
    );
  using server = new RawServer(
    () => [...station(join(link("One"), link("Two"), link("Two"))), never()],
  );
  const id = await studio.engine.play(server.url());
  assert.equal((await studio.state(id)).title, "One");
  await studio.render(1.5);
  assert.deepEqual(titles.map(({ title }) => title), ["Band - Two"]);
});

Deno.test("a link is known by its content, resolves against where it really is, and passes over a dead mirror", async () => {
  const LISTS = {
    pls: "[playlist]\r\nNumberOfEntries=9\r\nFile2=live?a=1&b=2\r\nFile1=dead\r\n",
    m3u: "#EXTM3U\n#EXTINF:-1,Mirror\ndead\nfile:///etc/hostname\nlive?a=1&b=2\n",
    bare: "/real/dead\n/real/live?a=1&b=2",
    xspf: `<?xml version="1.0"?><playlist xmlns="http://xspf.org/ns/0/"><trackList><track>
      <location>dead</location><location>live?a=1&b=2</location></track><track><location>live?a=1&amp;b=2</location></track></trackList></playlist>`,
  };
  using server = new RawServer((path) => {
    if (path.startsWith("tune/")) return status(302, `Location: /real/${path.slice(5, -4)}\r\n`);
    if (path === "real/live?a=1&b=2") return [...station(A), never()];
    return LISTS[path.slice(5)]
      ? ok(LISTS[path.slice(5)], "Content-Type: audio/mpeg\r\n")
      : status(404);
  });
  for (const kind in LISTS) {
    await using studio = new Studio();
    await studio.engine.play(server.url(`tune/${kind}.mp3`));
    near(pitchAt(await studio.render(1), 0.5), 400, 1);
    assert.match(studio.warnings[0], /real\/dead.*404/);
    if (kind === "m3u") assert.match(studio.warnings[1], /only http\(s\) URLs/);
  }
});

Deno.test("a mirror that dies, or only ever answers, gives way to the next", async () => {
  await using studio = new Studio();
  let served = false;
  using server = new RawServer((path) => {
    if (path === "brief") return ok(A.subarray(0, 12_000), "icy-br: 1\r\n");
    if (path === "last") return [...ok(B, "icy-br: 1\r\n"), never()];
    return served ? status(404) : (served = true, ok(A, "icy-br: 1\r\n"));
  });
  await studio.engine.play({
    kind: "station",
    urls: ["first", "brief", "last"].map((path) => server.url(path)),
  });
  near(pitchAt(await studio.render(5), 4.5), 800, 1);
  await fails(
    studio.engine.play({ kind: "station", urls: ["file:///a.mp3"] }),
    "invalid_source",
    "http(s)",
  );
});

Deno.test("a remote list of files plays each once, and one file in a list can seek", async () => {
  await using studio = new Studio();
  const files = {
    a: wav(steady(0.25, RATE)),
    b: wav(steady(0.5, RATE)),
    list: bytesOf("#EXTM3U\na\ngone\nb"),
    one: bytesOf("#EXTM3U\nb"),
  };
  await using server = new Server((request) => {
    const file = files[request.url.split("/").at(-1)];
    return file ? ranged(request, file) : new Response(null, { status: 404 });
  });
  sameSamples(
    left(await studio.playWhole(server.url("list"))),
    join(steady(0.25, RATE), steady(0.5, RATE)),
  );
  assert.match(studio.warnings[0], /gone.*404/);
  await studio.engine.seek(await studio.engine.play(server.url("one")), 500);
  near((await studio.rest()).length / 2, RATE / 2, 500);
});

Deno.test("past a limit, and for a playlist that includes itself, the refusal is quick and names it", async () => {
  await using studio = new Studio();
  using server = new RawServer((path) => {
    const [kind, depth] = path.split("/");
    const deeper = `/${kind}/${Number(depth) + 1}`;
    if (kind === "redirect") return status(301, `Location: ${deeper}\r\n`);
    if (kind === "file") return status(302, "Location: file:///etc/hostname\r\n");
    if (kind === "self") return ok(`#EXTM3U\n/${path}`);
    if (kind === "deep") return ok(`#EXTM3U\n${deeper}`);
    if (kind === "wide") return ok(`#EXTM3U\n${`${deeper}\n`.repeat(500)}`);
    if (kind === "many") return ok(`#EXTM3U\n${"a\n".repeat(LIMITS.playlist_entries + 1)}`);
    return (function* () {
      yield kind === "headers" ? "ICY 200 OK\r\n" : "HTTP/1.0 200 OK\r\n\r\n#EXTM3U\n";
      while (true) yield `${kind === "headers" ? "" : "#"}a: ${"b".repeat(60_000)}\r\n`;
    })();
  });
  const REFUSALS = {
    redirect: `${LIMITS.redirects} redirects`,
    file: "not an http(s) URL",
    self: "includes itself",
    deep: "playlists within playlists",
    wide: `${LIMITS.dead_entries} entries in a row`,
    many: `${LIMITS.playlist_entries} entries`,
    endless: `${LIMITS.playlist_bytes} bytes`,
    headers: `${LIMITS.header_bytes} bytes`,
  };
  for (const kind in REFUSALS) {
    await fails(studio.engine.play(server.url(`${kind}/0`)), "invalid_source", REFUSALS[kind]);
  }
  below(server.requests.length, 120);
});

Deno.test(
  "a station that falls silent for a while is a problem until it is heard again",
  async () => {
    await using pulse = await Pulse.start("a");
    await using station = await Station.start(pulse.folder.path);
    await using engine = new SonicEngine();
    engine.on("warning", () => {});
    const problems = async () => (await engine.get_health()).problems.join();
    await engine.play(station.url);
    await pulse.a.heard();
    station.state = "stalled";
    assert.match(await until(problems), /is not sending its sound in time/);
    await until(async () => /nothing came for 6 s/.test(await problems()));
    station.state = "up";
    await until(async () => await problems() === "");
    await until(async () => rms(await pulse.a.next(0.1)) > 0.01);
  },
);
