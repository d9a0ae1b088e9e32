// HLS as content delivery networks really serve it.
import { LIMITS } from "../../../mod.ts";
import { Cookies } from "../../../src/sources/network/cookies.ts";
import { titleOfEntry, titleOfSegment } from "../../../src/sources/network/hls_titles.ts";
import { guessText } from "../../../src/support/guess_text.ts";
import { above, assert, fails, near } from "../../support/assert.ts";
import { bytesOf } from "../../support/files.ts";
import { id3 } from "../../support/id3.ts";
import { BARE_MP3, encodedTone } from "../../support/radio.ts";
import { Server } from "../../support/server.ts";
import { join, peak, pitchAt, RATE } from "../../support/signals.ts";
import { Studio } from "../../support/studio.ts";

const [LOW, HIGH] = [400, 900].map((hertz) => encodedTone(hertz, 1, RATE, ...BARE_MP3));
const list = (names, head = "", end = "#EXT-X-ENDLIST\n") =>
  `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${head}${
    names.map((name) => `#EXTINF:1.03,\n${name}\n`).join("")
  }${end}`;
const master = (names, head = "") =>
  `#EXTM3U\n${head}${
    names.map((name, i) => `#EXT-X-STREAM-INF:BANDWIDTH=${9 - i}\n${name}\n`).join("")
  }`;
const secondsOf = (stereo) => stereo.length / 2 / RATE;

/** Serves pages by their paths and queries. A page may be a function of the request. */
const serving = (pages) =>
  new Server((request) => {
    const { pathname, search } = new URL(request.url), page = pages[pathname.slice(1) + search];
    if (typeof page === "function") return page(request);
    return new Response(page ?? null, { status: page ? 200 : 404 });
  });

Deno.test("a cookie from a redirect opens the segments, for that playback alone", async () => {
  await using studio = new Studio();
  const sent = [],
    guarded = (page) => ({ headers }) => {
      sent.push(headers.get("cookie"));
      return headers.has("cookie") ? new Response(page) : new Response(null, { status: 403 });
    };
  const headers = [["location", "/cdn/list"], ["set-cookie", "pass=1; Path=/cdn"], [
    "set-cookie",
    "other=2; Path=/x",
  ]];
  await using server = serving({
    "start": () => new Response(null, { status: 302, headers }),
    "cdn/list": guarded(list(["a", "a"])),
    "cdn/a": guarded(LOW),
  });
  near(secondsOf(await studio.playWhole(server.url("start"))), 2.06, 0.1);
  await fails(studio.engine.play(server.url("cdn/list")), "invalid_source", "403");
  assert.deepEqual(sent, ["pass=1", "pass=1", "pass=1", null]);
});

Deno.test("cookies keep to their domains and their lifetimes, and only so many are kept", async () => {
  const cookies = new Cookies();
  const set = (url, ...lines) =>
    cookies.note(new URL(url), new Headers(lines.map((line) => ["set-cookie", line])), {});
  const sentTo = async (url) => (await cookies.headersFor(new URL(url))).Cookie;
  await set(
    "https://a.radio.co.uk/",
    "own=1",
    "wide=2; Domain=radio.co.uk; Secure",
    "all=3; Domain=co.uk",
    "old=4; Max-Age=0",
  );
  assert.deepEqual(
    await Promise.all(
      ["https://a.radio", "https://b.radio", "http://b.radio", "https://other"].map((host) =>
        sentTo(`${host}.co.uk/`)
      ),
    ),
    ["own=1; wide=2", "wide=2", undefined, undefined],
  );
  await set("https://a.radio.co.uk/", ...Array.from({ length: 300 }, (_, i) => `c${i}=1`));
  assert.equal((await sentTo("https://a.radio.co.uk/")).split("; ").length, LIMITS.cookies);
});

Deno.test("a gap is silence, and an absent segment comes from another variant or is named", async () => {
  await using studio = new Studio();
  await using server = serving({
    a: LOW,
    b: HIGH,
    gap: list(["#EXT-X-GAP\ngone", "a", "#EXT-X-GAP\ngone", "a"]),
    holed: list(["a", "gone?secret", "a"]),
    whole: list(["b", "b", "b"]),
    master: master(["holed", "whole"]),
    hopeless: list(["gone"]),
  });
  const gapped = await studio.playWhole(server.url("gap"));
  near(secondsOf(gapped), 4.12, 0.1);
  const levelAt = (second) => peak(gapped.subarray(2 * RATE * second, 2 * RATE * (second + 0.5)));
  assert.deepEqual([0.25, 1.25, 2.25, 3.25].map((second) => levelAt(second) > 0.3), [
    false,
    true,
    false,
    true,
  ]);
  const mended = await studio.playWhole(server.url("master"));
  assert.deepEqual([0.4, 1.4, 2.4].map((second) => Math.round(pitchAt(mended, second) / 10)), [
    40,
    90,
    40,
  ]);
  assert.deepEqual(studio.warnings, []);

  near(secondsOf(await studio.playWhole(server.url("holed"))), 2.06, 0.1);
  assert.match(studio.warnings.join(), /leaves out the segment "[^"]*\/gone" of .*404/);
  await fails(studio.engine.play(server.url("hopeless")), "invalid_source", '/gone"', "404");
});

Deno.test("variables are imported and taken from the address, with an inline key and a short IV", async () => {
  await using studio = new Studio();
  const raw = new Uint8Array(16).fill(7), iv = new Uint8Array(16).fill(0x2a, 15);
  const key = await crypto.subtle.importKey("raw", raw, "AES-CBC", false, ["encrypt"]);
  const head =
    `#EXT-X-DEFINE:IMPORT="t"\n#EXT-X-KEY:METHOD=AES-128,URI="data:;base64,${raw.toBase64()}",IV=0x2A\n`;
  await using server = serving({
    "master?t=abc": master(["list?t={$t}"], '#EXT-X-DEFINE:QUERYPARAM="t"\n'),
    "list?t=abc": list(["a?t={$t}"], head),
    "a?t=abc": new Uint8Array(await crypto.subtle.encrypt({ name: "AES-CBC", iv }, key, LOW)),
  });
  const sound = await studio.playWhole(server.url("master?t=abc"));
  near(secondsOf(sound), 1.03, 0.02);
  near(pitchAt(sound, 0.4), 400, 2);
});

