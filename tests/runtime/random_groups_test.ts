import { assert, below } from "../support/assert.ts";
import { noise, peak, RATE, tone } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const BUSES = ["main", "world", "actors", "cave", "music"];
const SEEDS = 16;

/** Gives a game's commands at random, and then checks that one stop brings silence. */
async function playAtRandom(seed) {
  await using studio = new Studio();
  const { engine } = studio, rolls = noise(40_000, seed, 0.5).values();
  const roll = () => rolls.next().value + 0.5;
  const pick = (...choices) => choices[Math.floor(roll() * choices.length) % choices.length];
  const timing = () => pick(undefined, 0, 80, { at_ms: engine.now_ms() + 200 * roll(), ms: 30 });
  const sounds = [
    await studio.load(tone(220, RATE, { level: 0.1 })),
    await studio.load(noise(9000, 1, 0.1), { rate: 44_100 }),
    await studio.load(noise(9000, 2, 0.1), { rate: 22_050, channels: 2 }),
  ];
  const voices = [], bus = () => pick(...BUSES), place = () => [pick(0, 3, 500), 0, roll()];
  const target = () => pick(bus(), bus(), "master", pick(...voices.slice(-8))?.id ?? "main");
  const voice = () => pick(...voices.slice(-8));
  const play = () =>
    voices.push(
      pick(...sounds).play({
        bus: bus(),
        loop: pick(true, false),
        ...pick({}, { rate: 0.5 + roll() }, { speed: 1.5 }, { initial_volume: 0 }),
        ...pick({}, { position: place(), distance: { model: "linear", max: 30 } }),
        ...pick({}, {}, { sends: { [bus()]: roll() } }, { occlusion: roll() }),
        ...pick({}, {}, { at_ms: engine.now_ms() + 100 * roll() }, { markers: { a: 50 } }),
        ...pick({}, {}, { envelope: { attack_ms: 1, release_ms: 50 } }, { priority: 1 }),
      }),
    );
  const chain = () =>
    pick(null, [{ type: "delay", ms: 50, feedback: 0.5 }], [
      { type: "compressor", threshold_db: -30, ratio: 4, sidechain: bus() },
    ]);
  const commands = [
    play,
    play,
    play,
    () => engine.pause(target(), timing()),
    () => engine.resume(target(), timing()),
    () => engine.resume(pick("master", bus())),
    () => engine.stop(target(), timing()),
    () => engine.set_rate(target(), 0.5 + roll(), timing()),
    () => engine.set_volume(target(), pick(0, 1), timing()),
    () => engine.set_send(target(), bus(), pick(0, roll()), timing()),
    () => engine.cancel_scheduled(target()),
    () => engine.set_bus(bus(), { output: pick("master", bus()) }),
    () => engine.set_bus(bus(), { chain: chain() }),
    () => engine.set_bus(bus(), { max_voices: pick(null, 2), steal: pick("oldest", "quietest") }),
    () => engine.set_bus(bus(), { duck: { buses: [bus()], threshold_db: pick(undefined, -40) } }),
    () => engine.set_listener({ position: place() }),
    () => pick(true, false, false) && engine.remove_bus(bus()),
    () => voice()?.set_spatial_position(...place()),
    () => voice()?.set_occlusion(roll(), timing()),
    () => voice()?.set_pitch(pick(0, 3), timing()),
    () => voice()?.seek(50 * roll()),
  ];
  for (let step = 0; step < 500; step++) {
    try {
      await pick(...commands)();
    } catch (error) {
      const refused = /circle|"master"|the master/i.test(error.message);
      if (!refused && error.sonic?.code !== "playback_not_found") throw error;
    }
    if (roll() < 0.5) below(peak(await studio.render(pick(0.001, 0.017, 0.1))), 1.0001);
  }
  await engine.stop_all(20);
  await studio.render(0.2);
  assert.equal(peak(await studio.render(0.5)), 0);
  assert.equal(studio.endings.length, voices.length);
  assert.deepEqual(studio.endings.filter(({ reason }) => reason === "error"), []);
  assert.deepEqual(studio.warnings.filter((text) => !/does not exist|circle/.test(text)), []);

  await engine.cancel_scheduled("master");
  await engine.resume("master");
  await engine.set_volume("master", 1);
  sounds[0].play({ bus: "fresh" });
  assert.ok(peak(await studio.render(0.2)) > 0.05, "A new sound must be heard.");
}

for (let seed = 1; seed <= SEEDS; seed++) {
  Deno.test(`random commands on groups end in silence, with seed ${seed}`, () =>
    playAtRandom(seed));
}
