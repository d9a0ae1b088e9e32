import { assert, near, sameSamples } from "../support/assert.ts";
import { bytesOf, Folder, reference } from "../support/files.ts";
import { sonal } from "../support/process.ts";
import {
  BARE_MP3,
  encodedTone,
  ok,
  RawServer,
  station,
  status,
  withTitles,
} from "../support/radio.ts";
import { never } from "../support/server.ts";
import { pitchAt, RATE, steady, tone } from "../support/signals.ts";

async function play(folder, ...args) {
  const out = folder.at("out.wav");
  const result = await sonal(["play", ...args, "--out", out], { cwd: folder.path });
  return { ...result, output: result.stderr.includes("Wrote") ? reference(out) : null };
}

/** Each file is a tenth of a second at its own level, so the output says which were played. */
function library(folder, ...names) {
  names.forEach((name, i) => folder.wav(steady((i + 1) / 16, 4800), {}, name));
  return ({ output }) =>
    Array.from({ length: output.length / 9600 }, (_, i) => 16 * output[9600 * i + 4800]);
}

Deno.test("a cue sheet plays its tracks with no gap, and --start may lie in any of them", async () => {
  using folder = new Folder();
  const input = tone(441, 25 * 44100, { rate: 44100 });
  folder.encode(folder.wav(input, { rate: 44100 }), "Album.flac");
  folder.write(
    "Album.cue",
    [
      "REM GENRE Rock",
      'PERFORMER "The Band"',
      'FILE "C:\\rips\\album.wav" WAVE',
      "  TRACK 01 AUDIO",
      '    TITLE "One"',
      "    INDEX 01 00:00:32",
      "  TRACK 02 AUDIO",
      "    INDEX 00 00:09:00",
      "    INDEX 01 00:10:37",
      "  TRACK 03 AUDIO",
      "    INDEX 01 00:20:01",
    ].join("\r\n"),
  );
  const { output, stderr } = await play(folder, "Album.cue");
  assert.ok(output, stderr);
  sameSamples(output, (await play(folder, "Album.flac")).output, 1e-3);
  near((await play(folder, "Album.cue", "--start", "22")).output.length / 2, 3 * RATE, 2);
});

Deno.test("a playlist from another system finds its files, and names the one that is missing", async () => {
  using folder = new Folder();
  const played = library(
    folder,
    "Music/Rock/A.wav",
    "Music/Rock/Café.wav",
    "Music/Rock/b c#1.wav",
    "Music/Lists/near.wav",
    "Music/Rock/a.wav",
  );
  const entries = [
    "D:\\Users\\me\\Music\\Rock\\A.wav",
    "..\\rock\\CAFE\u0301.WAV",
    "E:\\Gone\\missing.wav",
    "file:///C:/My%20Music/Rock/b%20c%231.wav",
    "\\\\nas\\share\\near.wav",
    "/Users/me/Music/Rock/a.wav",
  ];
  const LISTS = {
    "list.m3u": entries.join("\r\n"),
    "list.txt": "[Playlist]\n" +
      entries.map((entry, i) => `file${i + 1} = ${entry}`).reverse().join("\n"),
    "list.xspf": `<playlist><trackList>${
      entries.map((entry) => `<track><location>${entry}</location></track>`).join("")
    }</trackList></playlist>`,
  };
  for (const [name, text] of Object.entries(LISTS)) {
    const result = await play(folder, folder.write(`Music/Lists/${name}`, text));
    assert.deepEqual(played(result), [1, 2, 3, 4, 5], result.stderr);
    assert.match(result.stderr, /missing\.wav" was not found/);
    assert.equal(result.code, 1);
  }
});

Deno.test("a playlist's code page is the one in which its files are found", async () => {
  using folder = new Folder();
  const played = library(folder, "Дождь.wav", "雨表.wav", "Süß.wav");
  const LISTS = [["\xc4\xee\xe6\xe4\xfc", 1], ["\x89\x4a\x95\x5c", 2], ["S\xfc\xdf", 3], [
    "S\x81\xe1",
    3,
  ], ["S\x9f\xa7", 3]];
  const lists = LISTS.map(([name], i) => folder.write(`${i}.m3u`, bytesOf(`${name}.wav\r\n`)));
  assert.deepEqual(played(await play(folder, ...lists)), LISTS.map(([, level]) => level));
});

Deno.test("playlists that multiply are refused, and one that includes itself plays the rest", async () => {
  using folder = new Folder();
  const played = library(folder, "a.wav");
  folder.write("0.m3u", "a.wav\n".repeat(100));
  for (let i = 1; i < 6; i++) folder.write(`${i}.m3u`, `${i - 1}.m3u\n`.repeat(100));
  assert.match((await play(folder, "5.m3u")).stderr, /5\.m3u" is past the limit of 100000 entries/);
  const result = await play(folder, folder.write("self.m3u", "self.m3u\na.wav"));
  assert.match(result.stderr, /includes itself/);
  assert.deepEqual(played(result), [1]);
});

Deno.test("a saved station's mirrors take over from one another, and its titles are printed as text", async () => {
  using folder = new Folder();
  const first = withTitles(
    encodedTone(400, 2.5, 44100, ...BARE_MP3),
    4000,
    () => "Evil\x1b[2J\x07 song",
  );
  let connections = 0;
  using server = new RawServer((path) => {
    if (path === "last") return [...station(encodedTone(800, 4, 44100, ...BARE_MP3)), never()];
    return path === "dying" && connections++ < 2 ? ok(first, "icy-metaint: 4000\r\n") : status(404);
  });
  const lines = ["dead", "dying", "last"].map((path, i) =>
    `File${i + 1}=${server.url(path)}\nTitle${i + 1}=Calm FM (#${i + 1})\n`
  );
  const list = folder.write("calm.pls", `[playlist]\n${lines.join("")}`);
  const { code, stderr, output } = await play(folder, list, "--duration", "4");
  assert.equal(code, 0, stderr);
  assert.deepEqual([1, 3.5].map((at) => Math.round(pitchAt(output, at))), [400, 800]);
  assert.match(stderr, /dead.*404[^]*has dropped/);

  connections = 1;
  const live = await sonal(["play", server.url("dying"), "--duration", "1"], {
    env: { ALSOFT_DRIVERS: "null" },
  });
  assert.match(live.stderr, /Now playing: Evil\ufffd\[2J\ufffd song\n/);
});
