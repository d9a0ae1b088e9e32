import { LIMITS, openQueue, Places } from "../../mod.ts";
import { assert, below, near } from "../support/assert.ts";
import { book, levelOf } from "../support/books.ts";
import { Folder } from "../support/files.ts";
import { ROOT, run } from "../support/process.ts";
import { ranged, Server } from "../support/server.ts";
import { steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const place = (source, positionMs = 1) => ({
  source,
  positionMs,
  savedAt: "2026-01-01T00:00:00.000Z",
});
const sources = async (places) => (await places.list()).map(({ source }) => source);

/** A studio with a store of places. */
class Reader extends Studio {
  places = new Places(this.folder.at("data"));

  open(source, options = {}) {
    return openQueue(this.engine, source, { places: this.places, ...options });
  }

  /** Plays for a time in steps, between which the queue opens its next tracks. */
  async listen(queue, seconds) {
    for (let step = 0; step < 2 * seconds; step++) await this.render(0.5), await queue.settled();
  }

  /** Gives the label and the position at which a queue would resume. */
  async resumesAt(source, options = {}) {
    await using queue = await this.open(source, { resume: true, ...options });
    return [queue.current.label, Math.round((await this.state(queue.current.id)).position_ms)];
  }

  long(name, seconds = 900) {
    return book(this.folder, name, [], seconds);
  }
}

Deno.test("a long file resumes where it was closed, by any of its names, until it is finished", async () => {
  await using reader = new Reader();
  const path = book(reader.folder, "book.flac", [0, 400], 900),
    link = reader.folder.at("link.flac");
  Deno.symlinkSync(path, link);
  const queue = await reader.open(path);
  await queue.seek(500_000);
  await reader.render(2);
  await queue.close(5000);
  await reader.rest();
  assert.deepEqual(await reader.resumesAt(link), ["link.flac", 502_000]);
  assert.deepEqual(await reader.resumesAt(path, { resume: false, startMs: 502_000 }), [
    "book.flac",
    502_000,
  ]);

  const again = await reader.open(path, { resume: true });
  near((await reader.render(0.2)).at(-1), levelOf(1), 0.001);
  await again.seek(899_000);
  await reader.listen(again, 2);
  await again.close();
  assert.deepEqual([again.left, await reader.places.list()], [null, []]);
});

Deno.test("the place is kept at the end of durationMs, on a stop from outside, and by a timer", async () => {
  await using reader = new Reader();
  const paths = [reader.long("a.flac"), reader.long("b.flac")];
  const timed = await reader.open(paths, { startMs: 60_000, durationMs: 1000 });
  await reader.listen(timed, 2);
  await timed.close();
  assert.deepEqual(await reader.resumesAt(paths), ["a.flac", 61_000]);

  const stopped = await reader.open(paths, { resume: true });
  await reader.render(1);
  await reader.engine.stop_all();
  await reader.listen(stopped, 1);
  await stopped.close();
  const [, positionMs] = await reader.resumesAt(paths);
  near(positionMs, 62_000, 50);

  const real = setInterval;
  let tick;
  globalThis.setInterval = (callback, ms) => real(tick = callback, ms);
  const playing = await reader.open(paths, { resume: true }).finally(() =>
    globalThis.setInterval = real
  );
  await reader.render(1);
  tick();
  await reader.engine.dispose();
  await playing.close();
  near((await reader.places.list())[0].positionMs, positionMs + 1000, 50);
});

Deno.test("a folder of short files resumes in its track, even after a file is added before it", async () => {
  await using reader = new Reader();
  const add = (name) => reader.folder.wav(steady(0.1, 16_000), { rate: 8000 }, `Book/${name}.wav`);
  ["1", "2", "3"].forEach(add);
  const folder = reader.folder.at("Book"), queue = await reader.open(folder);
  await reader.listen(queue, 3);
  await queue.close();
  assert.deepEqual(await sources(reader.places), [folder]);
  add("0");
  const [label, positionMs] = await reader.resumesAt(`${folder}/`);
  assert.equal(label, "2.wav");
  near(positionMs, 1000, 30);
  assert.deepEqual(await reader.resumesAt(folder, { shuffle: true, startIndex: 3 }), ["3.wav", 0]);

  const rest = await reader.open(folder, { resume: true });
  assert.equal(rest.current.label, "2.wav");
  await reader.listen(rest, 4);
  await rest.close();
  assert.deepEqual(await reader.places.list(), []);
});

Deno.test("skipping a long file keeps its own place, and moves the list's", async () => {
  await using reader = new Reader();
  const paths = [reader.long("a.flac"), reader.long("b.flac")];
  const queue = await reader.open(paths, { startMs: 30_000 });
  await queue.next();
  await queue.close();
  assert.deepEqual(await reader.resumesAt(paths[0]), ["a.flac", 30_000]);
  assert.deepEqual(await reader.resumesAt(paths), ["b.flac", 0]);
});

Deno.test("a song and a loop leave no file, and a glance at a book leaves its place alone", async () => {
  await using reader = new Reader();
  const path = reader.long("a.flac");
  for (const [source, loop] of [[reader.tone(440, 5).asset_ref, false], [path, true]]) {
    await using queue = await reader.open(source, { loop });
    await reader.listen(queue, 1);
  }
  assert.ok(!reader.folder.names.includes("data"));
  await (await reader.open(path, { startMs: 70_000 })).close();
  const glance = await reader.open(path);
  await reader.render(2);
  await glance.close();
  assert.equal(glance.left.remembered, false);
  assert.deepEqual(await reader.resumesAt(path), ["a.flac", 70_000]);
});

Deno.test("another recording under the same name begins at its start", async () => {
  await using reader = new Reader();
  for (const seconds of [1200, 650, 5]) {
    await (await reader.open(reader.long("daily.flac"), { startMs: 700_000 })).close();
    const path = reader.long("daily.flac", seconds);
    await using queue = await reader.open(path, { resume: true });
    await reader.listen(queue, 1);
    near(
      (await reader.state(queue.current.id)).position_ms,
      1000,
      50,
      `the position in ${seconds} s`,
    );
  }
});

Deno.test("a URL resumes, and its password is not stored", async () => {
  await using reader = new Reader();
  const data = Deno.readFileSync(reader.long("a.flac"));
  await using server = new Server((request) => ranged(request, data));
  const url = server.url().replace("//", "//me:secret@");
  await (await reader.open(url, { startMs: 90_000 })).close();
  assert.deepEqual(await sources(reader.places), [server.url()]);
  assert.equal((await reader.resumesAt(url))[1], 90_000);
  assert.equal(Deno.statSync(reader.folder.at("data/places.json")).mode & 0o777, 0o600);
});

Deno.test("a store that cannot be used is reported once, and the book plays", async () => {
  await using reader = new Reader();
  const warnings = [], places = new Places(reader.folder.write("file", ""));
  const queue = await reader.open(reader.long("a.flac"), {
    places,
    resume: true,
    warned: (text) => warnings.push(text),
  });
  await queue.seek(50_000);
  near((await reader.render(0.5)).at(-1), levelOf(0), 0.001);
  await queue.close();
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /places\.json.*Not a directory/);
});

