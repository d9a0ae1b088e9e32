// The page shows what is so, and lets people manage what is theirs.
import { Buffer } from "node:buffer";
import { assert, near, until } from "../support/assert.ts";
import { button, findings, slider } from "../support/browser.ts";
import { wav } from "../support/files.ts";
import { click, errorsOn, pageRig, PHONE, writeMedia } from "../support/page.ts";
import { BARE_MP3, encodedTone, RawServer, withTitles } from "../support/radio.ts";
import { tone } from "../support/signals.ts";

const recording = (name, seconds) => ({
  name,
  mimeType: "audio/wav",
  buffer: Buffer.from(wav(tone(300, 8000 * seconds, { rate: 8000 }), { rate: 8000 })),
});

Deno.test("media, an alarm, one's own sounds and the layout", async (context) => {
  await using rig = await pageRig(context, {
    args: (folder) => (writeMedia(folder), ["--allow-url", "--allow-dir", folder.at("media")]),
  });
  const { api, state, step, folder } = rig, book = folder.at("media/Books/A Voyage.mp3");
  const media = async () => (await state()).media;
  async function ring() {
    const time = new Date(Date.now() + 1500).toTimeString().slice(0, 8);
    await api("schedules", { time, media: book, preset: "Pond", durationMs: 3_600_000 });
    await until(async () => (await state()).alarm);
  }

  await step("a book is browsed to, stepped through, replaced and had back", async (open) => {
    const page = await open();
    const entry = (name) => page.locator(".folders .item", { hasText: name });
    await click(page, "Media", entry("media"), entry("Books"), entry("A Voyage"), "Next chapter");
    await page.getByText("The Storm").waitFor();
    await click(page, "Speed and more for A Voyage.mp3");
    await page.getByRole("combobox", { name: "Speed" }).selectOption("1.5");
    await until(async () => (await media()).speed === 1.5);
    await click(page, "Up one folder", entry("Music"), "Play all");
    await page.getByRole("switch", { name: "Shuffle" }).click();
    await until(async () => (await media()).shuffle);
    await page.keyboard.press("Control+z");
    const back = await until(async () => (await media()).source === book && media());
    near(back.positionMs, 215_000, 15_000);
    assert.equal(back.speed, 1.5);
  });

  await step("a station is saved and played, and its title stays text", async (open) => {
    const title = "<img src=x onerror=alert(1)>", sound = encodedTone(500, 30, 44_100, ...BARE_MP3);
    using radio = new RawServer(() => [
      "ICY 200 OK\r\nicy-metaint: 4000\r\n\r\n",
      withTitles(sound, 4000, () => title),
    ]);
    const page = await open();
    await click(page, "Media", "Add a station");
    await page.getByLabel("Station's name").fill("Dawn FM");
    await page.getByLabel("Address of its stream").fill(radio.url());
    await click(page, "Save the station", "Dawn FM");
    await page.locator(".strip.media").getByText(title).waitFor();
    await click(page, "Delete Dawn FM", "Undo");
    await button(page, "Delete Dawn FM").waitFor();
  });

  await step("on a phone, a ringing alarm's two buttons come first", async (open) => {
    await ring();
    const page = await open(PHONE);
    for (const name of ["Snooze", "Stop the alarm"]) {
      const { y, height } = await button(page, name).boundingBox();
      assert.ok(height >= 44 && y + height < 320, `${name} is at ${y}`);
    }
    await click(page, "Snooze");
    await page.getByText("Snoozed until").waitFor();
    await click(page, "Stop the alarm");
    await until(async () => !(await state()).alarm);
  });

  await step("the last mix comes back at its own volume, also by the media key", async (open) => {
    await api("layers/add", { soundId: "bay" });
    await api("volume/master", { level: 0.7 });
    await until(async () => (await api("last-mix")).layers[0]?.soundId === "bay");
    const page = await open();
    await page.addInitScript(`const set = navigator.mediaSession.setActionHandler;
      navigator.mediaSession.setActionHandler = (name, handler) => globalThis["key_" + name] = handler;`);
    await page.reload();
    await api("timer", { durationMs: 1 });
    await button(page, "Play the last mix").waitFor();
    await page.getByLabel("Name this mix").fill("Nothing");
    assert.ok(await button(page, "Save").isDisabled());
    await until(() => button(page, "Play the last mix").isEnabled());
    await page.evaluate("key_play()");
    await slider(page, "Volume of Bay").waitFor();
    assert.equal((await state()).masterVolume, 0.7);
  });

  await step(
    "one's own sound is checked, renamed, changed in a pause and deleted",
    async (open) => {
      const page = await open(), asked = [], files = page.locator("input[type=file]");
      page.on("dialog", (dialog) => (asked.push(dialog.message()), dialog.accept()));
      const damaged = recording("bad.wav", 1);
      await files.setInputFiles({ ...damaged, buffer: damaged.buffer.subarray(0, 30) });
      await page.getByText("bad.wav was not added").waitFor();
      await files.setInputFiles(recording("hum.wav", 6));
      await click(page, "Hum", "Change the sound Hum");
      await page.getByLabel("New name").fill("Fridge");
      await click(page, "Rename", "Pause");
      await api("presets", { name: "Kitchen" });

      const plays = (length) =>
        until(async () => {
          const { playbacks } = await api("engine/list_playbacks", {});
          const [{ playbackId }] = (await state()).layers;
          const playback = playbacks.find(({ playback_id }) => playback_id === playbackId);
          return playback?.duration_ms === length && playback.status === "paused";
        }, `a paused layer of ${length} ms`);
      await files.setInputFiles(recording("hum.wav", 9));
      await plays(9000);
      await click(page, "Change the sound Fridge");
      await page.getByRole("switch", { name: /Endless/ }).click();
      await plays(null);

      await click(page, "Stop all", "Delete the sound Fridge");
      await page.getByText("Missing: “Fridge”").waitFor();
      assert.match(asked.at(-1), /It is used by the preset “Kitchen”/);
    },
  );

  await step(
    "a preset that needs the pack offers its download, and search finds all",
    async (open) => {
      await api("layers/add", { soundId: "bay" });
      const { id } = await api("presets", { name: "Rainy Porch" });
      await api(`presets/${id}`, { layers: [{ soundId: "blanket:birds", volume: 0.5 }] }, "PATCH");
      const page = await open(), box = page.getByLabel("Search sounds");
      await click(page, "Rainy Porch");
      await page.locator(".banner.error").getByRole("button", { name: /^Download/ }).waitFor();
      assert.doesNotMatch((await errorsOn(page)).join(), /sonal sounds|blanket:/);
      await box.fill("rainy");
      for (const name of ["Heavy Rain", "Rainy Cabin", "Rainy Porch", /^Download/]) {
        await page.locator(".sounds-view").getByRole("button", { name }).waitFor();
      }
      await box.fill("cafe");
      await page.locator(".sounds-view").getByText("have “Coffee Shop”").waitFor();
      await box.press("Escape");
      await button(page, "Owl").waitFor();
      assert.equal(await box.inputValue(), "");
    },
  );

  await step("a change that failed does not look done, and its error ends", async (open) => {
    await api("schedules", { time: "06:30", preset: "Pond" });
    const page = await open(), toggle = page.getByRole("switch", { name: "Wake at 06:30" });
    await click(page, "Wake up");
    await page.route(/schedules\/./, (route) => route.abort());
    await toggle.click();
    await page.getByText("The server cannot be reached.").waitFor();
    assert.ok(await toggle.isChecked());
    await api("presets/Pond/load", {});
    await page.getByText("The server cannot be reached.").waitFor({ state: "hidden" });
  });

  await step("every view fits, and passes axe, at each width and in both themes", async (open) => {
    await ring();
    await api("layers/add", { soundId: "rain-on-window" });
    await api("presets", { name: "A name that is much too long for a narrow phone's screen" });
    await api("stations", { name: "Dawn FM", url: "https://radio.example/live" });
    for (const [width, theme] of [[320, "dark"], [360, "light"], [1360, "light"]]) {
      const page = await open({ viewport: { width, height: 640 } });
      if (theme === "light") await click(page, "Use the light theme");
      const colour = await page.locator("meta[name=theme-color]").getAttribute("content");
      assert.equal(parseInt(colour.trim()[1], 16) > 8, theme === "light");
      const title = await page.locator("h1").boundingBox();
      assert.ok(
        (await button(page, "Listen in this browser").boundingBox()).x >= title.x + title.width,
      );
      for (const view of [...width < 800 ? ["Mix"] : [], "Sounds", "Media", "Wake up", "Speak"]) {
        await click(page, view, ...view === "Wake up" ? ["Add a wake-up"] : []);
        assert.deepEqual(await findings(page), [], `${view} at ${width}`);
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), width, view);
      }
      await click(page, "Close the note on speakers");
      await page.getByText("no speakers. To hear").waitFor({ state: "hidden" });
    }
  });
});
