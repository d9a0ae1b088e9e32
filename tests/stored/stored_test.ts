// Each numbered folder holds what a release wrote in that format. They must open whole for good.
import { cpSync } from "node:fs";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { respeller } from "../../src/sources/speech/pronunciations.ts";
import { assert, until } from "../support/assert.ts";
import { openBrowser } from "../support/browser.ts";
import { Folder } from "../support/files.ts";
import { NO_DEVICE, ROOT } from "../support/process.ts";
import { Served } from "../support/served.ts";

const LAYERS = [
  { soundId: "heavy-rain", volume: 0.6, swell: 0.3 },
  { soundId: "custom:café-hum", volume: 0.25 },
  { soundId: "binaural:200:6", volume: 0.1 },
];

Deno.test("format 1: the last mix, a preset, an upload with its name, and a share link", async () => {
  needs("browser");
  using folder = new Folder();
  cpSync(`${ROOT}tests/stored/1`, folder.path, { recursive: true });
  await using served = await Served.start(folder, ["--resume"], NO_DEVICE);
  const layers = async () =>
    (await served.api("state")).layers.map(({ playbackId: _, ...layer }) => layer);
  assert.deepEqual([await layers(), (await served.api("state")).masterVolume], [LAYERS, 0.8]);
  assert.deepEqual((await served.api("sounds")).grouped.Indoors, [{
    id: "custom:café-hum",
    name: "Café Hum",
    category: "Indoors",
  }]);

  const stored = JSON.parse(Deno.readTextFileSync(folder.at("data/presets.json")));
  const added = await served.api("presets", { name: "Later" });
  assert.deepEqual(await served.api("presets"), [...stored, added]);
  await served.api("stop-all", {});
  await served.api(`presets/${stored[0].id}/load`, {});
  assert.deepEqual(await layers(), LAYERS);

  await served.api("stop-all", {});
  await using browser = await openBrowser();
  const page = await browser.open(served.url + Deno.readTextFileSync(folder.at("link.txt")).trim());
  await page.getByRole("button", { name: "Play it" }).click();
  await until(async () => (await layers()).length === 3);
  assert.deepEqual(await layers(), LAYERS);
});

// The pack's file is generated noise under a recording's name, as the project holds no recordings.
// The schedules are turned off, so that the time of day cannot change the result.
Deno.test("format 2: tones, an endless upload, a pack, schedules and a share link", async () => {
  needs("browser");
  using folder = new Folder();
  cpSync(`${ROOT}tests/stored/2`, folder.path, { recursive: true });
  const read = (name) => JSON.parse(Deno.readTextFileSync(folder.at(`data/${name}.json`)));
  const presets = read("presets"), schedules = read("schedules");
  const expected = [
    { soundId: "heavy-rain", volume: 0.6, swell: 0.3, tone: -0.5 },
    { soundId: "custom:attic-wind", volume: 0.25 },
    { soundId: "blanket:birds", volume: 0.1, tone: 0.4 },
  ];
  await using served = await Served.start(folder, ["--resume"], NO_DEVICE);
  const layers = async () =>
    (await served.api("state")).layers.map(({ playbackId: _, ...layer }) => layer);
  assert.deepEqual([await layers(), (await served.api("state")).masterVolume], [expected, 0.7]);
  assert.deepEqual((await served.api("sounds")).grouped.Custom, [
    { id: "custom:attic-wind", name: "Wind in the Attic", category: "Custom", endless: true },
  ]);
  assert.deepEqual(await served.api("presets"), presets);
  assert.deepEqual(
    (await served.api("schedules")).map(({ presetName, time, days, fadeMs, durationMs }) => [
      presetName,
      time,
      days,
      fadeMs,
      durationMs,
    ]),
    [
      ["Attic", "06:45", ["mon", "fri"], 300_000, 3_600_000],
      ["Morning Woods", "09:30:15", ["sun"], undefined, undefined],
    ],
  );
  await served.api("schedules", { preset: "Attic", time: "12:00", enabled: false });
  assert.deepEqual(read("schedules").slice(0, 2), schedules);

  await served.api("stop-all", {});
  await using browser = await openBrowser();
  const page = await browser.open(served.url + Deno.readTextFileSync(folder.at("link.txt")).trim());
  await page.getByRole("button", { name: "Play it" }).click();
  await until(async () => (await layers()).length === 3);
  assert.deepEqual(await layers(), expected);
});

Deno.test("format 2: pronunciations", async () => {
  Deno.env.set("SONAL_PRONUNCIATIONS", `${ROOT}tests/stored/2/data/pronunciations.txt`);
  try {
    const respell = await respeller({}, assert.fail);
    assert.equal(respell("Siobhan runs Nginx."), "shiv-awn runs engine x.");
  } finally {
    Deno.env.delete("SONAL_PRONUNCIATIONS");
  }
});
