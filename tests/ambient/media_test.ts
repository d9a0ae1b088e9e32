import { assert, below, fails, near, until } from "../support/assert.ts";
import { book, levelOf } from "../support/books.ts";
import { asset } from "../support/files.ts";
import { levelAt, MixingStudio, RAIN_HZ } from "../support/mixing.ts";
import { click, INAUDIBLE, join, left, peak } from "../support/signals.ts";

const mean = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;

Deno.test("media plays beside a layer at its own volume, and both pause and resume", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio, song = studio.toneFile("song.wav", 1000, 20);
  await mixer.add("heavy-rain", { volume: 0.5 });
  await mixer.playMedia(song, { volume: 0.25 });
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000]), [0.2, 0.1]);
  await mixer.adjustMedia({ volume: 0.75 });
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000]), [0.2, 0.3]);

  await mixer.pause();
  await studio.render(1);
  const { positionMs } = mixer.state.media;
  assert.equal(peak(await studio.render(3)), 0);
  assert.deepEqual([mixer.state.paused, mixer.state.media.positionMs], [true, positionMs]);
  await mixer.resume();
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000]), [0.2, 0.3]);

  await mixer.stopMedia();
  assert.deepEqual([await studio.levels([RAIN_HZ, 1000]), mixer.state.media], [[0.2, 0], null]);
});

Deno.test("next and previous step through a book's chapters, and seek goes anywhere", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  const chapter = async () => {
    await studio.render(0.5);
    const level = mean(left(await studio.render(0.1)));
    return [0, 1, 2].find((index) => Math.abs(level - levelOf(index)) < 0.005);
  };
  await mixer.playMedia(book(studio.folder, "tale.flac", [0, 10, 20], 30));
  assert.deepEqual(mixer.state.media.chapters.map(({ startMs }) => startMs), [0, 10_000, 20_000]);
  const heard = [await chapter()];
  for (const move of ["next", "next", "previous"]) heard.push(await mixer[move]().then(chapter));
  heard.push(await mixer.seek(25_000).then(chapter));
  assert.deepEqual(heard, [0, 1, 2, 1, 2]);
  near(mixer.state.media.positionMs, 25_600, 100);
});

Deno.test("speed keeps the pitch, and the position follows it", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  await mixer.playMedia(studio.toneFile("talk.wav", 1000, 20), { speed: 2 });
  await studio.render(2);
  near(levelAt(await studio.render(0.1), 1000), 0.4, 0.01);
  near(mixer.state.media.positionMs, 4200, 200);
  await fails(mixer.adjustMedia({ speed: 9 }), "invalid_params", "speed");
  assert.equal(mixer.state.media.speed, 2);
});

Deno.test("a folder plays in the order of its numbers, and then leaves the mix", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  for (const number of [10, 2, 1]) studio.toneFile(`album/${number}.wav`, 500 + 100 * number, 2);
  await mixer.playMedia(studio.folder.at("album"));
  const seen = [];
  for (const index of [0, 1, 2]) {
    await until(() => mixer.state.media.index === index);
    seen.push([mixer.state.media.count, ...await studio.levels([600, 700, 1500])]);
    await studio.render(1);
  }
  assert.deepEqual(seen, [[3, 0.4, 0, 0], [3, 0, 0.4, 0], [3, 0, 0, 0.4]]);
  await until(() => mixer.state.media === null);
  assert.equal(mixer.state.error, null);
});

Deno.test("shuffling leaves the track unbroken, and then plays each of the others once", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio, pitches = [600, 700, 800, 900, 1000];
  for (const hertz of pitches) studio.toneFile(`album/${hertz}.wav`, hertz, 2);
  await mixer.playMedia(studio.folder.at("album"), { index: 2, positionMs: 500 });
  const parts = [await studio.render(0.5)];
  await mixer.adjustMedia({ shuffle: true });
  parts.push(await studio.render(0.5));
  below(click(left(join(...parts)).subarray(2400), 800), INAUDIBLE);
  assert.deepEqual([mixer.state.media.shuffle, mixer.state.media.index], [true, 0]);
  await studio.render(0.5);
  const heard = [];
  for (const index of [1, 2, 3, 4]) {
    await until(() => mixer.state.media.index === index);
    heard.push(pitches[(await studio.levels(pitches)).indexOf(0.4)]);
    if (index < 4) await studio.render(0.9);
  }
  assert.deepEqual(heard.toSorted((a, b) => a - b), [600, 700, 900, 1000]);
  await mixer.adjustMedia({ shuffle: false });
  assert.equal(mixer.state.media.index, pitches.indexOf(heard[3]));
});

