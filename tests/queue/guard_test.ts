import { Guard } from "../../src/queue/access.ts";
import { TrackList } from "../../src/queue/tracks.ts";
import { assert, fails } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { Server } from "../support/server.ts";
import { steady } from "../support/signals.ts";

/** A folder `in` that is allowed, beside a folder `out` that is not. */
class Library extends Folder {
  constructor() {
    super();
    this.sound("in/a.wav");
    this.sound("out/other.wav");
  }

  sound(name) {
    return this.wav(steady(0.1, 480), {}, name);
  }

  link(target, name) {
    Deno.removeSync(this.write(name, ""));
    Deno.symlinkSync(this.at(target), this.at(name));
  }

  /** Lists what a name leads to: each track's file or URLs, or its error. */
  async list(name, allowUrl = false) {
    const guard = new Guard({ allowDirs: [this.at("in")], allowUrl });
    const list = new TrackList({ warn() {}, guard });
    await list.add(name.startsWith("http") ? name : this.at(name));
    return list.tracks.map(({ source, error }) =>
      String(error?.message ?? source.urls ?? source.asset_ref).replaceAll(`${this.path}/`, "")
    );
  }
}

const cue = (file) => `FILE "${file}" WAVE\n  TRACK 01 AUDIO\n    INDEX 01 00:00:00\n`;

Deno.test("what lies inside is listed by its real path, and a missing entry fails alone", async () => {
  using library = new Library();
  library.link("in/a.wav", "in/Album/link.wav");
  library.write("in/Lists/inner.m3u", "..\\A.WAV\n");
  library.write("in/Lists/a.cue", cue("../a.flac"));
  library.write("in/Lists/all.m3u", "inner.m3u\n../gone.wav\n../Album\na.cue\n../../in/a.wav\n");
  assert.deepEqual(await library.list("in/Lists/all.m3u"), [
    "in/a.wav",
    '"in/Lists/../gone.wav" was not found. It is listed in "in/Lists/all.m3u".',
    "in/a.wav",
    "file://in/a.wav#t=0.0000000",
    "in/a.wav",
  ]);
});

Deno.test("each way out is refused, in the same words whether or not its target exists", async () => {
  using library = new Library();
  const out = library.at("out");
  library.link("out/x.wav", "in/File/link.wav");
  library.link("out/x.txt", "in/Notes/link.txt");
  library.sound("in/Notes/a.wav");
  library.link("out/Sub", "in/Deep/Deeper/link");
  library.link("out/x.m3u", "in/link.m3u");
  const lists = {
    "absolute.m3u": `a.wav\n${out}/x.wav`,
    "relative.m3u": "../out/x.wav",
    "case.m3u": "..\\OUT\\X.WAV",
    "url.m3u": `file://${out}/x.wav`,
    "folder.m3u": "../out/Sub",
    "nested.m3u": "relative.m3u",
    "nested-outside.m3u": "../out/x.m3u",
    "through.m3u": "../out/Sub/../../in/a.wav",
    "linked.m3u": "File/link.wav",
    "a.pls": `[playlist]\nFile1=${out}/x.wav`,
    "exact.cue": cue("../out/x.wav"),
    "renamed.cue": cue("../out/x.flac"),
  };
  for (const [name, text] of Object.entries(lists)) library.write(`in/${name}`, `${text}\n`);
  const names = [
    ...Object.keys(lists).map((name) => `in/${name}`),
    ...["out/x.wav", "out/Sub", "in/../out/x.wav", "out/Sub/../../in/a.wav"],
    ...["in/File", "in/Notes", "in/Deep", "in/Deep/Deeper/link/../x.wav", "in/link.m3u"],
  ];
  const refusals = () =>
    Promise.all(names.map(async (name) => {
      const listing = library.list(name).then((tracks) => assert.fail(`${name} gave ${tracks}`));
      return (await fails(listing, "permission_denied", "--allow-dir")).message;
    }));
  const whileMissing = await refusals();
  library.sound("out/x.wav");
  library.sound("out/Sub/y.wav");
  library.write("out/x.txt", "Notes");
  library.write("out/x.m3u", "../in/a.wav\n");
  assert.deepEqual(await refusals(), whileMissing);
});

Deno.test("a moved library's entry finds its file inside, whether or not the old one exists", async () => {
  using library = new Library();
  library.write("in/list.m3u", `${library.at("out/a.wav")}\n`);
  assert.deepEqual(await library.list("in/list.m3u"), ["in/a.wav"]);
  library.sound("out/a.wav");
  assert.deepEqual(await library.list("in/list.m3u"), ["in/a.wav"]);
});

Deno.test("a URL in a local playlist, and a station's mirrors, need allowUrl and get no request", async () => {
  using library = new Library();
  await using server = new Server((request, body) =>
    request.url.endsWith(".m3u")
      ? new Response(`file://${library.at("in/a.wav")}\n`)
      : new Response(body([new Uint8Array(4096).fill(0xff)]), { headers: { "icy-name": "Radio" } })
  );
  const [one, two] = [server.url("one"), server.url("two")];
  library.write("in/mixed.m3u", `a.wav\n${one}\n`);
  library.write("in/icy.m3u", `${one.replace("http", "icy")}\n`);
  library.write("in/nested.m3u", `a.wav\n${server.url("list.m3u")}\n`);
  library.write("in/mirrors.pls", `[playlist]\nFile1=${one}\nFile2=${two}\n`);
  library.write("in/half.pls", `[playlist]\nFile1=${one}\nFile2=${library.at("out/other.wav")}\n`);
  for (const name of ["in/mixed.m3u", "in/icy.m3u", "in/nested.m3u", "in/mirrors.pls", one]) {
    await fails(library.list(name), "permission_denied", "--allow-url");
  }
  assert.equal(server.requests.length, 0);

  assert.deepEqual(await library.list("in/mixed.m3u", true), ["in/a.wav", one]);
  assert.deepEqual(await library.list("in/mirrors.pls", true), [`${one},${two}`]);
  await fails(library.list("in/half.pls", true), "permission_denied", "--allow-dir");
  assert.match((await library.list(server.url("list.m3u"), true))[0], /http/);
});
