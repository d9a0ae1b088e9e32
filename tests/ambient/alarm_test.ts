import { above, assert, below, near, until } from "../support/assert.ts";
import { MixingStudio, RAIN_HZ } from "../support/mixing.ts";
import { RATE, rms } from "../support/signals.ts";

const RAIN = { sound: "heavy-rain", fadeMs: 0 };
const hasFallenBack = ({ state }) => state.layers.length > 0 && !state.media;

const SILENCERS = {
  "a master volume of 0": ({ mixer }) => mixer.setMasterVolume(0),
  "a muted master": ({ engine }) => engine.set_bus("master", { muted: true }),
  "a main bus at 0": ({ engine }) => engine.set_bus("main", { volume: 0 }),
  "a paused mix": ({ mixer }) => mixer.add("ocean").then(() => mixer.pause()),
  "a sleep timer": ({ mixer }) => mixer.add("ocean").then(() => mixer.setTimer(90_000)),
};
for (const [name, silence] of Object.entries(SILENCERS)) {
  Deno.test(`an alarm is heard after ${name}`, async () => {
    await using studio = new MixingStudio({ wholeEngine: true });
    await silence(studio);
    await studio.ring(RAIN);
    above((await studio.levels([RAIN_HZ]))[0], 0.15);
    assert.equal(studio.mixer.state.timer, null);
  });
}

Deno.test("an alarm rises to a volume of its own, and plays media in place of its sound", async () => {
  await using studio = new MixingStudio();
  const media = studio.toneFile("song.wav", 1000, 30);
  await studio.ring({ ...RAIN, media, volume: 0.5, fadeMs: 20_000 });
  await until(() => studio.mixer.state.media?.durationMs);
  const [early] = await studio.levels([1000]);
  below(early, 0.05);
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000], 20), [0, 0.2]);
});

const FAILURES = {
  "is missing": ({ folder }) => folder.at("gone.mp3"),
  "is a station that has been deleted": () => "Gone FM",
  "comes to its end": (studio) => studio.toneFile("short.wav", 1000, 1),
  "is silent": ({ folder }) => folder.wav(new Float32Array(60 * RATE), {}, "hush.wav"),
};
for (const [fault, make] of Object.entries(FAILURES)) {
  Deno.test(`the sound plays within ten seconds if the media ${fault}`, async () => {
    await using studio = new MixingStudio();
    const { mixer } = studio;
    await studio.ring({ ...RAIN, media: make(studio) });
    await until(() => mixer.state.media?.durationMs || hasFallenBack(mixer));
    await studio.render(2);
    studio.jump(8000);
    const jumpedAt = performance.now();
    await until(() => hasFallenBack(mixer) || (performance.now() - jumpedAt > 5000 && "never"));
    assert.deepEqual(await studio.levels([RAIN_HZ]), [0.32]);
    assert.match(mixer.state.error.message, /alarm cannot play .* other sounds play instead/);
  });
}

Deno.test("quiet media in a long fade is not taken for dead", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  await studio.ring({ ...RAIN, media: studio.toneFile("song.wav", 1000, 30), fadeMs: 3_600_000 });
  await until(() => mixer.state.media?.durationMs);
  for (let step = 0; step < 4; step++) {
    await studio.render(1);
    studio.jump(4000);
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
  assert.deepEqual([mixer.state.layers, mixer.state.error], [[], null]);
});

Deno.test("with no sound to fall back on, a starter mix wakes the sleeper", async () => {
  await using studio = new MixingStudio();
  await studio.ring({ media: studio.folder.at("gone.mp3"), fadeMs: 0 });
  await until(() => hasFallenBack(studio.mixer));
  await studio.render(1);
  above(rms(await studio.render(3)), 0.003);
});

Deno.test("a snooze is silent for nine minutes, and a dismissal for good", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  await assert.rejects(mixer.snooze(), /No alarm is ringing/);
  await studio.ring(RAIN);
  await mixer.snooze();
  near(Date.parse(mixer.state.alarm.snoozedUntil) - Date.now(), 540_000, 5000);
  assert.deepEqual(await studio.levels([RAIN_HZ]), [0]);
  studio.jump(540_000);
  await until(() => mixer.state.layers.length > 0);
  assert.deepEqual([await studio.levels([RAIN_HZ]), mixer.state.alarm.snoozedUntil], [
    [0.32],
    null,
  ]);
  await mixer.dismissAlarm();
  assert.deepEqual([await studio.levels([RAIN_HZ]), mixer.state.alarm], [[0], null]);
  assert.deepEqual(studio.log.map((line) => line.replace(/^The \S+ alarm /, "")), [
    'rings, with "Heavy Rain".',
    "is snoozed for 9 minutes.",
    'rings, with "Heavy Rain".',
    "is over.",
  ]);
});
