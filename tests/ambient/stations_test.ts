import { PresetStore, StationStore } from "../../src/ambient/mod.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";

const JAZZ = "https://radio.example/jazz.pls", NEWS = "http://radio.example/news";

function storeIn(folder) {
  const warnings = [];
  const listener = { warn: (message) => warnings.push(message), mended() {} };
  return { store: new StationStore(() => folder.path, listener), warnings };
}

Deno.test("a station is found by its id, its name or a former name, and no two share a name", async () => {
  using folder = new Folder();
  const { store } = storeIn(folder);
  const jazz = await store.save(" Late Jazz ", JAZZ), news = await store.save("News", NEWS);
  assert.deepEqual(await store.list(), [{ id: jazz.id, name: "Late Jazz", url: JAZZ }, news]);
  assert.deepEqual([await store.find("late-jazz"), await store.find("jazz")], [jazz, null]);
  await assert.rejects(store.save("NEWS", JAZZ), { kind: "conflict" });
  await assert.rejects(store.update(jazz.id, { name: "news" }), /already a station "News"/);
  for (const url of ["file:///tmp/a.mp3", "radio.example", "http://", NEWS + "a".repeat(9000)]) {
    await assert.rejects(store.save("Bad", url), /url must be an http: or https: URL/);
  }

  const renamed = await store.update(jazz.id, { name: "Blue" });
  assert.deepEqual(await store.find("Late Jazz"), { ...jazz, name: "Blue" });
  await store.delete(jazz.id);
  const usurper = await store.save("Blue", NEWS);
  await assert.rejects(store.restore(jazz.id), { kind: "conflict" });
  await store.delete(usurper.id);
  await store.restore(jazz.id);
  assert.deepEqual(await store.list(), [renamed, news]);
});

Deno.test("stations that were written by hand are read, and a save keeps all that was written", async () => {
  using folder = new Folder();
  const { store, warnings } = storeIn(folder);
  const path = folder.write(
    "stations.json",
    `[ // mine\n{ "Name": 1010, "URL": "${NEWS}", "genre": "talk" },\n{ "name": "Lost", "uri": "${JAZZ}" },]`,
  );
  assert.deepEqual(await store.list(), [{ id: "named:1010", name: "1010", url: NEWS }]);
  assert.match(warnings[0], /Entry 2 \("Lost"\): url must be .* "uri" .* Did you mean "url"/);
  await store.update("named:1010", { url: JAZZ });
  assert.equal((await store.find("1010")).url, JAZZ);
  const text = Deno.readTextFileSync(path);
  assert.match(text, /mine.*genre.*Lost/s);
  assert.doesNotMatch(text, /"URL"/);
});

Deno.test("a preset holds media, with or without layers", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.path);
  folder.write(
    "presets.json",
    '[{ "name": "Book", "Media": "/books/a.m4b", "media_settings": { "Speed": "1,25", "shuffle": "no" } }]',
  );
  assert.deepEqual(await store.find("book"), {
    id: "named:Book",
    name: "Book",
    layers: [],
    media: "/books/a.m4b",
    mediaSettings: { speed: 1.25, shuffle: false },
  });
  const saved = await store.save("Radio", [], { media: JAZZ, mediaSettings: { volume: 0.4 } });
  assert.deepEqual(await store.find("radio"), saved);
  await assert.rejects(store.update(saved.id, { mediaSettings: { speed: 9 } }), /0.25 to 4/);
  assert.deepEqual(await store.update("named:Book", { media: null }), {
    id: "named:Book",
    name: "Book",
    layers: [],
  });
});

Deno.test("a preset of 5,000 layers opens whole, but cannot be saved", async () => {
  using folder = new Folder();
  const store = new PresetStore(folder.path);
  const layers = Array.from({ length: 5000 }, (_, i) => ({ soundId: `s${i}`, volume: 0.1 }));
  folder.write("presets.json", JSON.stringify([{ name: "Big", layers }]));
  assert.deepEqual((await store.find("Big")).layers, layers);
  await assert.rejects(store.save("Too", layers), /layers must be an array of up to 2048/);
});
