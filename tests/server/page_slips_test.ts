// A thumb that slips must neither surprise the ear nor lose work.
import { above, assert, below, sleep, until } from "../support/assert.ts";
import { button, slider } from "../support/browser.ts";
import { centreOf, click, errorsOn, hold, pageRig, PHONE, swipe } from "../support/page.ts";

const layersOf = (...ids) => ids.map((soundId, i) => ({ soundId, volume: (i + 1) / 10 }));

/** Lists the changes that a page sends from now on. */
function changesFrom(page) {
  const sent = [];
  page.on("request", (request) => request.method() !== "GET" && sent.push(request.url()));
  return sent;
}

async function doubleTap(page, target, gapMs = 150) {
  const at = await centreOf(target);
  await page.touchscreen.tap(at.x, at.y);
  await sleep(gapMs);
  await page.touchscreen.tap(at.x, at.y);
}

Deno.test("slips of the thumb", async (context) => {
  await using rig = await pageRig(context);
  const { api, state, ids, step } = rig;
  const master = async () => (await state()).masterVolume;

  await step(
    "a scroll that begins on a slider changes nothing, and a drag does not jump",
    async (open) => {
      await api("mix", { layers: layersOf("bay", "owl", "clock", "train") });
      await api("volume/master", { level: 0.15 });
      const page = await open(PHONE), sent = changesFrom(page);
      for (const name of ["Volume of Clock", "Master volume"]) {
        for (const [wobble, drift] of [[0, 0], [9, -40]]) {
          await page.evaluate("scrollTo(0, 0)");
          const { x, y, width, height } = await slider(page, name).boundingBox();
          above(height, 43, "the height of a slider");
          const from = { x: x + 0.9 * width, y: y + height / 2 };
          await swipe(page, from, { x: from.x - wobble, y: from.y - 2 }, {
            x: from.x + drift,
            y: from.y - 150,
          });
          above(await page.evaluate("scrollY"), 80, "the scroll");
        }
      }
      assert.deepEqual(sent, []);

      const { x, y, width } = await slider(page, "Master volume").boundingBox();
      await swipe(page, { x: x + width - 5, y: y + 20 });
      await until(async () => await master() === 0.2);
      await page.locator(".transport").getByText("20%").waitFor();
      const from = { x: x + 0.6 * width, y: y + 20 };
      await swipe(page, from, { ...from, x: from.x + 0.3 * width });
      await until(async () => await master() > 0.35);
      below(await slider(page, "Master volume").inputValue(), 55, "the volume after a drag of 30%");
    },
  );

  await step("ten quick presses of minus give 50%, however late the echoes are", async (open) => {
    const page = await open();
    await page.route(/volume\/master/, (route) => sleep(150).then(() => route.continue()));
    for (let i = 0; i < 10; i++) await page.keyboard.press("-", { delay: 70 });
    await until(async () => await master() === 0.5);
    await sleep(1000);
    assert.deepEqual([await master(), await slider(page, "Master volume").inputValue()], [
      0.5,
      "50",
    ]);
  });

  await step("a double tap deletes one row, also when the server is slow", async (open) => {
    await api("mix", { layers: layersOf("bay", "owl", "clock") });
    for (const name of ["A", "B", "C"]) await api("presets", { name });
    const page = await open(PHONE), sent = changesFrom(page);
    await doubleTap(page, button(page, "Remove Bay"), 250);
    await until(async () => await ids() === "clock owl");

    await button(page, "Delete C").scrollIntoViewIfNeeded();
    const release = await hold(page, /presets\/./), at = await centreOf(button(page, "Delete A"));
    await page.touchscreen.tap(at.x, at.y);
    await sleep(600);
    await page.touchscreen.tap(at.x, at.y);
    release();
    await button(page, "Delete A").waitFor({ state: "detached" });
    await page.touchscreen.tap(at.x, at.y);
    await sleep(300);
    assert.deepEqual((await api("presets")).map(({ name }) => name), ["B", "C"]);
    assert.equal(sent.length, 2, sent.join());
  });

  await step(
    "a double click on a tile or on Save counts once, and a beat takes quick presses",
    async (open) => {
      const page = await open(), sent = changesFrom(page);
      await button(page, "Calm Beat, 6 Hz").dblclick({ delay: 60 });
      await page.getByLabel("Beat in Hz").focus();
      for (let i = 0; i < 8; i++) await page.keyboard.press("ArrowUp", { delay: 15 });
      await page.getByLabel("Pitch in Hz").focus();
      for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowDown");
      await until(async () => await ids() === "binaural:197:14");

      await click(page, "Wake up", "Add a wake-up");
      const release = await hold(page, /schedules$/);
      await button(page, "Save the schedule").dblclick();
      await page.keyboard.press("Enter");
      release();
      await button(page, "Delete the 07:00 schedule").waitFor();
      assert.equal(sent.filter((url) => url.endsWith("schedules")).length, 1);
      assert.deepEqual(await errorsOn(page), []);
    },
  );

  await step("whatever discards something is undone, in order", async (open) => {
    const built = [{ soundId: "bay", volume: 0.3, swell: 0.2, tone: -0.5 }, {
      soundId: "owl",
      volume: 0.7,
    }];
    await api("mix", { layers: built });
    await api("timer", { durationMs: 3_000_000 });
    for (const name of ["A", "B"]) await api("presets", { name });
    await api("schedules", { time: "06:30", days: ["sat"], sound: "birds", volume: 0.4 });
    const snapshot = async () => {
      const { layers, timer } = await state();
      return JSON.stringify([
        layers.map(({ soundId, volume, swell, tone }) => [soundId, volume, swell || 0, tone || 0])
          .sort(),
        timer && Math.ceil(timer.remainingMs / 600_000),
        (await api("presets")).map(({ name, layers }) => [name, layers.length]),
        (await api("schedules")).map((
          { time, days, sound, volume },
        ) => [time, days, sound, volume]),
      ]);
    };
    const page = await open(), history = [await snapshot()];
    for (
      const act of [
        () => click(page, "Remove Bay"),
        () => click(page, "Rename or update A", "Update from the current mix"),
        () => click(page, "Seaside"),
        () => page.keyboard.press("r"),
        () => click(page, "Delete B"),
        () => click(page, "Delete A"),
        () => click(page, "15 min"),
        () => click(page, "Wake up", "Change the 06:30 schedule", "Sun", "Save the schedule"),
        () => click(page, "Delete the 06:30 schedule"),
        () => click(page, "Stop all"),
      ]
    ) {
      const undo = page.locator("header [aria-label*=ndo]"),
        before = await undo.getAttribute("title");
      await act();
      await until(async () => await undo.getAttribute("title") !== before);
      history.push(await snapshot());
    }
    assert.equal(new Set(history).size, 11);
    history.pop();
    await click(page, "Undo");
    for (const expected of history.reverse()) {
      await until(async () => await snapshot() === expected, expected);
      await page.keyboard.press("Control+z");
    }
    await page.getByText("There is nothing to undo.").waitFor();
  });

  await step("an edit to a wake-up changes only what was edited", async (open) => {
    const { id } = await api("schedules", { time: "06:30", preset: "Pond", enabled: false });
    const page = await open();
    await click(page, "Wake up", "Change the 06:30 schedule");
    await page.getByLabel("Stop after").selectOption("1 h");
    await api(`schedules/${id}`, { time: "08:15" }, "PATCH");
    await until(async () =>
      await page.getByLabel("Time", { exact: true }).inputValue() === "08:15"
    );
    await click(page, "Save the schedule");
    await page.getByText("Every day · for 1 h").waitFor();
    const [{ time, enabled, durationMs }] = await api("schedules");
    assert.deepEqual([time, enabled, durationMs], ["08:15", false, 3_600_000]);
  });

  await step("a shared mix stays on offer, and typed words stay in their box", async (open) => {
    const page = await open({ ...PHONE, url: `${rig.served.url}/#bay=40&owl=20` });
    await click(page, "Mix");
    await page.route(/api\/mix/, (route) => route.abort(), { times: 1 });
    await click(page, "Play it");
    await page.getByText("The server cannot be reached.").waitFor();
    await click(page, "Play it");
    await page.getByText("A shared mix").waitFor({ state: "hidden" });
    assert.deepEqual([await ids(), await errorsOn(page)], ["bay owl", []]);

    await click(page, "Speak");
    const release = await hold(page, /api\/say/), box = page.getByLabel("Something to say");
    await box.fill("Tea");
    await page.getByLabel("After a wait of").fill("25");
    await page.keyboard.press("Enter");
    await box.fill("And toast");
    release();
    await button(page, "Cancel “Tea”").waitFor();
    await click(page, "Sounds");
    await page.goBack();
    await click(page, "Cancel “Tea”");
    assert.equal(await box.inputValue(), "And toast");
  });
});