Deno.test("a source that cannot be played says why, and the old one plays on", async () => {
  await using studio = new MixingStudio();
  const { mixer, folder } = studio, song = studio.toneFile("song.wav", 1000, 20);
  await mixer.playMedia(song);
  await fails(mixer.playMedia(folder.at("gone.mp3")), "invalid_source", "gone.mp3");
  await fails(mixer.playMedia(folder.write("bad.wav", "RIFF")), "unsupported_format", "bad.wav");
  await assert.rejects(mixer.playMedia("Jazz FM"), /no saved station "Jazz FM"/);
  assert.deepEqual([mixer.state.media.source, await studio.levels([1000])], [song, [0.4]]);
  await mixer.stopMedia();
  await assert.rejects(mixer.next(), /No station, file or playlist is playing/);
});

Deno.test("a preset brings its media back, and one with none leaves the media alone", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio, song = studio.toneFile("song.wav", 1000, 20);
  await mixer.add("heavy-rain", { volume: 0.5 });
  await mixer.savePreset("Rain");
  await mixer.playMedia(song, { volume: 0.25 });
  await mixer.savePreset("Both");
  await mixer.stopAll();
  assert.deepEqual(await studio.levels([RAIN_HZ, 1000]), [0, 0]);
  for (const preset of ["Both", "Rain"]) {
    assert.deepEqual(await mixer.loadPreset(preset), []);
    assert.deepEqual(await studio.levels([RAIN_HZ, 1000], 2.5), [0.2, 0.1], preset);
  }

  await mixer.stopAll();
  Deno.removeSync(song);
  assert.deepEqual(await mixer.loadPreset("Both"), [song]);
  assert.match(mixer.state.error.message, /song\.wav/);
  assert.deepEqual(await studio.levels([RAIN_HZ], 2.5), [0.2]);
});

Deno.test("a long book goes on from where it was left", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio, tale = book(studio.folder, "tale.flac", [0, 600], 1800);
  await mixer.playMedia(tale);
  await mixer.seek(700_000);
  await mixer.stopAll();
  await mixer.playMedia(tale);
  near(mixer.state.media.positionMs, 697_000, 3100);
  await studio.render(1);
  near(mean(left(await studio.render(0.1))), levelOf(1), 0.005);
});

for (const wholeEngine of [false, true]) {
  Deno.test(`pause and stop ${wholeEngine ? "reach" : "spare"} the engine's other sounds`, async () => {
    await using studio = new MixingStudio({ wholeEngine });
    const { mixer, engine } = studio, own = wholeEngine ? 0 : 0.4;
    await mixer.add("heavy-rain", { volume: 0.5 });
    await engine.play(asset(studio.toneFile("other.wav", 2000, 1)), { loop: true });
    await mixer.settled();
    assert.deepEqual(
      mixer.state.others.map(({ title }) => title),
      wholeEngine ? ["other.wav"] : [],
    );
    const heard = [];
    for (const action of ["pause", "resume", "stopAll"]) {
      await mixer[action]();
      heard.push(await studio.levels([RAIN_HZ, 2000]));
    }
    assert.deepEqual(heard, [[0, own], [0.2, 0.4], [0, own]]);
  });
}

Deno.test("the sleep timer fades a layer, the media and another sound as one", async () => {
  await using studio = new MixingStudio({ wholeEngine: true });
  const { mixer, engine } = studio, pitches = [RAIN_HZ, 1000, 2000];
  await mixer.add("heavy-rain", { volume: 0.5 });
  await mixer.playMedia(studio.toneFile("song.wav", 1000, 70), { volume: 0.5 });
  const looped = { loop: true, initial_volume: 0.5 };
  await engine.play(asset(studio.toneFile("other.wav", 2000, 1)), looped);
  await studio.render(1);
  await mixer.setTimer(600_000);
  studio.jump(540_000);
  await until(async () => (await studio.levels(pitches, 0.1))[0] < 0.2);
  const [rain, ...rest] = await studio.levels(pitches, 20);
  near(rain, 0.1, 0.07);
  assert.deepEqual(rest, [rain, rain]);
  studio.jump(60_000);
  await until(() => !mixer.state.timer);
  assert.deepEqual(await studio.levels(pitches), [0, 0, 0]);
  assert.deepEqual(await engine.list_playbacks(), []);
});
