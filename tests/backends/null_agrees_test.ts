// One table of cases for NullBackend and for the real runtime, each on a clock that is stepped.
import { LIMITS, NullBackend, OfflineBackend, SonicEngine } from "../../mod.ts";
import { assert, fails, near } from "../support/assert.ts";

const RATE = 48_000;
/** A real voice runs on through its last fade, and `NullBackend`'s fades take no time. */
const FADE_MS = 10;
const TIMES = ["position_ms", "played_ms"];
const SOUND = {
  kind: "samples",
  data: new Float32Array(2 * RATE).fill(0.1),
  sample_rate: RATE,
  channels: 1,
};
const PLAYING = { status: "playing", waiting_for: null };
const GAIN = { type: "gain", db: -6 };
const pcm = () => ({
  kind: "pcm",
  stream: ReadableStream.from([SOUND.data]),
  sample_rate: RATE,
  channels: 1,
});

function rigOf(backend, step) {
  const engine = new SonicEngine(backend), reasons = new Map();
  engine.on("playback_ended", ({ playback_id, reason }) => reasons.set(playback_id, reason));
  return {
    engine,
    play: (options) => engine.play(SOUND, options),
    /** Moves the clock to `ms`. */
    async at(ms) {
      await step(ms - engine.now_ms());
      assert.equal(engine.now_ms(), ms);
    },
    /** Checks some fields of a state, and `reason`. Times may be up to `slack` off. */
    async is(id, expected, slack = 0) {
      const state = { ...await engine.get_playback_state(id), reason: reasons.get(id) };
      for (const [field, value] of Object.entries(expected)) {
        const what = `${field} at ${engine.now_ms()} ms`;
        if (TIMES.includes(field)) near(state[field], value, slack, what);
        else assert.deepEqual({ [what]: state[field] }, { [what]: value });
      }
    },
    /** Checks some fields of a bus's state. */
    async busIs(name, expected) {
      const state = (await engine.list_buses()).find(({ bus }) => bus === name);
      for (const field in expected) {
        assert.deepEqual([field, state[field]], [field, expected[field]]);
      }
    },
    buses: async () => (await engine.list_buses()).map(({ bus }) => bus),
    chainOf: async (name) => (await engine.list_buses()).find(({ bus }) => bus === name).chain,
  };
}

