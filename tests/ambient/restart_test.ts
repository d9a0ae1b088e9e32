import { LastMix } from "../../src/ambient/restart/last_mix.ts";
import { assert, below, near, until } from "../support/assert.ts";
import { book } from "../support/books.ts";
import { asset, Folder } from "../support/files.ts";
import { MixingStudio, RAIN_HZ } from "../support/mixing.ts";
import { left, peak, RATE, tone } from "../support/signals.ts";
import { PresetStore } from "../../src/ambient/mod.ts";

/** Runs `before` on one mixer, and gives a second that starts from what the first saved. */
async function restarted(folder, before, { resume = true, laterMs = 0, access } = {}) {
  const start = () =>
    new MixingStudio({ presets: new PresetStore(folder.path), wholeEngine: true });
  const warnings = [], warn = (message) => warnings.push(message);
  let aheadMs;
  {
    await using first = start();
    await using _ = await LastMix.open(first.mixer, { resume: false, warn });
    await before(first);
    await first.mixer.settled();
    aheadMs = Date.now() - new Date().getTime();
  }
  const second = start();
  second.jump(aheadMs + laterMs);
  await (await LastMix.open(second.mixer, { resume, access, warn }))[Symbol.asyncDispose]();
  return Object.assign(second, { restartWarnings: warnings });
}

const song = (folder, hertz) => folder.wav(tone(hertz, 40 * RATE, { level: 0.4 }));

Deno.test("a layer, the media at its place, another sound and the master all come back", async () => {
  using folder = new Folder();
  await using studio = await restarted(folder, async ({ mixer, engine }) => {
    await mixer.setMasterVolume(0.5);
    await mixer.add("heavy-rain", { volume: 0.5 });
    await mixer.playMedia(song(folder, 1000), { volume: 0.25 });
    await mixer.seek(20_000);
    await engine.play(asset(song(folder, 2000)), { loop: true });
  });
  near(studio.mixer.state.media.positionMs, 20_000, 100);
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000, 2000], 2.5), [0.1, 0.05, 0.2]);
  assert.deepEqual(studio.restartWarnings, []);
});

Deno.test("a paused mix comes back paused, with its timer, and not a sample is heard", async () => {
  using folder = new Folder();
  await using studio = await restarted(folder, async ({ mixer }) => {
    await mixer.add("heavy-rain", { volume: 0.5 });
    await mixer.playMedia(book(folder, "tale.flac", [0], 30));
    await mixer.setTimer(600_000);
    await mixer.pause();
  }, { laterMs: 100_000 });
  const { mixer } = studio;
  assert.deepEqual([mixer.state.paused, peak(await studio.render(2))], [true, 0]);
  near(mixer.state.timer.remainingMs, 500_000, 20_000);
  await mixer.resume();
  assert.deepEqual(await studio.levels([RAIN_HZ]), [0.2]);
});

Deno.test("a restart late in the timer's fade stays quiet, and one after it stays silent", async () => {
  const sleep = async ({ mixer }) => {
    await mixer.add("heavy-rain", { volume: 1 });
    await mixer.setTimer(600_000);
  };
  for (const [laterMs, layers] of [[585_000, 1], [601_000, 0]]) {
    using folder = new Folder();
    await using studio = await restarted(folder, sleep, { laterMs });
    assert.equal(studio.mixer.state.layers.length, layers);
    below(peak(left(await studio.render(5))), 0.4 / 3);
  }
});

Deno.test("an alarm carries on with its fade, with or without --resume", async () => {
  for (const resume of [false, true]) {
    using folder = new Folder();
    const ring = (first) => first.ring({ sound: "heavy-rain", fadeMs: 600_000, volume: 1 });
    await using studio = await restarted(folder, ring, { resume, laterMs: 300_000 });
    const [halfway] = await studio.levels([RAIN_HZ]);
    assert.ok(halfway > 0.03 && halfway < 0.2, `${halfway}`);
    assert.equal(studio.mixer.state.alarm.snoozedUntil, null);
  }
});

Deno.test("a snooze and an announcement outlive a restart", async () => {
  using folder = new Folder();
  await using studio = await restarted(folder, async (first) => {
    await first.ring({ sound: "heavy-rain", fadeMs: 0 });
    await first.mixer.snooze();
    first.mixer.announcements.add("Tea.", 3_600_000);
  }, { resume: false });
  const { mixer } = studio;
  assert.deepEqual([mixer.state.announcements[0].text, mixer.state.layers], ["Tea.", []]);
  studio.jump(540_000);
  await until(() => mixer.state.layers.length > 0);
  assert.deepEqual(await studio.levels([RAIN_HZ]), [0.32]);
});

Deno.test("a restart is no way round the guards", async () => {
  using folder = new Folder();
  await using studio = await restarted(folder, async ({ mixer, engine }) => {
    await mixer.playMedia(song(folder, 1000));
    await engine.play(asset(song(folder, 2000)), { loop: true });
  }, { access: { allowDirs: [] } });
  assert.equal(peak(await studio.render(3)), 0);
  assert.deepEqual(studio.restartWarnings.map((line) => line.includes("--allow-dir")), [
    true,
    true,
  ]);
});
