import { LastMix } from "../../src/ambient/restart/last_mix.ts";
import { assert } from "../support/assert.ts";
import { ROOT } from "../support/process.ts";
import { MixingStudio } from "../support/mixing.ts";

Deno.test("format 3: a paused last mix with media, a tone, a snooze and an announcement", async () => {
  await using studio = new MixingStudio({ wholeEngine: true });
  const { mixer, folder } = studio, tale = studio.toneFile("voyage.wav", 1000, 60);
  const text = Deno.readTextFileSync(`${ROOT}tests/stored/3/data/last-mix.json`);
  folder.write("data/last-mix.json", text.replace("/books/voyage.flac", tale));
  studio.jump(JSON.parse(text).alarm.startsAt - 60_000 - Date.now());
  await using _ = await LastMix.open(mixer, { resume: true, warn: assert.fail });
  const { layers, media, others, alarm, announcements, masterVolume, timer, paused } = mixer.state;
  assert.deepEqual([layers[0].soundId, layers[0].volume, masterVolume], ["light-rain", 0.3, 0.7]);
  assert.deepEqual([media.positionMs, media.volume, media.speed], [30_000, 0.8, 1.25]);
  assert.deepEqual([others[0].title, others[0].volume, paused], ["110 Hz", 0.1, true]);
  assert.deepEqual([alarm.name, announcements[0].text], ["Bell", "The bread is done."]);
  assert.equal(Math.round(timer.remainingMs / 60_000), 22);
});
