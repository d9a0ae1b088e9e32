import { assert, fails, near, sameSamples, sleep } from "../support/assert.ts";
import { asset, memory, wav } from "../support/files.ts";
import {
  frameNumbers,
  join,
  left,
  noise,
  numbered,
  peak,
  RATE,
  steady,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";
import { LIMITS } from "../../mod.ts";

for (const [how, seconds] of Object.entries(LENGTHS)) {
  const input = numbered(seconds * RATE);

  Deno.test(`${how}: start_ms begins on the exact frame, untouched`, async () => {
    await using studio = new Studio();
    const source = studio.source(input, { channels: 2 });
    sameSamples(await studio.playWhole(source, { start_ms: 1500 }), input.subarray(3 * RATE));
    await fails(
      studio.engine.play(source, { start_ms: 99_000 }),
      "invalid_params",
      "99000",
      `${seconds * 1000} ms`,
    );
  });

  Deno.test(`${how}: a seek shows in the state at once, and lands on the exact frame`, async () => {
    await using studio = new Studio();
    const id = await studio.engine.play(studio.source(input, { channels: 2 }));
    await studio.render(0.25);
    assert.equal((await studio.state(id)).position_ms, 250);
    await studio.engine.seek(id, 2000);
    assert.equal((await studio.state(id)).position_ms, 2000);
    sameSamples(
      (await studio.render(0.5)).subarray(2 * 480),
      input.subarray(2 * (2 * RATE + 480), 2 * 2.5 * RATE),
    );
    const state = await studio.state(id);
    assert.deepEqual([state.position_ms, state.duration_ms, state.status], [
      2500,
      seconds * 1000,
      "playing",
    ]);
  });

  Deno.test(`${how}: pause and resume neither lose nor repeat a frame`, async () => {
    await using studio = new Studio();
    const id = await studio.engine.play(studio.source(input, { channels: 2 }));
    const before = await studio.render(0.2);
    await studio.engine.pause(id);
    assert.equal((await studio.state(id)).status, "paused");
    const during = await studio.render(1);
    assert.equal(peak(during.subarray(2 * 480)), 0);
    assert.equal((await studio.state(id)).position_ms, 210);
    await studio.engine.resume(id);
    const numbers = frameNumbers(join(before, during, await studio.render(0.2)));
    assert.equal(numbers.at(-1), 0.41 * RATE - 1);
    assert.ok(numbers.every((number, i) => i === 0 || number > numbers[i - 1]));
  });

  Deno.test(`${how}: a seek past the end completes it, or wraps in a loop`, async () => {
    await using studio = new Studio();
    const source = studio.source(input, { channels: 2 });
    const once = await studio.engine.play(source);
    await studio.render(0.1);
    await studio.engine.seek(once, 1e12);
    await studio.render(0.1);
    assert.equal(await studio.engine.ended(once), "completed");
    assert.equal((await studio.state(once)).position_ms, seconds * 1000);

    const looping = await studio.engine.play(source, { loop: true });
    await studio.engine.seek(looping, 3 * seconds * 1000 + 500);
    assert.equal(frameNumbers(await studio.render(0.1))[0], RATE / 2);
    assert.equal((await studio.state(looping)).position_ms, 600);
  });
}

Deno.test("delay_start_ms is exact, and a pause holds the rest of it", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(0.5, 100));
  sameSamples(
    left(await studio.playWhole(source, { delay_start_ms: 123 })),
    join(steady(0, 123 * 48), steady(0.5, 100)),
  );

  const id = await studio.engine.play(source, { delay_start_ms: 300 });
  await studio.render(0.1);
  assert.equal((await studio.state(id)).waiting_for, "delay");
  await studio.engine.pause(id);
  assert.equal(peak(await studio.render(1)), 0);
  await studio.engine.resume(id);
  sameSamples(left(await studio.rest()), join(steady(0, 200 * 48), steady(0.5, 100)));
});

Deno.test("a resampled sound that joins another starts on time", async () => {
  await using studio = new Studio();
  await studio.engine.play(studio.source(steady(0, 44100), { rate: 44100 }));
  await studio.render(0.1);
  await studio.engine.play(studio.source(steady(0.5, 4410), { rate: 44100 }));
  const output = left(await studio.render(0.2));
  near(output.findIndex((sample) => sample > 0.25), 0, 1);
  near(output.findLastIndex((sample) => sample > 0.25), 4799, 1);
});

