// The page on a bad network, behind a token, and when the server's surroundings change.
import { NullBackend } from "../../mod.ts";
import { assert, below, sleep, until } from "../support/assert.ts";
import { button, findings, openBrowser } from "../support/browser.ts";
import { Folder } from "../support/files.ts";
import { levelAt, RAIN_HZ, tonalRain } from "../support/mixing.ts";
import { click } from "../support/page.ts";
import { NO_DEVICE } from "../support/process.ts";
import { deviceId, Pulse } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { site } from "../support/site.ts";
import { StallingProxy } from "../support/stalling_proxy.ts";

const LISTEN = "Listen in this browser";

Deno.test("a listener catches up after a stall, and tunes in again after a silent death", async () => {
  await using pulse = await Pulse.start("a");
  const env = { ...NO_DEVICE, AMBIENT_WAVS_PATH: tonalRain(pulse.folder) };
  await using served = await Served.start(pulse.folder, [], env);
  using proxy = new StallingProxy(Number(served.link.port));
  await using browser = await openBrowser();
  const page = await browser.open(proxy.url);
  const hears = (level) =>
    until(
      async () => Math.abs(levelAt(await pulse.a.next(0.2), RAIN_HZ) - level) < 0.02,
      `a level of ${level}`,
    );
  const setVolume = (level) => served.api("volume/master", { level });
  await served.api("layers/add", { soundId: "heavy-rain", volume: 1 });
  await click(page, LISTEN);
  await hears(0.38);

  // A player that went on from where it stalled would play the old level for all of that time.
  proxy.stall();
  await sleep(12_000);
  await setVolume(0.5);
  const from = pulse.a.frames;
  proxy.recover();
  await hears(0.19);
  below((pulse.a.frames - from) / pulse.a.rate, 10, "the seconds until it had caught up");

  proxy.die();
  await page.getByText("Reconnecting…").waitFor({ timeout: 40_000 });
  await setVolume(0.25);
  proxy.recover();
  await hears(0.095);
  await until(async () => await page.locator(".toasts .banner").count() === 0);
  assert.deepEqual(browser.faults, []);
});

Deno.test("of seven tabs that ask to listen, the last one does, and the page stays live", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, [], NO_DEVICE);
  await using browser = await openBrowser();
  const tabs = [];
  while (tabs.length < 7) {
    tabs.push(await browser.open(served.url, { beside: tabs[0] }));
    await click(tabs.at(-1), LISTEN);
  }
  const lit = () =>
    Promise.all(tabs.map((tab) => button(tab, LISTEN).getAttribute("aria-pressed")));
  await until(async () => (await lit()).join() === `${"false,".repeat(6)}true`);
  await click(tabs[0], "Bay");
  await button(tabs[6], "Remove Bay").waitFor();
});

Deno.test("a browser with no token is told what to do, and a link warns of the token", async () => {
  using folder = new Folder();
  await using served = await Served.start(folder, ["--token", "open sesame"], NO_DEVICE);
  await using browser = await openBrowser();
  const page = await browser.open(served.url, { ready: "h1" });
  const enter = async (token) => {
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
  };
  assert.deepEqual([await page.getByRole("alert").count(), await findings(page)], [0, []]);
  await enter("wrong");
  await page.getByText("That token is not the right one").waitFor();
  await enter("open sesame");
  await click(page, "Bay", "Copy a link to this mix");
  await page.getByText("will also need this server's token").waitFor();
  assert.doesNotMatch(page.url() + await page.locator(".toasts").innerText(), /sesame/);
  assert.deepEqual(browser.faults, []);
});

Deno.test("the picker forgets a device that is unplugged", async () => {
  await using pulse = await Pulse.start("a", "b");
  await using served = await Served.start(pulse.folder);
  await using browser = await openBrowser();
  const page = await browser.open(served.url), picker = page.getByLabel("Output device");
  await click(page, "Bay");
  const id = await deviceId({ get_devices: () => served.api("devices") }, "b");
  await served.api("device", { deviceId: id });
  await until(async () => await picker.inputValue() === id);
  await pulse.unplug("b");
  await until(async () => !(await picker.innerText()).includes("Sink B"));
  assert.equal(await picker.inputValue(), "default");
});

Deno.test("the first Say shows how far its download has got", async () => {
  await using browser = await openBrowser();
  const listeners = [], backend = new NullBackend(), subscribe = backend.subscribe.bind(backend);
  backend.subscribe = (listener) => (listeners.push(listener), subscribe(listener));
  const emit = (event, data) => listeners.forEach((listener) => listener({ event, data }));
  await using sonal = site({ backend });
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, sonal.app.fetch);
  server.unref();
  const page = await browser.open(`http://127.0.0.1:${server.addr.port}`);
  await click(page, "Speak");
  emit("download_progress", { what: "model", received_bytes: 163e6, total_bytes: 326e6 });
  await page.getByText("Downloading the speech model, once: 163 of 326 MB").waitFor();
  assert.equal(await page.getByRole("progressbar").evaluate((bar) => bar.position), 0.5);
  emit("synthesis_started", { playback_id: "a", engine: "kokoro", voice: "af_heart" });
  await page.getByRole("progressbar").waitFor({ state: "hidden" });
});
