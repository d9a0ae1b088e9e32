import { buildPage } from "../../scripts/build_page.ts";
import { above, assert, below, sleep, until } from "../support/assert.ts";
import { button, findings, openBrowser, slider } from "../support/browser.ts";
import { wav } from "../support/files.ts";
import { NO_DEVICE, ROOT } from "../support/process.ts";
import { deviceId, Pulse, realTimeTest } from "../support/pulse.ts";
import { Served } from "../support/served.ts";
import { frequency, left, peak, tone } from "../support/signals.ts";

Deno.test("the committed bundle is what the page's source makes", async () => {
  assert.ok(
    await buildPage() === Deno.readTextFileSync(`${ROOT}server/http/page.json`),
    "run: deno task page",
  );
});

realTimeTest("the page drives real sound, and two pages stay in step", async () => {
  await using pulse = await Pulse.start("a", "b");
  await using served = await Served.start(pulse.folder);
  await using browser = await openBrowser();
  const page = await browser.open(served.url);
  const phone = await browser.open(served.url, {
    viewport: { width: 390, height: 800 },
    reducedMotion: "reduce",
  });
  const state = () => served.api("state");

  await button(page, "Heavy Rain").click();
  await until(async () => peak(await pulse.a.next(0.1)) > 0.02);
  await button(phone, "Mix").click();
  await slider(phone, "Volume of Heavy Rain").waitFor();
  await until(() =>
    page.locator(".meter div").evaluate((bar) => bar.getBoundingClientRect().width > 10)
  );
  await page.getByLabel("Output device").selectOption(
    await deviceId({ get_devices: () => served.api("devices") }, "b"),
  );
  await until(async () => peak(await pulse.b.next(0.1)) > 0.02);

  // A drag of more moves than the rate limit allows, while somebody else moves the same slider.
  const volume = slider(page, "Volume of Heavy Rain");
  const box = await volume.boundingBox();
  let posts = 0;
  page.on("request", (request) => posts += request.method() === "POST");
  const began = Date.now();
  await page.mouse.move(box.x + box.width / 2, box.y + 14);
  await page.mouse.down();
  for (const x of [0, box.width]) await page.mouse.move(box.x + x, box.y + 14, { steps: 75 });
  await until(async () => (await state()).layers[0].volume === 1);
  below(posts, (Date.now() - began) / 100 + 2, "requests");
  await served.api("layers/volume", { playbackId: "heavy-rain", level: 0.1 });
  await until(async () => await slider(phone, "Volume of Heavy Rain").inputValue() === "10");
  assert.equal(await volume.inputValue(), "100");
  await page.mouse.up();
  await until(async () => await volume.inputValue() === "10");
  await button(page, "Tone and more for Heavy Rain").click();
  await slider(page, "Swell of Heavy Rain").press("End");
  await until(async () => (await state()).layers[0].swell === 1);

  const name = "<img src=x onerror=alert(1)>";
  await page.getByLabel("Name this mix").fill(name);
  await page.keyboard.press("Enter");
  await button(phone, name).waitFor();
  await button(phone, "30 min").click();
  await page.getByText(/^(30:00|29:\d\d)$/).waitFor();
  await button(page, "Copy a link to this mix").click();
  const link = /http\S+/.exec(await page.locator(".banner").innerText())[0];

  await button(phone, "Use the light theme").click();
  assert.deepEqual([await findings(page), await findings(phone)], [[], []]);
  assert.ok(await phone.evaluate("document.documentElement.scrollWidth <= innerWidth"));

  await button(page, "Pause").click();
  await until(async () => peak(await pulse.b.next(0.1)) === 0);
  await button(phone, "Stop all").click();
  await until(async () => (await state()).layers.length === 0);
  await phone.goto(link);
  await button(phone, "Play it").click();
  await until(async () => (await state()).layers[0]?.swell === 1);

  await page.getByLabel("Search sounds").fill("fire");
  await until(async () =>
    (await page.locator(".tile").allInnerTexts()).join() === "Fireplace,Campfire"
  );
  await button(page, "Speak").click();
  await page.getByLabel("Something to say").fill("...");
  await button(page, "Say").click();
  await page.getByText("nothing to say").waitFor();
  assert.deepEqual(browser.faults, []);
});

Deno.test(
  "with no device on the server, a dropped file is heard through Listen in this browser",
  async () => {
    await using pulse = await Pulse.start("a");
    await using served = await Served.start(pulse.folder, [], NO_DEVICE);
    await using browser = await openBrowser();
    const page = await browser.open(served.url);
    await page.getByText("The server has no speakers").waitFor();
    await page.evaluate((base64) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(
        new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], "my-tone.wav"),
      );
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, wav(tone(500, 80_000, { rate: 8000 }), { rate: 8000 }).toBase64());
    await button(page, "My Tone").click();
    await button(page, "Listen in this browser").click();
    const heard = async () => Math.abs(frequency(left(await pulse.a.next(0.3))) - 500) < 1;
    await until(heard);
    await sleep(1000);
    above(peak(await pulse.a.next(0.3)), 0.1);

    await served.stop();
    await page.getByText("connection to Sonal is lost").waitFor();
    await using _ = await Served.start(
      pulse.folder,
      ["--port", served.link.port, "--resume"],
      NO_DEVICE,
    );
    await page.getByText("connection to Sonal is lost").waitFor({ state: "hidden" });
    await until(async () => peak(await pulse.a.next(0.1)) === 0);
    await until(heard);
    assert.deepEqual(browser.faults, []);
  },
);