Deno.test("a live playlist that has changed is left alone for a target duration", async () => {
  await using studio = new Studio();
  const loads = [];
  const live = () =>
    new Response(
      list(Array(loads.push(performance.now())).fill("a"), "", loads.length < 3 ? "" : undefined),
    );
  await using server = serving({ live, a: LOW });
  await studio.playWhole(server.url("live"));
  above(loads[2] - loads[0], 1900, "the time of two reloads");
});

Deno.test("titles come from ID3 in each kind of segment, and from EXTINF", async () => {
  await using studio = new Studio();
  const tag = id3(["TIT2", "Ночь"], ["TPE1", "Ann"], ["TXXX", `a\0${"b".repeat(300)}`]),
    titles = [];
  studio.engine.on("title_changed", ({ title }) => titles.push(title));
  const page = list(["a", "b"]).replace("1.03,\nb", "1.03,Bob - Day\nb");
  await using server = serving({ page, a: join(id3(["PRIV", "time"]), tag, LOW), b: LOW });
  await studio.engine.play(server.url("page"));
  for (let step = 0; step < 4; step++) await studio.render(0.5);
  assert.deepEqual(titles, ["Ann - Ночь", "Bob - Day"]);

  const stream = join(bytesOf("\0\0\x01\xbd\0\0\x84\x80\x05ptsxx"), tag, new Uint8Array(184));
  const packets = [0, 184, 368].map((at) =>
    join(Uint8Array.of(0x47, at ? 1 : 0x41, 2, 0x10), stream.subarray(at, at + 184))
  );
  const event = join(
    Uint8Array.of(0, 0, 20 + tag.length >> 8, 20 + tag.length & 255),
    bytesOf("emsg\x01\0\0\0emsg/ID3"),
    tag,
  );
  assert.deepEqual([await titleOfSegment(join(...packets)), await titleOfSegment(event)], [
    "Ann - Ночь",
    "Ann - Ночь",
  ]);
  assert.deepEqual(
    ['title="Day",artist="Bob",url="x"', "no desc", "1234", 'tvg-id="x"'].map(titleOfEntry),
    ["Bob - Day", null, null, null],
  );
});

Deno.test("a title's code page is told from its words", () => {
  const titles = {
    "windows-1251": [
      "Группа - Тихий вечер",
      "ДДТ - Осень",
      "КИНО - ЗВЕЗДА",
      "Океан Ельзи - Обійми",
      "Ария (live)",
    ],
    "koi8-r": ["Группа - Тихий вечер", "Алла - Миллион роз"],
    "shift_jis": ["静かな夜 - さくら", "テスト", "東京事変", "YOASOBI - 夜に駆ける"],
    "euc-jp": ["静かな夜 - さくら"],
    "euc-kr": ["아이유 - 좋은 날"],
    "gbk": ["周杰伦 - 晴天"],
    "big5": ["五月天 - 溫柔"],
    "windows-1253": ["Μάνος - Τα παιδιά"],
    "windows-1252": [
      "Björk - Jóga",
      "Édith Piaf - À quoi ça sert",
      "Don’t Stop",
      "Ação – São João",
      "Größe",
      "¿Qué?",
    ],
  };
  for (const [label, texts] of Object.entries(titles)) {
    const decoder = new TextDecoder(label), codes = new Map();
    for (let code = 0xffff; code >= 0x20; code--) {
      const bytes = code > 0xff ? [code >> 8, code & 0xff] : [code];
      if (code < 0x100 || code > 0x8100 && !/^(windows|koi)/.test(label)) {
        codes.set(decoder.decode(Uint8Array.from(bytes)), bytes);
      }
    }
    for (const text of texts) {
      assert.equal(guessText(Uint8Array.from([...text].flatMap((mark) => codes.get(mark)))), text);
    }
  }
});
