import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { LIMITS } from "../../mod.ts";
import { click, INAUDIBLE, join, left, peak, RATE, steady, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const ECHO = [{ type: "delay", ms: 250, feedback: 0.9999, level: 1 }];
/** A quarter of a second of whole cycles, so that its echoes join into one steady tone. */
const burst = (studio) => studio.load(tone(440, RATE / 4, { level: 0.25, phase: 0 }));

const DRONE =
  `export default () => ({ process(channels) { for (const c of channels) c.fill(0.2); } });`;
const drone = (studio) => [{ type: "module", url: `file://${studio.folder.write("d.ts", DRONE)}` }];

const TAILS = {
  "a playback's echo": (_, sound) => sound.play({ chain: ECHO }),
  "a looping playback's echo": (_, sound) =>
    sound.play({ chain: ECHO, loop: true, initial_volume: 0.1 }),
  "a bus's echo": ({ engine }, sound) => engine.set_chain("main", ECHO).then(() => sound.play()),
  "the master's echo": ({ engine }, sound) =>
    engine.set_chain("master", ECHO).then(() => sound.play({ rate: 1.5 })),
  "an echo that feeds an echo": ({ engine }, sound) =>
    engine.set_chain("main", ECHO).then(() => sound.play({ chain: ECHO, initial_volume: 0.1 })),
  "a module that feeds an echo": (studio, sound) =>
    studio.engine.set_chain("master", ECHO).then(() =>
      sound.play({ chain: [...drone(studio), { type: "gain", db: -20 }] })
    ),
  "an echo from effects": (_, sound) => sound.play({ effects: { echo: { feedback: 0.95 } } }),
  "a positioned reverb": (_, sound) =>
    sound.play({ effects: { reverb: "cathedral" }, position: [1, 0, 0] }),
  async "a removed echo"(studio, sound) {
    await studio.engine.set_chain("main", ECHO);
    sound.play();
    await studio.render(0.5);
    await studio.engine.set_chain("main", null);
  },
};

for (const [name, start] of Object.entries(TAILS)) {
  Deno.test(`stop_all ends ${name}, and the engine sleeps`, async () => {
    await using studio = new Studio();
    await start(studio, await burst(studio));
    above(peak((await studio.render(1)).subarray(-RATE)), 0.002);
    await studio.engine.stop_all();
    below((await studio.rest()).length / 2 / RATE, 0.05, "what is left");
    assert.equal(peak(await studio.render(1)), 0);
  });
}

Deno.test("stop_all fades a tail over its own time, from its own moment, with no click", async () => {
  for (const timing of [undefined, 1000, { at_ms: 1500, ms: 1000 }]) {
    await using studio = new Studio();
    (await burst(studio)).play({ chain: ECHO });
    const before = await studio.render(1.0006);
    await studio.engine.stop_all(timing);
    const after = left(await studio.render(2)), start = timing?.at_ms ? RATE / 2 : 0;
    below(click(join(left(before).subarray(-100), after), 440), INAUDIBLE);
    const levelAt = (frame) => peak(after.subarray(start + frame - 60, start + frame + 60));
    if (timing) near(levelAt(RATE / 2), 0.125, 0.005, "halfway");
    assert.equal(peak(after.subarray(start + (timing ? RATE : 0) + 500)), 0);
  }
});

Deno.test("a sound that starts during stop_all's fade keeps its level and its echo", async () => {
  await using studio = new Studio();
  await studio.engine.set_chain("main", [{ type: "delay", ms: 250, feedback: 0.5, level: 1 }]);
  const [old, fresh] = [await burst(studio), await studio.load(steady(0.4, 480))];
  old.play({ loop: true, initial_pan: 1 });
  await studio.render(1);
  await studio.engine.stop_all(400);
  fresh.play({ initial_pan: -1 });
  const output = await studio.render(1);
  sameSamples([0, 1, 2, 3].map((n) => output[2 * (12_000 * n + 200)]), [0.4, 0.4, 0.2, 0.1], 1e-6);
  assert.equal(peak(output.subarray(RATE).filter((_, i) => i % 2)), 0);
});

Deno.test("with no tail, stop_all's fade is the playbacks' own", async () => {
  const outputs = [];
  for (const all of [true, false]) {
    await using studio = new Studio();
    await studio.engine.set_chain("master", [{ type: "gain", db: -3 }]);
    const voice = (await burst(studio)).play({ loop: true, fade_out_ms: 300 });
    await studio.render(0.1);
    await (all ? studio.engine.stop_all() : studio.engine.stop(voice.id));
    outputs.push(await studio.rest());
  }
  sameSamples(...outputs);
});

for (const name of ["a playback's echo", "a removed echo", "an echo from effects"]) {
  Deno.test(`${name} ends by itself within the limit`, async () => {
    await using studio = new Studio();
    await TAILS[name](studio, await burst(studio));
    const output = left(await studio.rest());
    near(output.length / RATE, LIMITS.tail_seconds, 0.5, "its length");
    below(peak(output.subarray(-RATE / 10)), 0.001, "its last moment");
  });
}

Deno.test("pause holds a fade-out, and resume carries on with it", async () => {
  await using studio = new Studio();
  const { engine } = studio, voice = (await studio.load(steady(0.5, 9 * RATE))).play();
  await studio.render(0.1);
  await engine.stop_all(2000);
  await studio.render(1);
  await engine.pause(voice.id);
  await studio.render(0.02);
  assert.equal(peak(await studio.render(5)), 0);
  assert.deepEqual((await engine.list_playbacks()).map(({ status }) => status), ["paused"]);
  await engine.resume(voice.id);
  assert.equal((await studio.state(voice.id)).status, "stopped");
  const rest = left(await studio.rest());
  near(rest[RATE / 2], 0.125, 0.005);
  near(rest.length / RATE, 1, 0.02);
  assert.equal(await voice.ended, "stopped");
});

Deno.test("a held fade-out ends at another stop, and one that is not held cannot be resumed", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, 9 * RATE))).play();
  await studio.render(0.1);
  voice.stop(2000);
  await fails(studio.engine.resume(voice.id), "playback_not_found");
  voice.pause();
  await studio.render(0.1);
  voice.stop(2000);
  assert.equal((await studio.rest()).length, 0);
  assert.equal(await voice.ended, "stopped");
  assert.equal((await studio.state(voice.id)).status, "stopped");
});