const CASES = {
  async "the position moves on from start_ms, at the rate"({ play, at, is }) {
    const [plain, fast] = [await play({ start_ms: 300 }), await play({ rate: 2 })];
    await at(400);
    await is(plain, { ...PLAYING, position_ms: 700, played_ms: 400, duration_ms: 2000 });
    await is(fast, { position_ms: 800, played_ms: 400 });
  },

  async "the position follows a rate that ramps"({ engine, play, at, is }) {
    const [linear, decibel] = [await play(), await play()];
    await engine.set_rate(linear, 3, { at_ms: 100, ms: 200 });
    await engine.set_rate(decibel, 4, { at_ms: 100, ms: 200, curve: "decibel" });
    await at(200);
    await is(linear, { position_ms: 250, rate: 3 }, 1);
    await at(400);
    await is(linear, { position_ms: 800 }, 1);
    await is(decibel, { position_ms: 500 + 600 / Math.log(4) }, 1);
  },

  async "a ramp with no time waits for the start"({ engine, play, at, is }) {
    const id = await play({ delay_start_ms: 500 });
    await engine.set_rate(id, 3, 200);
    await at(700);
    await is(id, { position_ms: 400 }, 1);
  },

  async "loops wrap"({ play, at, is }) {
    const part = { loop: true, loop_start_ms: 200, loop_end_ms: 700 };
    const whole = await play({ loop: true }), looped = await play(part);
    const blended = await play({ ...part, loop_crossfade_ms: 100 });
    await at(2350);
    await is(whole, { position_ms: 350, played_ms: 2350 });
    await is(looped, { position_ms: 350 });
    await is(blended, { position_ms: 350 });
    await at(2750);
    await is(looped, { position_ms: 250 });
    await is(blended, { position_ms: 350 });
  },

  async "a seek jumps, wraps in a loop, and completes past the end"({ engine, play, at, is }) {
    const [once, looped] = [await play(), await play({ loop: true })];
    await at(100);
    await engine.seek(once, 1000);
    await engine.seek(looped, 2500);
    await at(200);
    await is(once, { position_ms: 1100, played_ms: 200 });
    await is(looped, { position_ms: 600 });
    await engine.seek(once, 9000);
    await at(300);
    await is(once, { reason: "completed", position_ms: 2000 });
  },

  async "a start, loop or seek that the sound does not allow is refused"({ engine, play }) {
    await fails(play({ start_ms: 2000 }), "invalid_params", "start_ms", "lasts 2000 ms");
    await fails(play({ loop: true, loop_start_ms: 3000 }), "invalid_params", "loop_start_ms");
    await fails(engine.play(pcm(), { loop: true }), "invalid_params", "cannot be rewound");
    assert.deepEqual(await engine.list_playbacks(), []);
    await fails(engine.seek(await engine.play(pcm()), 5), "seek_unsupported", "cannot seek");
  },

  async "a scheduled stop waits for its time, even when paused"({ engine, play, at, is }) {
    const [id, paused] = [await play(), await play()];
    await engine.stop_all({ at_ms: 500 });
    await engine.pause(paused);
    await at(499);
    await is(id, { ...PLAYING, position_ms: 499, reason: undefined });
    await is(paused, { status: "paused" });
    await at(900);
    await is(id, { status: "stopped", reason: "stopped", position_ms: 500 }, FADE_MS);
    await is(paused, { reason: "stopped", position_ms: 0 });
  },

  async "the earliest stop counts, and a time gone by means now"({ engine, play, at, is }) {
    const [twice, late] = [await play(), await play()];
    for (const at_ms of [800, 300]) await engine.stop(twice, { at_ms });
    await at(100);
    await engine.stop(late, { at_ms: 50 });
    await is(late, { status: "stopped" });
    await at(400);
    await is(twice, { reason: "stopped", position_ms: 300 }, FADE_MS);
  },

  async "pauses and resumes run in the order of their times"({ engine, play, at, is }) {
    const id = await play();
    await engine.resume(id, { at_ms: 600 });
    await engine.pause(id, { at_ms: 200 });
    await at(199);
    await is(id, PLAYING);
    await at(599);
    await is(id, { status: "paused", position_ms: 200 }, FADE_MS);
    await at(700);
    await is(id, { ...PLAYING, position_ms: 300, played_ms: 300 }, FADE_MS);
  },

  async "a start waits for at_ms and for its delay"({ play, at, is }) {
    await at(100);
    const timed = await play({ at_ms: 300 }), both = await play({ at_ms: 300, delay_start_ms: 50 });
    const late = await play({ at_ms: 20, delay_start_ms: 150 });
    await at(200);
    for (const id of [timed, both, late]) await is(id, { waiting_for: "delay", position_ms: 0 });
    await at(500);
    await is(timed, { ...PLAYING, position_ms: 200 });
    await is(both, { position_ms: 150 });
    await is(late, { position_ms: 250 });
  },

  async "a pause holds back a delay, but not at_ms"({ engine, play, at, is }) {
    const ids = [await play({ delay_start_ms: 400 }), await play({ at_ms: 400 })];
    await at(100);
    for (const id of ids) await engine.pause(id);
    await at(300);
    await is(ids[0], { status: "paused", waiting_for: null });
    for (const id of ids) await engine.resume(id);
    await at(700);
    await is(ids[0], { position_ms: 100 });
    await is(ids[1], { position_ms: 300 });
  },

  async "stop_after_ms counts only what is played"({ engine, play, at, is }) {
    const id = await play({ loop: true, rate: 2, delay_start_ms: 100, stop_after_ms: 300 });
    await engine.pause(id, { at_ms: 200 });
    await engine.resume(id, { at_ms: 500 });
    await at(680);
    await is(id, PLAYING);
    await at(720);
    await is(id, { reason: "completed", played_ms: 300, position_ms: 600 }, 1);
  },

  async "a queue moves up, and counts what was played before"({ engine, play, at, is }) {
    const first = await play({ stop_after_ms: 200 }), dropped = await play({ after: first });
    const last = await play({ after: dropped, delay_start_ms: 100, stop_after_ms: 500 });
    await engine.stop(dropped);
    await at(100);
    await is(last, { status: "playing", waiting_for: "turn", position_ms: 0 });
    await at(250);
    await is(last, { waiting_for: "delay" });
    await at(400);
    await is(last, { ...PLAYING, position_ms: 100, played_ms: 300 });
    await at(700);
    await is(last, { reason: "completed", position_ms: 300 });
    const late = await play({ after: last });
    await at(800);
    await is(late, { position_ms: 100, played_ms: 600 });
  },

  async "a scheduled replacement takes over at its time"({ engine, play, at, is }) {
    const old = await play(), id = await engine.replace_playback(old, SOUND, { at_ms: 300 });
    await at(299);
    await is(old, PLAYING);
    await is(id, { waiting_for: "delay" });
    await at(400);
    await is(old, { reason: "stopped", position_ms: 300 }, FADE_MS);
    await is(id, { position_ms: 100 });
  },

  async "a replacement that is stopped, aborted or refused spares the old sound"(rig) {
    const { engine, play, at, is } = rig, old = await play(), abort = new AbortController();
    await engine.stop(await play({ at_ms: 300, interrupt_mode: "replace" }));
    const aborted = engine.replace_playback(old, SOUND, {}, abort.signal);
    abort.abort();
    await assert.rejects(aborted, { name: "AbortError" });
    await fails(engine.replace_playback(old, SOUND, { start_ms: 9000 }), "invalid_params");
    await at(400);
    await is(old, { ...PLAYING, position_ms: 400 });
    assert.equal((await engine.list_playbacks()).length, 1);
  },

  async "a loaded sound keeps the same times through its handles"({ engine, at, is }) {
    const sound = await engine.load(SOUND), old = sound.play({ at_ms: 100 });
    const voice = sound.play({ at_ms: 300, interrupt_mode: "replace" });
    sound.dispose();
    voice.seek(1000);
    voice.stop({ at_ms: 600 });
    await at(500);
    await is(old.id, { reason: "stopped", position_ms: 200 }, FADE_MS);
    await is(voice.id, { ...PLAYING, position_ms: 1200, duration_ms: 2000 });
    await at(700);
    assert.equal(await voice.ended, "stopped");
  },

  async "a lease runs out by the clock"({ engine, play, at, is }) {
    const id = await play({ owner_lease_ms: 200 });
    await at(150);
    await engine.renew_lease(id, 200);
    await at(340);
    await is(id, PLAYING);
    await at(400);
    await is(id, { reason: "lease_expired", position_ms: 350 }, FADE_MS);
  },

  async "a setting reads as its last change in time"({ engine, play, at, is }) {
    const id = await play();
    await engine.set_volume(id, 0.2, { at_ms: 500 });
    await engine.set_volume(id, 0.7);
    await engine.set_pan(id, -1, { at_ms: 300 });
    await engine.set_pan(id, 1, { at_ms: 200 });
    await engine.set_spatial_position(id, 1, 2, 3, { at_ms: 100 });
    await is(id, { volume: 0.2, pan: -1, position: null });
    await at(600);
    await engine.set_volume(id, 0.9);
    await is(id, { volume: 0.9, position: [1, 2, 3] });
  },

  async "only so many changes can be scheduled"({ engine, play }) {
    const id = await play();
    for (const schedule of [(at) => engine.pause(id, at), (at) => engine.set_pan(id, 1, at)]) {
      for (let i = 1; i <= LIMITS.scheduled_changes; i++) await schedule({ at_ms: i });
      await fails(schedule({ at_ms: 9000 }), "engine_busy", String(LIMITS.scheduled_changes));
    }
  },

  async "set_effect is checked against the chain of each kind of target"({ engine, play }) {
    for (const target of [await play(), "main", "master"]) {
      const refuses = (index, settings, part) =>
        fails(engine.set_effect(target, index, settings), "invalid_params", part);
      await refuses(0, { db: 1 }, "has 0 effects");
      await engine.set_chain(target, [{ type: "low_pass", hz: 400 }]);
      await engine.set_effect(target, 0, { hz: 800 });
      await refuses(1, { hz: 800 }, "has 1 effect.");
      await refuses(0, GAIN, 'not a "gain"');
      await refuses(0, { db: 1 }, 'no field "db"');
      await refuses(0, { q: 0 }, "from 0.05 to 100");
      await refuses(0, { hz: 24_000 }, "Nyquist");
      await engine.set_chain(target, []);
      await refuses(0, { hz: 800 }, "has 0 effects");
    }
    await engine.set_effect(await play({ chain: [GAIN] }), 0, { db: 1 });
  },

  async "a chain that is refused changes nothing"({ engine, play, chainOf }) {
    const chain = [{ type: "notch", hz: 30_000 }];
    await engine.set_chain("main", [GAIN]);
    await fails(play({ chain }), "invalid_params", "play: chain[0].hz");
    await fails(engine.set_chain("main", chain), "invalid_params", "set_chain: chain[0].hz");
    await fails(engine.set_bus("main", { chain, volume: 0 }), "invalid_params", "set_bus: chain");
    assert.deepEqual(await chainOf("main"), [GAIN]);
    assert.equal((await engine.list_buses())[0].volume, 1);
  },

  async "a chain reads back with its defaults and its changes"({ engine, chainOf }) {
    await engine.set_bus("music", { chain: [{ type: "delay", ms: 250 }] });
    await engine.set_effect("music", 0, { feedback: 0.5 }, { at_ms: 500 });
    await engine.set_chain("music", [{ type: "delay", ms: 90 }]);
    assert.deepEqual(await chainOf("music"), [{
      type: "delay",
      ms: 90,
      feedback: 0.5,
      level: 0.5,
    }]);
    const url = new URL("data:text/javascript,export default () => ({ process() {} })");
    await engine.set_chain("music", [{ type: "module", url, params: { drive: 4 } }]);
    await engine.set_effect("music", 0, { params: { drive: 2 } });
    await fails(engine.set_effect("music", 0, { params: { drive: NaN } }), "invalid_params");
    assert.deepEqual(await chainOf("music"), [{
      type: "module",
      url: url.href,
      params: { drive: 2 },
    }]);
    await engine.set_bus("music", { chain: null });
    assert.equal(await chainOf("music"), undefined);
  },

  async "chains share one budget, which an ending frees"({ engine, play }) {
    const delays = (ms) => Array(LIMITS.chain_effects).fill({ type: "delay", ms });
    const long = { chain: delays(10_000), delay_start_ms: 1000 };
    const busy = (call, command) => fails(call, "engine_busy", command, String(LIMITS.chain_bytes));
    const [first] = [await play(long), await play(long), await play(long)];
    await busy(play(long), "play");
    await busy(engine.set_chain("master", long.chain), "set_chain");
    await engine.set_bus("main", { chain: delays(1) });
    await busy(engine.set_bus("main", { chain: long.chain }), "set_bus");
    const lengthen = (index) => engine.set_effect("main", index, { ms: 10_000 });
    for (let index = 0; index < LIMITS.chain_effects - 1; index++) await lengthen(index);
    await busy(lengthen(LIMITS.chain_effects - 1), "set_effect");
    await engine.stop(first);
    await lengthen(LIMITS.chain_effects - 1);
  },

  async "a bus's pause freezes the buses below, and puts off what is scheduled"(rig) {
    const { engine, play, at, is, busIs } = rig, world = engine.bus("world");
    const bus = engine.bus("actors", { output: world });
    const [running, later] = [await play({ bus }), await play({ bus, at_ms: 300 })];
    const [own, outside] = [await play({ bus }), await play()];
    await engine.pause(own);
    await engine.stop(running, { at_ms: 400 });
    await at(100);
    world.pause();
    await at(600);
    await busIs("world", { paused: true });
    await is(running, { status: "playing", waiting_for: "bus", position_ms: 100 }, FADE_MS);
    await is(later, { waiting_for: "bus", position_ms: 0 });
    await is(outside, { ...PLAYING, position_ms: 600 });
    world.resume();
    await at(850);
    await busIs("world", { paused: undefined });
    await is(running, { ...PLAYING, position_ms: 350 }, FADE_MS);
    await is(later, { ...PLAYING, position_ms: 50 }, FADE_MS);
    await is(own, { status: "paused", position_ms: 0 });
    await at(950);
    await is(running, { reason: "stopped" });
  },

  async "a sound that starts on a paused bus waits for it"({ engine, play, at, is }) {
    await engine.pause("master");
    await engine.resume("master", { at_ms: 300 });
    await at(100);
    const id = await play();
    await at(200);
    await is(id, { waiting_for: "bus", position_ms: 0 });
    await at(500);
    await is(id, { ...PLAYING, position_ms: 200 }, 1);
  },

  async "the rates of buses multiply a playback's own"({ engine, play, at, is, busIs }) {
    const world = engine.bus("world"), bus = engine.bus("actors", { output: world });
    world.set_rate(0.5);
    const id = await play({ bus, rate: 3 });
    bus.set_rate(2, { at_ms: 200, ms: 100 });
    await at(400);
    await is(id, { rate: 3, position_ms: 300 + 225 + 300 }, 1);
    await busIs("world", { rate: 0.5 });
    world.set_rate(1);
    await busIs("world", { rate: undefined });
  },

  async "a bus's stop ends what feeds it, and frees it for reject"({ engine, play, at, is }) {
    const world = engine.bus("world"), bus = engine.bus("actors", { output: world });
    const [inside, outside] = [await play({ bus }), await play({ sends: { world: 1 } })];
    const alone = () => play({ bus, interrupt_mode: "reject" });
    world.stop({ at_ms: 200 });
    await fails(alone(), "engine_busy");
    await at(300);
    await is(inside, { reason: "stopped", position_ms: 200 }, FADE_MS);
    const fading = await alone();
    await at(400);
    world.stop(200);
    await fails(engine.resume(fading), "playback_not_found");
    const next = await alone();
    await at(900);
    await is(fading, { reason: "stopped" });
    for (const id of [next, outside]) await is(id, PLAYING);
  },

  async "remove_bus stops what feeds a bus, and joins up the rest"(rig) {
    const { engine, play, at, is, busIs, buses } = rig;
    await engine.set_bus("middle", { output: "top" });
    await engine.set_bus("bottom", { output: "middle" });
    await engine.set_bus("main", { volume: 0.2, max_voices: 1 });
    await engine.pause("middle");
    const id = await play({ bus: "bottom" });
    for (const name of ["middle", "main"]) await engine.remove_bus(name);
    const next = await play({ bus: "bottom" });
    await at(100);
    await is(id, { reason: "stopped" });
    await is(next, { ...PLAYING, position_ms: 100 });
    assert.deepEqual(await buses(), ["speech", "top", "bottom", "main", "master"]);
    await busIs("bottom", { output: "top" });
    await busIs("main", { volume: 1, max_voices: undefined });
    await fails(engine.remove_bus("middle"), "playback_not_found", '"middle"');
    await fails(engine.remove_bus("master"), "invalid_params", '"master"');
  },

  async "remove_bus makes room for another bus"({ engine, play, buses }) {
    for (let i = 2; i < LIMITS.buses - 1; i++) await engine.set_bus(`bus ${i}`);
    await fails(engine.set_bus("one", { output: "two" }), "engine_busy", String(LIMITS.buses));
    await engine.set_bus("one");
    await fails(play({ bus: "two" }), "engine_busy");
    await engine.remove_bus("one");
    await play({ bus: "two" });
    assert.equal((await buses()).length, LIMITS.buses + 1);
  },

  async "sends read back, and a circle changes nothing"({ engine, busIs, buses }) {
    engine.on("warning", () => {});
    await engine.set_bus("a", { sends: { b: 0.5 } });
    await fails(engine.set_bus("b", { output: "a" }), "invalid_params", '"b" → "a" → "b"');
    await fails(engine.set_send("a", "a", 1), "invalid_params", "set_send", "circle");
    assert.deepEqual(await buses(), ["main", "speech", "a", "master"]);
    await engine.set_send("a", "main", 0.25);
    await busIs("a", { sends: { b: 0.5, main: 0.25 } });
    await engine.set_send("a", "b", 0);
    await engine.set_bus("b", { output: "a" });
    await engine.set_bus("a", { sends: null });
    await busIs("a", { sends: undefined });
  },

  async "only so many sends can be set"({ engine, play }) {
    engine.on("warning", () => {});
    for (const target of [await play(), "main"]) {
      for (let i = 0; i < LIMITS.sends; i++) await engine.set_send(target, `bus ${i}`, 0.1);
      await fails(engine.set_send(target, "more", 0.1), "engine_busy", String(LIMITS.sends));
      await engine.set_send(target, "bus 0", 0);
      await engine.set_send(target, "more", 0.1);
    }
  },

  async "the master takes some settings, and refuses the rest"({ engine, busIs }) {
    await engine.set_bus("master", { volume: 0.5, max_voices: 3, steal: "none" });
    await fails(
      engine.set_bus("master", { volume: 1, output: "main" }),
      "invalid_params",
      "output",
    );
    await fails(engine.set_send("master", "main", 1), "invalid_params", "sends");
    await busIs("master", { volume: 0.5, max_voices: 3, steal: "none", output: undefined });
  },

  async "cancel_scheduled drops what has not begun, and holds a ramp"(rig) {
    const { engine, play, at, is, busIs } = rig, id = await play({ bus: "world" });
    const paused = await play();
    await engine.pause(paused);
    for (const target of [id, "world", paused]) {
      await engine.set_volume(target, 0, { at_ms: 0, ms: 500 });
      await engine.set_pan(target, 1, { at_ms: 400 });
      await engine.pause(target, { at_ms: 300 });
      await engine.stop(target, { at_ms: 400 });
    }
    await engine.set_send("world", "main", 1, { at_ms: 400 });
    await at(250);
    for (const target of [id, "world", paused]) await engine.cancel_scheduled(target);
    await at(600);
    await is(id, { ...PLAYING, volume: 0.5, pan: 0, position_ms: 600 });
    await busIs("world", { volume: 0.5, pan: 0, paused: undefined, sends: undefined });
    await engine.set_send("main", "world", 1);
    await engine.resume(paused);
    await at(700);
    await is(paused, { ...PLAYING, position_ms: 100 });
  },

  async "a sound's limit steals by priority, and then by its rule"({ engine, at, is }) {
    for (const [steal, loser] of [["oldest", 1], ["quietest", 2], ["none", 3]]) {
      using sound = await engine.load([SOUND, SOUND], { max_voices: 3, steal });
      const voices = [];
      for (const [priority, initial_volume] of [[1, 0.1], [0, 1], [0, 0.2], [0, 0.5]]) {
        voices.push(sound.play({ priority, initial_volume }));
        await at(engine.now_ms() + 50);
      }
      for (const [i, { id }] of voices.entries()) {
        await is(id, { reason: i === loser ? "stopped" : undefined });
      }
    }
  },

  async "a bus's limit counts the buses below, as each voice starts"({ engine, play, at, is }) {
    const bus = engine.bus("actors", { output: engine.bus("world", { max_voices: 1 }) });
    const [first, second] = [await play({ bus: "world" }), await play({ bus, at_ms: 200 })];
    const lesser = await play({ bus, at_ms: 300, priority: -1 });
    await at(190);
    await is(first, PLAYING);
    await at(400);
    await is(first, { reason: "stopped", position_ms: 200 }, FADE_MS);
    await is(second, { ...PLAYING, position_ms: 200 });
    await is(lesser, { reason: "stopped", position_ms: 0 });
  },

  async "a voice that is too quiet is virtual, and keeps its place"({ engine, play, at, is }) {
    const far = await play({ position: [0, 0, -50], distance: { model: "linear", max: 10 } });
    const silent = await play({ initial_volume: 0 });
    await play();
    await at(100);
    for (const id of [far, silent]) await is(id, { virtual: true, position_ms: 100 });
    assert.equal((await engine.get_health()).virtual_playbacks, 2);
    await engine.set_listener({ position: [0, 0, -48] });
    await engine.set_volume(silent, 1);
    await at(200);
    for (const id of [far, silent]) await is(id, { virtual: false, position_ms: 200 });
  },

  async "speed, pitch and occlusion read back"({ engine, play, at, is }) {
    const id = await play({ speed: 2, pitch: -3, occlusion: 0.5 });
    await at(400);
    await is(id, { speed: 2, pitch: -3, occlusion: 0.5, position_ms: 800 }, 2 * FADE_MS);
    await engine.set_speed(id, 0.5);
    await engine.set_pitch(id, 7, 100);
    await engine.set_occlusion(id, 1, { at_ms: 900 });
    await is(id, { speed: 0.5, pitch: 7, occlusion: 1 });
  },

  async "a loaded sound gives a copy of its samples"({ engine }) {
    const sound = await engine.load(SOUND);
    (await sound.samples()).fill(1);
    assert.deepEqual(await sound.samples(), SOUND.data);
  },

  async "levels and health count the playbacks"({ engine, play }) {
    const id = await play({ delay_start_ms: 100 });
    assert.deepEqual(await engine.get_playback_levels(), { [id]: 0 });
    const { active_playbacks, repaired_samples } = await engine.get_health();
    assert.deepEqual([active_playbacks, repaired_samples], [1, 0]);
  },
};

const RIGS = {
  NullBackend(backend = new NullBackend({ stepped: true })) {
    return rigOf(backend, (ms) => backend.advance(ms));
  },
  OfflineBackend(backend = new OfflineBackend({ sample_rate: RATE })) {
    return rigOf(backend, (ms) => backend.render(ms * RATE / 1000));
  },
};

for (const [behaviour, check] of Object.entries(CASES)) {
  for (const [name, makeRig] of Object.entries(RIGS)) {
    Deno.test(`${name}: ${behaviour}`, async () => {
      const rig = makeRig();
      await using _ = rig.engine;
      await check(rig);
    });
  }
}
