import { above, assert, below, fails, near, sameSamples } from "../support/assert.ts";
import { decibels, interleave, noise, peak, RATE, rms } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const BURST = interleave(noise(RATE / 5, 1, 0.2), noise(RATE / 5, 2, 0.2));
const tailOf = (stereo, from, to) => rms(stereo.subarray(2 * from * RATE, 2 * to * RATE));

/** Sets the engine up, and renders a second of the burst with the options that this gives. */
async function heard(setUp) {
  await using studio = new Studio();
  (await studio.load(BURST, { channels: 2 })).play(await setUp(studio.engine) ?? {});
  return await studio.render(1);
}

Deno.test("a room sounds the same in any chain as through the effects option", async () => {
  for (const room of ["closet", "room", "bathroom", "hall", "cave", "cathedral"]) {
    const chain = [{ type: "reverb", room, level: 0.7 }];
    const expected = await heard(() => ({ effects: { reverb: { room, level: 0.7 } } }));
    above(tailOf(expected, 0.2, 0.25), 0.001);
    sameSamples(await heard(() => ({ chain })), expected);
    const places = {
      "before another effect": () => ({ chain: [...chain, { type: "gain", db: 0 }] }),
      "on the master": (engine) => engine.set_chain("master", chain),
      "on a parent bus": (engine) =>
        engine.set_bus("world", { chain }).then(() => engine.set_bus("main", { output: "world" })),
    };
    for (const [place, setUp] of Object.entries(places)) {
      const output = await heard(setUp);
      const error = decibels(tailOf(output, 0.2, 0.3) / tailOf(expected, 0.2, 0.3));
      near(error, 0, 0.2, `${room} ${place}: the tail's level in dB`);
    }
  }
});

Deno.test("a reverb's level ramps, on a playback and on a bus", async () => {
  for (const onBus of [false, true]) {
    await using studio = new Studio();
    const dry = noise(4 * RATE, 1, 0.1), chain = [{ type: "reverb", room: "closet", level: 0 }];
    if (onBus) await studio.engine.set_chain("main", chain);
    const { id } = (await studio.load(dry)).play(onBus ? {} : { chain });
    await studio.engine.set_effect(onBus ? "main" : id, 0, { level: 1 }, { at_ms: 500, ms: 2000 });
    const wet = (await studio.render(3.5)).map((sample, i) => sample - dry[i >> 1]);
    below(tailOf(wet, 0, 0.5), 1e-6);
    near(tailOf(wet, 1.4, 1.6) / tailOf(wet, 3, 3.5), 0.5, 0.05);
  }
});

Deno.test("a reverb rings out, the engine sleeps, and the next sound hears nothing of the last", async () => {
  await using studio = new Studio();
  await studio.engine.set_chain("master", [{ type: "reverb", room: "hall" }]);
  const sound = await studio.load(BURST, { channels: 2 });
  sound.play();
  const first = await studio.rest();
  near(first.length / 2 / RATE, 2.5, 1, "the length");
  sound.play();
  await studio.render(0.3);
  await studio.engine.stop_all();
  below((await studio.rest()).length, 0.1 * RATE);
  sound.play();
  sameSamples(await studio.render(1), first.subarray(0, 2 * RATE), 1e-6);
});

Deno.test("another room takes set_chain, and is listed", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  await engine.set_chain("main", [{ type: "reverb", room: "closet" }]);
  await fails(engine.set_effect("main", 0, { room: "cave" }), "invalid_params", "set_chain");
  await fails(engine.set_chain("main", [{ type: "reverb", room: "x" }]), "invalid_params", "hall");
  await engine.set_chain("main", [{ type: "reverb", room: "cave" }]);
  assert.deepEqual((await engine.list_buses())[0].chain, [{
    type: "reverb",
    room: "cave",
    level: 0.5,
  }]);
  (await studio.load(BURST, { channels: 2 })).play();
  above(peak((await studio.render(1.5)).subarray(2 * RATE)), 0.001);
});
