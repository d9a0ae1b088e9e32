import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { BARE_MP3, encodedTone, RawServer, station } from "../support/radio.ts";
import {
  click,
  fitTone,
  gainsOfTones,
  identity,
  INAUDIBLE,
  join,
  left,
  noise,
  onsets,
  peak,
  pitchAt,
  RATE,
  steady,
  tone,
  tonePerChannel,
} from "../support/signals.ts";
import { LENGTHS, Studio } from "../support/studio.ts";

const part = (stereo, from, to) => left(stereo).subarray(from * RATE, to * RATE);

for (const rate of [RATE, 44_100]) {
  Deno.test(`speed sets the length, pitch the pitch, and rate both, from ${rate} Hz`, async () => {
    await using studio = new Studio();
    const source = studio.tone(440, 1.5, { rate });
    for (
      const [options, hertz, seconds] of [
        [{ speed: 1.5 }, 440, 1],
        [{ speed: 0.75, pitch: 7 }, 440 * 2 ** (7 / 12), 2],
        [{ pitch: 24 }, 1760, 1.5],
        [{ speed: 4, pitch: -24, rate: 0.25 }, 27.5, 1.5],
        [{ speed: 0.5, pitch: -12, rate: 3 }, 660, 1],
      ]
    ) {
      const output = await studio.playWhole(source, options), what = JSON.stringify(options);
      near(output.length / 2, seconds * RATE, 64, what);
      above(fitTone(part(output, 0.6, 0.8), hertz).snr, 40, what);
    }
  });
}

Deno.test("speed 1 and pitch 0 leave the samples untouched, up to a change that is scheduled", async () => {
  await using studio = new Studio();
  const source = studio.source(noise(RATE));
  const id = await studio.engine.play(source, { speed: 1, pitch: 0 });
  await studio.engine.set_speed(id, 2, { at_ms: 500 });
  const output = await studio.rest();
  sameSamples(part(output, 0, 0.5), part(await studio.playWhole(source), 0, 0.5));
  near(output.length / 2 / RATE, 0.75, 0.015);
});

for (const [kind, seconds] of Object.entries(LENGTHS)) {
  Deno.test(`a ${kind} sound changes speed, seeks and pauses with no click, and keeps its place`, async () => {
    await using studio = new Studio();
    const { engine } = studio, id = await engine.play(studio.tone(220, seconds, { rate: 16_000 }));
    const parts = [await studio.render(0.3)];
    await engine.set_speed(id, 4);
    parts.push(await studio.render(0.3));
    near((await studio.state(id)).position_ms, 1500, 65);
    await engine.seek(id, 200);
    parts.push(await studio.render(0.2));
    near((await studio.state(id)).position_ms, 1000, 10);
    await engine.set_speed(id, 0.5, 400);
    parts.push(await studio.render(0.6));
    await engine.pause(id);
    parts.push(await studio.render(0.1));
    const { position_ms, duration_ms, speed } = await studio.state(id);
    near(position_ms, 2000, 50);
    assert.deepEqual([duration_ms, speed], [1000 * seconds, 0.5]);
    await engine.resume(id);
    parts.push(await studio.render(0.2));
    const output = join(...parts);
    below(click(part(output, 0.1, 1.7), 220), INAUDIBLE);
    above(fitTone(part(output, 0.2, 0.55), 220).snr, 40);
    above(fitTone(part(output, 0.95, 1.35), 220).snr, 40);
  });
}

Deno.test("a ramp of pitch glides with no click, and keeps the length", async () => {
  await using studio = new Studio();
  const id = await studio.engine.play(studio.tone(200, 2)), first = await studio.render(0.25);
  await studio.engine.set_pitch(id, 12, 1000);
  const output = join(first, await studio.rest());
  near(pitchAt(output, 0.65), 200 * Math.SQRT2, 2);
  near(pitchAt(output, 1.5), 400, 0.1);
  below(click(part(output, 0.1, 1.9), 300), INAUDIBLE);
  near(output.length / 2 / RATE, 2, 0.01);
});

Deno.test("a scheduled sound starts on its frame, and its loop comes round on time", async () => {
  await using studio = new Studio();
  const source = studio.source(new Float32Array(RATE / 2).fill(0.5, 0, 1));
  const id = await studio.engine.play(source, { speed: 2, loop: true, at_ms: 100 });
  sameSamples(onsets(left(await studio.render(1))), [4800, 16_800, 28_800, 40_800], 1);
  near((await studio.state(id)).position_ms, 300, 5);
});