Deno.test("a damaged file gives its intact places, and the file stays within its limits", async () => {
  using folder = new Folder();
  const places = new Places(folder.path), path = folder.at("places.json");
  await places.update(["a", "b", "c"].map((source) => place(source)));
  folder.write("places.json", Deno.readTextFileSync(path).slice(0, -20));
  folder.write("places.json.tmp", "left by a killed writer");
  assert.deepEqual(await sources(places), ["a", "b"]);
  for (
    const text of [
      "",
      "null",
      "\0\0\0",
      '[null, 1, {"source": "a", "positionMs": -1}]',
      "[".repeat(1e5),
    ]
  ) {
    folder.write("places.json", text);
    await places.update([place("new")]);
    assert.deepEqual(await sources(places), ["new"]);
  }
  await places.update(Array.from({ length: LIMITS.places }, (_, i) => place(`${i}`)));
  assert.deepEqual((await sources(places)).slice(-1), [`${LIMITS.places - 1}`]);
  await places.update(
    Array.from({ length: LIMITS.places }, (_, i) => place(i + "雨".repeat(4000))),
  );
  below(Deno.statSync(path).size, LIMITS.places_bytes + 1);
  assert.match((await sources(places))[0], /^0雨/);
});

Deno.test("two processes lose none of each other's places", async () => {
  using folder = new Folder();
  const script = folder.write(
    "write.ts",
    `import { Places } from "${ROOT}src/queue/places.ts";
    const places = new Places(Deno.args[0]);
    for (let i = 0; i < 25; i++) await places.update([{ source: Deno.args[1] + i, positionMs: i }]);`,
  );
  const results = await Promise.all(["a", "b"].map((name) => run(script, [folder.path, name])));
  assert.deepEqual(results.map(({ stderr }) => stderr), ["", ""]);
  assert.equal(new Set(await sources(new Places(folder.path))).size, 50);
});
