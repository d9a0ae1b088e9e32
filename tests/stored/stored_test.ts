// Each numbered folder holds what a release wrote in that format. They must open whole for good.
import { cpSync } from "node:fs";
import { needs } from "../../scripts/lib/testing/needs.ts";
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