Deno.test("a lease stops its playback on time unless it is renewed", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.source(steady(0.5, RATE)), {
    loop: true,
    owner_lease_ms: 500,
  });
  const first = Date.parse((await studio.state(id)).lease_expires_at);
  await studio.render(0.4);
  await studio.engine.renew_lease(id, 1000);
  assert.equal(Date.parse((await studio.state(id)).lease_expires_at) - first, 900);
  assert.equal((await studio.rest()).length / 2, RATE + 480);
  assert.equal(await studio.engine.ended(id), "lease_expired");
  await fails(studio.engine.renew_lease(id, 1000), "lease_expired");
});

Deno.test("a lease runs out while its playback is paused", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.tone(440, 1), { owner_lease_ms: 200 });
  await studio.engine.pause(id);
  await studio.render(0.3);
  assert.equal(await studio.engine.ended(id), "lease_expired");
});

Deno.test("an ending is reported by the render that holds the last frame, and not before", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.source(steady(0.5, 4410), { rate: 44100 }));
  await studio.backend.render(4799);
  assert.equal((await studio.state(id)).status, "playing");
  await studio.backend.render(1);
  assert.deepEqual(studio.endings, [{ playback_id: id, reason: "completed" }]);
});

Deno.test("stop_after_ms and end_fade_ms end on the exact frame", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(1, RATE));
  const limited = left(
    await studio.playWhole(source, { loop: true, stop_after_ms: 2500, fade_out_ms: 1000 }),
  );
  assert.equal(limited.length, 2.5 * RATE);
  near(limited[1.5 * RATE - 1], 1, 0);
  near(limited[2 * RATE], 0.5, 1e-4);
  const faded = left(await studio.playWhole(source, { end_fade_ms: 500 }));
  assert.equal(faded.length, RATE);
  near(faded[0.75 * RATE], 0.5, 1e-4);
});

Deno.test("playbacks of one short sound share one decoded copy", async () => {
  await using studio = new Studio();
  const data = wav(noise(RATE));
  const file = asset(studio.folder.write("a.wav", data));
  await sleep(50);
  await Promise.all(Array.from({ length: 50 }, () => studio.engine.play(file)));
  assert.equal((await studio.engine.get_health()).cache_bytes, 4 * RATE);
  for (let i = 0; i < 5; i++) await studio.engine.play(memory(data));
  assert.equal((await studio.engine.get_health()).cache_bytes, 8 * RATE);
});

Deno.test("a file that has changed is read again, however soon and even at the same size and date", async () => {
  await using studio = new Studio();
  const path = studio.folder.at("a.wav");
  for (let round = 1; round <= 20; round++) {
    studio.folder.wav(steady(round / 32, 100), {}, "a.wav");
    Deno.utimeSync(path, 1000, 1000);
    if (round % 5 === 0) await sleep(50);
    assert.equal((await studio.playWhole(asset(path)))[0], round / 32);
  }
});

Deno.test("the cache stays within its bound, and an evicted sound plays on", async () => {
  await using studio = new Studio();
  const sound = (level) => memory(wav(steady(level, 2 * 19 * RATE), { channels: 2 }));
  await studio.engine.play(sound(0.5));
  for (let i = 1; i < 12; i++) await studio.engine.stop(await studio.engine.play(sound(i / 100)));
  const { cache_bytes } = await studio.engine.get_health();
  assert.ok(cache_bytes <= LIMITS.cache_bytes && cache_bytes > LIMITS.cache_bytes / 2);
  sameSamples(await studio.render(0.1), steady(0.5, 9600));
});

Deno.test("two offline engines do not disturb each other", async () => {
  await using one = new Studio();
  await using two = new Studio({ sample_rate: 44100 });
  const play = (studio) =>
    studio.engine.play(studio.source(steady(0.5, RATE)), { position: [1, 0, 0] });
  await play(one);
  const alone = await one.render(0.05);
  await play(two);
  await two.engine.set_listener({ position: [50, 0, 0] });
  await two.engine.set_volume("master", 0.1);
  await two.render(0.05);
  await two.engine.dispose();
  sameSamples((await one.render(0.05)).subarray(2000), alone.subarray(2000), 1e-6);
});
