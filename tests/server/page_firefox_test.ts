import puppeteer from "npm:puppeteer-core@^26.3.0";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { assert, until } from "../support/assert.ts";
import { installed } from "../support/browser.ts";
import { levelAt, RAIN_HZ, tonalRain } from "../support/mixing.ts";
import { writeMedia } from "../support/page.ts";
import { NO_DEVICE } from "../support/process.ts";
import { Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";

/** Firefox sends all but loopback to a port that is closed, so it calls nobody. */
const OFFLINE = {
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": 1,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": 1,
  "media.volume_scale": "1.0",
};

Deno.test("the page's main work, in Firefox", async () => {
  needs("browser");
  await using pulse = await Pulse.start("a");
  const { folder } = pulse, { book } = writeMedia(folder);
  await using served = await Served.start(folder, ["--allow-dir", folder.at("media")], {
    ...NO_DEVICE,
    AMBIENT_WAVS_PATH: tonalRain(folder),
  });
  await using browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: installed("firefox-esr", "firefox"),
    defaultViewport: { width: 1360, height: 900 },
    extraPrefsFirefox: OFFLINE,
    env: { ...Deno.env.toObject(), HOME: folder.path },
  });
  const page = await browser.newPage(), faults = [], state = () => served.api("state");
  page.on("pageerror", (error) => faults.push(error.message));
  await page.goto(served.url);
  const named = (name) =>
    page.waitForSelector(
      `xpath///*[@aria-label="${name}"] | //button[.="${name}" or span="${name}"]`,
    );
  async function click(...names) {
    for (const name of names) await (await named(name)).click();
  }

  await click("Heavy Rain", "Listen in this browser");
  await until(async () => Math.abs(levelAt(await pulse.a.next(0.2), RAIN_HZ) - 0.19) < 0.02);
  const { x, y, width, height } = await (await named("Volume of Heavy Rain")).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width, y + height / 2, { steps: 5 });
  await page.mouse.up();
  await until(async () => (await state()).layers[0].volume === 1);

  await served.api("media", { source: book });
  await click("Next chapter", "30 min");
  await until(async () => (await state()).timer && (await state()).media.positionMs >= 200_000);
  await (await named("Name this mix")).type("Night\n");
  await click("Wake up", "Add a wake-up", "Save the schedule");
  await named("Delete the 07:00 schedule");
  await click("Stop all");
  await until(async () => !(await state()).media);
  await click("Night");
  await until(async () => (await state()).media && (await state()).layers.length === 1);
  assert.deepEqual(faults, []);
});