Deno.test("pause holds a fade-in too, so that resume is no blast", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(steady(0.5, 20 * RATE))).play({ fade_in_ms: 10_000 });
  await studio.render(1);
  voice.pause();
  await studio.render(3);
  voice.resume();
  near(peak(await studio.render(1)), 0.1, 0.002);
});

Deno.test("a scheduled replacement stops the old sound only if it is still to play", async () => {
  const ways = [
    [() => {}, 0.4],
    [(next) => next.stop(), 0.2],
    [(next) => next.stop({ at_ms: 299 }), 0.2],
    [(next) => next.renew_lease(50), 0.2],
    [(next) => next.stop({ at_ms: 2000 }), 0.4],
  ];
  for (const [callOff, level] of ways) {
    await using studio = new Studio();
    (await studio.load(steady(0.2, 3 * RATE))).play();
    const sound = await studio.load(steady(0.4, 3 * RATE));
    const next = sound.play({ interrupt_mode: "replace", at_ms: 300, crossfade_ms: 50 });
    await studio.render(0.1);
    callOff(next);
    await studio.render(0.4);
    near(peak(await studio.render(0.1)), level, 1e-6, String(callOff));
  }
});

Deno.test("whenever replace_playback is aborted, just one of the two sounds plays on", async () => {
  const outcomes = new Set();
  for (let turns = 0; turns < 60; turns++) {
    await using studio = new Studio();
    const old = (await studio.load(steady(0.2, RATE))).play(), abort = new AbortController();
    await studio.render(0.1);
    const source = { kind: "samples", data: steady(0.4, RATE), sample_rate: RATE, channels: 1 };
    const replaced = studio.engine.replace_playback(old.id, source, {}, abort.signal)
      .then(() => true, () => false);
    for (let turn = 0; turn < turns; turn++) await null;
    abort.abort();
    outcomes.add(await replaced);
    await studio.render(0.1);
    near(peak(await studio.render(0.1)), await replaced ? 0.4 : 0.2, 1e-6, `after ${turns} turns`);
  }
  assert.equal(outcomes.size, 2);
});
