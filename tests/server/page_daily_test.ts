import { Buffer } from "node:buffer";
import { assert, below, sleep, until } from "../support/assert.ts";
import { button, findings, openBrowser, slider } from "../support/browser.ts";
import { Folder, wav } from "../support/files.ts";
import { NO_DEVICE } from "../support/process.ts";
import { Served } from "../support/served.ts";
import { Server } from "../support/server.ts";
import { noise } from "../support/signals.ts";

async function visit({ args = [], env = {}, address = ({ url }) => url, ...options } = {}) {
  const stack = new AsyncDisposableStack(), folder = stack.use(new Folder());
  const served = stack.use(await Served.start(folder, args, { ...NO_DEVICE, ...env })),
    browser = stack.use(await openBrowser());
  stack.defer(() => assert.deepEqual(browser.faults, []));
  const page = await browser.open(address(served), options);
  const layers = async () => (await served.api("state")).layers;
  return { served, browser, page, layers, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

Deno.test("twenty tabs stay in step over plain HTTP with a token, also after the first is closed", async () => {
  const address = ({ link }) => `http://box.test:${link.port}/?token=key`;
  await using rig = await visit({
    args: ["--token", "key", "--allow-host", "box.test"],
    address,
    reducedMotion: "reduce",
    viewport: { width: 900, height: 400 },
  });
  const tabs = [];
  while (tabs.length < 20) {
    tabs.push(await rig.browser.open(address(rig.served), { beside: rig.page }));
  }
  assert.equal(await rig.page.evaluate("isSecureContext"), false);
  await rig.page.close();
  await tabs.at(-1).keyboard.press("-");
  for (const tab of tabs) {
    await until(async () => await tab.locator(".transport input").inputValue() === "95");
  }
});

Deno.test("where sockets do not pass, the page stays live, and fetches its lists only when they change", async () => {
  await using rig = await visit();
  const { page, served } = rig, fetched = [];
  await page.routeWebSocket(/socket/, (socket) => socket.close());
  await page.reload();
  await button(page, "Bay").waitFor();
  page.on(
    "request",
    (request) => /sounds$|presets$|last-mix/.test(request.url()) && fetched.push(request.url()),
  );
  await served.api("layers/add", { soundId: "bay" });
  await served.api("layers/volume", { playbackId: "bay", level: 0.2 });
  await until(async () => await slider(page, "Volume of Bay").inputValue() === "20");
  await sleep(800);
  assert.deepEqual(fetched, []);
  await served.api("presets", { name: "Fresh" });
  await button(page, "Fresh").waitFor();
});

Deno.test("presets, tone, a beat, the timer, a paused layer and the keys", async () => {
  await using rig = await visit({ locale: "en-GB", timezoneId: "UTC" });
  const { page, served, layers } = rig, presets = () => served.api("presets");
  await button(page, "Calm Beat, 6 Hz").click();
  await button(page, "Owl").click();
  for (
    const [label, value, id] of [["Pitch in Hz", "150", "binaural:150:6"], [
      "Beat in Hz",
      "3.5",
      "binaural:150:3.5",
    ]]
  ) {
    await page.getByLabel(label).fill(value);
    await page.keyboard.press("Enter");
    await until(async () => (await layers())[0].soundId === id);
    await button(page, `Remove Binaural Beat, ${id.split(":")[2]} Hz`).waitFor();
  }
  await page.keyboard.press("Escape");
  await page.keyboard.press("n");
  await page.keyboard.type("Draft\n");
  await button(page, "Tone and more for Owl").click();
  await slider(page, "Tone of Owl").press("Home");
  await until(async () => (await layers())[1].tone === -1);

  await button(page, "Rename or update Draft").click();
  await page.getByLabel("New name").fill("Final");
  await button(page, "Rename").click();
  await button(page, "Rename or update Final").click();
  assert.deepEqual(await findings(page), []);
  await button(page, "Update from the current mix").click();
  const saved = await until(async () =>
    (await presets()).find(({ layers }) => layers[1].tone === -1)
  );
  await button(page, "Delete Final").click();
  await page.getByText("Deleted “Final”").waitFor();
  await button(page, "Undo").click();
  await button(page, "Final").waitFor();
  assert.deepEqual(await presets(), [saved]);

  await served.api("engine/pause", { playback_id: (await layers())[1].playbackId });
  await button(page, "Resume Owl").click();
  await page.getByText("Paused").waitFor({ state: "hidden" });
  await page.keyboard.press("t");
  await page.keyboard.type("1h30\n");
  const shown = await page.getByText(/^Ends at/).innerText(), { timer } = await served.api("state");
  below(Math.abs(timer.remainingMs - 5_400_000), 30_000);
  // The page's clock and the server's may fall on either side of a minute.
  assert.ok(
    [0, 2000].some((ms) =>
      new Date(timer.endTime + ms).toISOString().slice(11, 16).endsWith(shown.slice(8))
    ),
    shown,
  );

  await button(page, "Copy a link to this mix").click();
  const link = /http\S+/.exec(await page.getByText(/link.*http/i).innerText())[0];
  await page.keyboard.press("s");
  await page.getByRole("timer").waitFor({ state: "hidden" });
  await page.keyboard.press("r");
  await until(async () => (await layers()).length === 3);
  await page.goto(link);
  await button(page, "Play it").click();
  await until(async () => (await layers()).find(({ soundId }) => soundId === "owl")?.tone === -1);
  await page.keyboard.press("?");
  await page.getByRole("dialog").getByText("Surprise me").waitFor();
  assert.deepEqual(await findings(page), []);
});

Deno.test("on a phone: uploads, the endless switch, a pack that fails, and a wake-up schedule", async () => {
  await using broken = new Server(() => new Response("not it"));
  await using rig = await visit({
    env: { TZ: "Asia/Tokyo", SONAL_PACK_URL: broken.url() },
    viewport: { width: 390, height: 800 },
    locale: "en-GB",
    timezoneId: "UTC",
  });
  const { page, served } = rig, buffer = Buffer.from(wav(noise(40_000), { rate: 8000 }));
  below((await button(page, "Heavy Rain").boundingBox()).y, 600, "where the first sound is");
  await page.locator("input[type=file]").setInputFiles(
    [["notes.txt", Buffer.from("words")], ["Rain: is it?.wav", buffer]].map(([name, buffer]) => ({
      name,
      buffer,
      mimeType: "audio/wav",
    })),
  );
  await page.getByText(/notes.txt was not added: .* not audio.\s+Added Rain: is it\? to/).waitFor();
  await button(page, "Dismiss").click();
  await button(page, "Rain: is it?").click();
  await button(page, "Mix").click();
  await button(page, "Tone and more for Rain: is it?").click();
  await page.getByRole("switch", { name: /Endless/ }).click();
  await until(async () =>
    (await served.api("engine/list_playbacks", {})).playbacks.some(({ duration_ms }) =>
      duration_ms === null
    )
  );

  assert.deepEqual(broken.requests, []);
  await button(page, "Sounds").click();
  await page.getByRole("button", { name: /Download Blanket/ }).click();
  await page.getByText("Nothing was installed").waitFor();
  await button(page, "Dismiss").click();

  await button(page, "Wake up").click();
  await button(page, "Add a wake-up").click();
  await page.getByLabel("Time", { exact: true }).fill("06:45");
  await page.getByRole("combobox", { name: "Wake to" }).selectOption("Seaside");
  for (const day of "Mon Tue Wed Thu Fri Sun".split(" ")) {
    await button(page, day).click();
  }
  assert.deepEqual(await findings(page), []);
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
  await button(page, "Save the schedule").click();
  await page.getByText(
    /Next: Saturday,? 06:45, in the time zone Asia\/Tokyo. That is Friday,? 21:45 where/,
  ).waitFor();
  await page.getByRole("switch", { name: "Wake at 06:45" }).click();
  await page.getByText("Next:").waitFor({ state: "hidden" });
  assert.deepEqual(
    (await served.api("schedules")).map(({ preset, days, enabled }) => [preset, days, enabled]),
    [["starter:seaside", ["sat"], false]],
  );
});
