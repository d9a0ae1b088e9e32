import { cpSync } from "node:fs";
import { NullBackend, SonicEngine } from "../../mod.ts";
import { Mixer, PresetStore, StationStore } from "../../src/ambient/mod.ts";
import { assert } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { ROOT } from "../support/process.ts";

Deno.test("format 3: stations, presets with media, and schedules with media and a skip", async () => {
  using folder = new Folder();
  using stack = new DisposableStack();
  cpSync(`${ROOT}tests/stored/3/data`, folder.path, { recursive: true });
  const read = (name) => JSON.parse(Deno.readTextFileSync(folder.at(`${name}.json`)));
  const stations = new StationStore(() => folder.path, { warn: assert.fail, mended() {} });
  assert.deepEqual((await stations.list()).map(({ name, url }) => [name, url]), [
    ["Café Jazz", "https://radio.example/jazz.pls"],
    ["News", "http://radio.example:8000/news"],
  ]);
  assert.equal((await stations.find("Jazz")).name, "Café Jazz");

  const presets = new PresetStore(folder.path, assert.fail);
  assert.deepEqual(await presets.list(), read("presets"));

  await using engine = new SonicEngine(new NullBackend());
  const mixer = new Mixer(engine, { presets }), now = Date.now;
  stack.defer(() => Date.now = now);
  Date.now = () => Date.parse("2026-12-23T12:00Z");
  const [radio, book] = await mixer.schedules.list();
  assert.deepEqual(
    [radio.media, radio.sound, radio.volume, radio.skippedOn, radio.nextLocal],
    ["Café Jazz", "bell", 0.4, "2026-12-25", "2026-12-28T06:45:00"],
  );
  assert.deepEqual([book.name, book.enabled, mixer.state.error], ["Book in the Rain", false, null]);
});