Deno.test("markers are told at the stretched time", async () => {
  await using studio = new Studio();
  const times = [];
  studio.engine.on("marker", ({ at_ms }) => times.push(at_ms));
  await studio.playWhole(studio.tone(440, 1), { speed: 2, pitch: 3, markers: { a: 300, b: 900 } });
  sameSamples(times, [150, 450], 1);
});

Deno.test("stretched sounds join with no gap, and their crossfades and end fades keep their lengths", async () => {
  await using studio = new Studio();
  const source = studio.source(steady(0.5, RATE)), stretch = { speed: 2, pitch: 5 };
  const pair = async (options) =>
    studio.playWhole(source, {
      ...stretch,
      ...options,
      after: await studio.engine.play(source, stretch),
    });
  const joined = await pair({ end_fade_ms: 200 });
  near(joined.length / 2, RATE, 64);
  sameSamples(part(joined, 0.125, 0.75), steady(joined[RATE / 2], 0.625 * RATE), 0.002);
  near(left(joined)[0.9 * RATE], joined[RATE / 2] / 2, 0.005);
  // A crossfade takes no more than half of either sound, as it is heard.
  near((await pair({ crossfade_ms: 1000 })).length / 2, 0.75 * RATE, 64);
});

Deno.test("a meter reads the stretched sound, and does not change it", async () => {
  const outputs = [];
  for (const metered of [false, true]) {
    await using studio = new Studio();
    const playback = (await studio.load(tone(440, RATE))).play({ pitch: 12 });
    const first = await studio.render(0.3);
    if (metered) {
      await studio.engine.get_levels();
      const { db } = await playback.get_spectrum(2048);
      near(db.indexOf(Math.max(...db)), 880 / RATE * 2048, 1);
    }
    playback.set_speed(2);
    outputs.push(join(first, await studio.rest()));
  }
  sameSamples(outputs[1], outputs[0]);
});

Deno.test("surround keeps each channel to itself", async () => {
  await using studio = new Studio({ layout: "5.1" });
  const source = studio.source(tonePerChannel(6, RATE), { channels: 6 });
  assert.deepEqual(gainsOfTones(await studio.playWhole(source, { speed: 2 }), 6), identity(6));
});

Deno.test("a station and a stream of samples are stretched with no gap", async () => {
  await using studio = new Studio();
  const sound = encodedTone(400, 12, RATE, ...BARE_MP3),
    { promise, resolve } = Promise.withResolvers();
  using server = new RawServer(() => [...station(sound), promise]);
  const stream = ReadableStream.from(Array.from({ length: 600 }, () => tone(400, RATE / 100)));
  for (
    const source of [
      server.url(),
      { kind: "pcm", stream, sample_rate: RATE, channels: 1 },
    ]
  ) {
    const id = await studio.engine.play(source, { speed: 4, pitch: -12 });
    const output = await studio.render(1);
    above(fitTone(part(output, 0.3, 1), 200).snr, 40);
    near((await studio.state(id)).position_ms, 4000, 20);
    await studio.engine.stop(id);
    await studio.rest();
  }
  resolve();
});

Deno.test("a generator takes a speed and a pitch", async () => {
  await using studio = new Studio();
  const source = { kind: "generator", sound: "binaural", carrier_hz: 400, beat_hz: 0.1 };
  const id = await studio.engine.play(source, { speed: 2, pitch: -12 });
  const output = await studio.render(1);
  near(pitchAt(output, 0.5), 200, 0.2);
  below(click(part(output, 0.1, 1), 200), INAUDIBLE / 10);
  near((await studio.state(id)).position_ms, 2000, 5);
});

realTimeTest("a streamed file changes speed and pitch at a device with no gap", async () => {
  await using pulse = await Pulse.start("a");
  const { engine, events } = pulse.engine();
  const path = pulse.folder.wav(tone(300, LENGTHS.streamed * 16_000, { rate: 16_000 }), {
    rate: 16_000,
  });
  const id = await engine.play(path);
  await pulse.a.heard();
  const from = pulse.a.frames;
  await engine.set_speed(id, 3);
  await engine.set_pitch(id, -12);
  await pulse.a.next(0.6);
  const output = await pulse.a.next(0.5);
  above(fitTone(left(output), 150).snr, 40);
  near(peak(output), 0.5, 0.01);
  below(click(left(pulse.a.samples(from)).subarray(RATE / 10), 225), INAUDIBLE);
  above((await engine.get_playback_state(id)).position_ms, 2500);
  assert.deepEqual(events.underrun, []);
});
