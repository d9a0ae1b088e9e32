import { Catalog } from "../../src/ambient/mod.ts";
import { fieldsOf } from "../../src/ambient/storage/fields.ts";
import { assert } from "../support/assert.ts";
import { Folder, wav } from "../support/files.ts";
import { steady } from "../support/signals.ts";
import { site } from "../support/site.ts";

Deno.test("a field in another case counts, and a save leaves one spelling of it", async () => {
  await using api = site();
  const { schedules, presets } = api.mixer;
  const path = api.folder.write(
    "data/schedules.json",
    '[{ "Preset": "pond", "TIME": "05:00", "Days": ["sat"], "fade_ms": "30,000", "note": "x" }]',
  );
  api.folder.write(
    "data/presets.json",
    '[{ "ID": "a", "Name": "Porch", "Layers": [{ "SoundID": "bay", "Volume": "0,250", "Tone": 1 }] }]',
  );
  const [{ id, days, fadeMs }] = await schedules.list();
  assert.deepEqual([days, fadeMs], [["sat"], 30_000]);
  assert.deepEqual((await presets.find("a")).layers, [{ soundId: "bay", volume: 0.25, tone: 1 }]);
  assert.equal(api.mixer.state.error, null);

  await schedules.update(id, { days: ["sun"], fadeMs: null });
  const [{ handledUntil: _, ...written }] = JSON.parse(Deno.readTextFileSync(path));
  assert.deepEqual(written, { Preset: "pond", TIME: "05:00", note: "x", id, days: ["sun"] });
  await presets.update("a", { name: "Deck", layers: [{ soundId: "bay", volume: 1 }] });
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(presets.path)), [
    { ID: "a", name: "Deck", layers: [{ soundId: "bay", volume: 1 }] },
  ]);
});

Deno.test("a field that is nearly a real one is named until it is mended", async () => {
  await using api = site();
  const write = (more) => {
    api.folder.write("data/schedules.json", `[{ "preset": "pond", "time": "05:00", ${more} }]`);
    return api.mixer.schedules.list().then(() => api.mixer.state.error?.message);
  };
  assert.match(await write('"dyas": ["sat"]'), /Entry 1 \("05:00"\): "dyas" .* mean "days"/);
  assert.match(await write('"Days": "sat", "days": "sun"'), /"Days" disagrees with "days"/);
  assert.equal(await write('"days": ["sat"]'), undefined);

  const known = "id name time days fadeMs durationMs volume tone soundId createdAt".split(" ");
  const isNamed = (field) => {
    let named = false;
    fieldsOf({ [field]: 1 }, known, () => named = true);
    return named;
  };
  const near = ["day", "vol", "volumn", "fade", "fadeIn", "durationMinutes", "sound", "nmae"];
  const far = [
    "note",
    "pan",
    "star",
    "url",
    "title",
    "date",
    "uid",
    "updatedAt",
    "comment",
    "tags",
  ];
  assert.deepEqual([...near, ...far].filter(isNamed), near);
});

Deno.test("a pasted file is read, and a slip in its volume does not keep an alarm from ringing", async () => {
  await using api = site();
  api.folder.write(
    "data/schedules.json",
    '```json\n[{ "preset": " Morning\u00a0Woods", "time": "6.45 pm", "volume": 50, "skippedOn": "31/01/2027" }]\n```',
  );
  const [{ name, time, volume, nextAt }] = await api.mixer.schedules.list();
  assert.deepEqual([name, time, volume, typeof nextAt], [
    "Morning Woods",
    "18:45",
    undefined,
    "string",
  ]);
  assert.match(
    api.mixer.state.error.message,
    /volume must be .* it is 50. skippedOn must be a date/,
  );
});

Deno.test("_meta.json is read in the same way", async () => {
  using folder = new Folder();
  const warnings = [];
  folder.write("a.wav", wav(steady(0, 9)));
  const path = folder.write(
    "_meta.json",
    '{ "a": { "Name": "Attic", "Endless": 1, "catgory": "X" } }',
  );
  const catalog = new Catalog({ customFolder: folder.path, onWarning: (w) => warnings.push(w) });
  assert.deepEqual((await catalog.list()).grouped.Custom, [
    { id: "custom:a", name: "Attic", category: "Custom", endless: true },
  ]);
  assert.match(warnings[0], /under "a", "catgory" is not a field. Did you mean "category"/);
  assert.equal((await catalog.describe("custom:a", { endless: false })).endless, undefined);
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(path)).a, {
    Name: "Attic",
    catgory: "X",
    endless: false,
  });
});

Deno.test("a mistyped name gets a suggestion only if one is near", async () => {
  await using api = site();
  const suggestion = (promise) => promise.catch(({ message }) => /mean "(.*)"/.exec(message)?.[1]);
  const sound = (id) => suggestion(api.mixer.catalog.find(id));
  assert.match(await sound("rain"), /^(heavy|light)-rain$/);
  const typed = ["ocaen", "Heavy Rain", "sea", "fire", "binarual", "xylophone", "x", "spain"];
  assert.deepEqual(await Promise.all(typed.map(sound)), [
    "ocean",
    "heavy-rain",
    "ocean",
    "fireplace",
    "binaural",
    undefined,
    undefined,
    undefined,
  ]);
  await assert.rejects(
    api.mixer.add("https://radio.example/fire"),
    /as media, with: sonal ctl play$/,
  );
  const preset = (name) => suggestion(api.mixer.presets.find(name));
  assert.deepEqual(await Promise.all(["sleep", "focsu", "holiday"].map(preset)), [
    "Deep Sleep",
    "Focus",
    undefined,
  ]);
});
