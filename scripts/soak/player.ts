import { printData } from "../../cli/terminal/print.ts";
import {
  type ChainEffect,
  type ErrorCode,
  type PlayOptions,
  type SonicEngine,
  SonicEngineError,
  type Sound as LoadedSound,
  type Timing,
} from "../../mod.ts";
import type { Random } from "../../src/dsp/random.ts";
import { type BuiltInType, Dice, MAX_AHEAD_MS } from "./dice.ts";
import { type Expected, Model } from "./model.ts";
import type { Sound } from "./sounds.ts";

const MAX_LIVE = 24;
const BUSES = ["main", "music", "effects"];

/** The commands that a playback never refuses. */
type Harmless =
  | "stop"
  | "pause"
  | "set_volume"
  | "set_pan"
  | "set_rate"
  | "set_spatial_position"
  | "set_velocity"
  | "set_effects"
  | "set_swell";

/** Where the sound goes. */
export interface Stage {
  /** Lets some milliseconds go by. */
  pass(ms: number): Promise<unknown>;
  /** The lowest sample rate that an output may have. */
  minRate: number;
}

/** Gives an engine random commands, and throws when it departs from the model. */
export class RandomPlayer {
  readonly model = new Model();
  plays = 0;
  moves = 0;
  readonly #dice: Dice;
  readonly #loaded = new Map<Sound, LoadedSound>();
  #fault: unknown;

  constructor(
    readonly engine: SonicEngine,
    readonly sounds: Sound[],
    random: Random,
    readonly stage: Stage,
  ) {
    this.#dice = new Dice(random, engine);
    engine.on("playback_ended", ({ playback_id, reason, error }) => {
      try {
        if (error) throw new Error(`${playback_id} failed: ${error.message}`);
        this.model.end(playback_id, reason);
      } catch (fault) {
        this.#fault ??= fault;
      }
    });
    // A handle has no other way to say that its command failed.
    engine.on("warning", ({ playback_id, message }) => {
      if (playback_id) this.#fault ??= new Error(message);
      else printData(`Warning: ${message}`);
    });
  }

  async step(): Promise<void> {
    const { live, recentlyEnded } = this.model, dice = this.#dice;
    const target = dice.pick(dice.chance(0.05) ? recentlyEnded : [...live.values()]);
    const roll = target ? dice.random.next() : 0;
    if (roll >= 0.997) await this.#move();
    else if (roll >= 0.995) await this.#stopAll(dice.timing());
    else if (roll >= 0.44) await this.#change(target);
    else if (roll >= 0.22) await this.#general();
    else if (live.size < MAX_LIVE) await this.#play(target);
    else await this.#stop([...live.values()][0]!, dice.fade()).then(() => this.stage.pass(5));
    if (this.#fault) throw this.#fault;
  }

  /** Stops only what would never end, waits for the rest to run out, and then ends the tails. */
  async finish(): Promise<void> {
    const { engine, model, stage } = this;
    // A pause that was still to come would hold its playback for ever.
    await stage.pass(engine.lead_ms() + MAX_AHEAD_MS);
    for (const playback of [...model.live.values()]) {
      const { duration_ms } = await engine.get_playback_state(playback.id);
      if (
        playback.stopping || playback.settings.loop || !playback.endings.has("completed") ||
        (duration_ms ?? Infinity) > 1000
      ) await this.#stop(playback, this.#dice.fade());
      else await this.#expect(engine.resume(playback.id), this.#lateRefusals(playback));
    }
    for (let waited = 0; model.live.size > 0; waited += 100) {
      if (waited > 60_000) {
        const states = await Promise.all(
          model.live.keys().map((id) => engine.get_playback_state(id)),
        );
        throw new Error(`These never ended: ${JSON.stringify(states)}`);
      }
      await stage.pass(100);
    }
    // A chain that stayed on a bus would keep its delay lines, which would pass for a leak.
    for (
      const [name, { chain }] of [...model.buses, ["master", { chain: model.masterChain }] as const]
    ) {
      chain.length = 0;
      await engine.set_chain(name, []);
    }
    await this.#stopAll(undefined);
    for (const sound of this.#loaded.values()) sound.dispose();
    this.#loaded.clear();
    if (this.#fault) throw this.#fault;
  }

  #lateRefusals(target: Expected): ErrorCode[] {
    return this.model.mayBeOver(target) ? ["playback_not_found", "lease_expired"] : [];
  }

  /** A frequency is refused while the output's rate is too low for it. */
  #rateRefusals(effects: readonly object[] = []): ErrorCode[] {
    const high = effects.some((effect) => Object(effect).hz >= this.stage.minRate / 2);
    return high ? ["invalid_params"] : [];
  }

  /** Whether it worked. It may fail only with one of `allowed`, and with `must` it has to. */
  async #expect(call: Promise<unknown>, allowed: ErrorCode[], must = false): Promise<boolean> {
    try {
      await call;
    } catch (error) {
      if (error instanceof SonicEngineError && allowed.includes(error.sonic.code)) return false;
      throw error;
    }
    if (must) throw new Error(`A command should have failed with ${allowed[0]}.`);
    return true;
  }

  /** Gives a command through the engine, or through a handle. */
  async #send<Name extends Harmless>(
    name: Name,
    ...args: Parameters<SonicEngine[Name]>
  ): Promise<void> {
    const { engine } = this;
    if (this.#dice.chance(0.6)) return await Reflect.apply(engine[name], engine, args);
    const handle = engine.playback(String(args[0]));
    Reflect.apply(handle[name], handle, args.slice(1));
  }

  #options(sound: Sound, other: Expected | undefined): PlayOptions {
    const dice = this.#dice, after = dice.maybe(0.15, other?.id);
    return {
      loop: sound.seekable && dice.chance(0.3),
      loop_crossfade_ms: dice.maybe(0.1, 20),
      initial_volume: dice.level(),
      initial_pan: dice.maybe(0.5, dice.pan()),
      fade_in_ms: dice.fade(),
      fade_out_ms: dice.fade(),
      crossfade_ms: dice.maybe(0.2, 30),
      delay_start_ms: dice.maybe(0.1, 50),
      at_ms: dice.maybe(after ? 0 : 0.15, dice.time()),
      stop_after_ms: dice.maybe(0.1, 400),
      owner_lease_ms: dice.maybe(0.1, 150),
      after,
      rate: dice.maybe(0.15, dice.rate()),
      position: dice.maybe(0.15, dice.point()),
      effects: dice.maybe(0.1, dice.effects() ?? undefined),
      chain: dice.maybe(sound.refusal ? 0 : 0.15, dice.chain()),
      bus: dice.pick(BUSES),
      interrupt_mode: dice.maybe(0.01, "replace"),
    };
  }

  async #play(other: Expected | undefined): Promise<void> {
    const { engine, model, sounds } = this, dice = this.#dice;
    let roll = dice.random.next() * sounds.reduce((sum, { weight }) => sum + weight, 0);
    const sound = sounds.find(({ weight }) => (roll -= weight) < 0)!;
    const options = this.#options(sound, other), refusals = this.#rateRefusals(options.chain);
    const replaced = dice.maybe(0.15, other);
    const stopped = sound.refusal
      ? []
      : [...model.live.values()].filter((each) =>
        each === replaced ||
        (options.interrupt_mode && each.settings.bus === options.bus && !each.stopping)
      );
    for (const { endings } of stopped) endings.add("stopped");
    const call = replaced
      ? engine.replace_playback(replaced.id, sound.source(), options)
      : sound.loads && refusals.length === 0 && dice.chance(0.4)
      ? this.#playLoaded(sound, options)
      : engine.play(sound.source(), options);
    if (sound.refusal) return void await this.#expect(call, [sound.refusal], true);
    if (!await this.#expect(call, refusals)) return;
    model.add(await call, options, sound);
    for (const each of stopped) model.stop(each, options);
    this.plays++;
  }

  async #playLoaded(sound: Sound, options: PlayOptions): Promise<string> {
    const loaded = this.#loaded.get(sound) ?? await this.engine.load(sound.source());
    const handle = loaded.play(options);
    this.#loaded.set(sound, loaded);
    if (this.#dice.chance(0.05) && this.#loaded.delete(sound)) loaded.dispose();
    // Until a playback is open, its state does not show the commands that wait for it.
    while (true) {
      const { status, duration_ms } = await handle.get_playback_state();
      if (status === "stopped" || duration_ms !== null) return handle.id;
      await this.stage.pass(1);
    }
  }

  async #stop(target: Expected, timing: Timing | undefined): Promise<void> {
    this.model.stop(target, timing);
    await this.#send("stop", target.id, timing);
  }

  async #stopAll(timing: Timing | undefined): Promise<void> {
    for (const target of this.model.live.values()) this.model.stop(target, timing);
    await this.engine.stop_all(timing);
  }

  async #move(): Promise<void> {
    const { engine } = this;
    await engine.set_output_device(this.#dice.pick(await engine.get_devices()).device_id);
    this.moves++;
  }

  /** `chain` is the model of the target's chain, which this keeps up to date. */
  async #changeChain(target: string, chain: ChainEffect[], mayBeOver: boolean): Promise<void> {
    const { engine } = this, dice = this.#dice;
    if (dice.chance(chain.length > 0 ? 0.3 : 0.9)) {
      const next = dice.chain();
      if (await this.#expect(engine.set_chain(target, next), this.#rateRefusals(next))) {
        chain.splice(0, Infinity, ...next);
      }
      return;
    }
    const index = dice.chance(0.05) ? chain.length : Math.floor(dice.random.next() * chain.length);
    const effect = chain[index], settings = dice.settings((effect?.type ?? "gain") as BuiltInType);
    await this.#expect(
      engine.set_effect(target, index, settings, dice.timing()),
      effect ? this.#rateRefusals([settings]) : ["invalid_params"],
      !effect && !mayBeOver,
    );
  }

  async #change(target: Expected): Promise<void> {
    const { engine, model } = this, dice = this.#dice, { id, stopping } = target;
    const late = this.#lateRefusals(target), timing = dice.timing();
    const set = <Field extends "volume" | "pan" | "rate" | "position", Value>(
      field: Field,
      value: Value & Expected["settings"][Field],
    ): Value => (model.set(target, field, value, timing), value);
    await dice.pick<() => Promise<unknown>>([
      () => this.#stop(target, timing),
      () => this.#send("pause", id, timing).then(() => model.pause(target, timing)),
      async () =>
        await this.#expect(engine.resume(id, timing), late, !model.mayResume(target)) &&
        model.resume(target, timing),
      () =>
        this.#expect(
          engine.seek(id, dice.random.between(0, 500)),
          target.seekable ? late : ["seek_unsupported", ...late],
          stopping || !target.seekable,
        ),
      () => this.#send("set_volume", id, set("volume", dice.level()), timing),
      () => this.#send("set_pan", id, set("pan", dice.pan()), timing),
      () => this.#send("set_rate", id, set("rate", dice.rate()), timing),
      () => this.#send("set_spatial_position", id, ...set("position", dice.point()), timing),
      () => this.#send("set_velocity", id, ...dice.point(), timing),
      () => this.#send("set_effects", id, dice.effects()),
      () => this.#send("set_swell", id, dice.level()),
      () => this.#changeChain(id, target.chain, model.mayBeOver(target)),
      () => (target.endings.add("lease_expired"),
        this.#expect(engine.renew_lease(id, 300), late, stopping)),
      () => this.#expect(engine.set_volume(id, dice.pick([NaN, -1, 2])), ["invalid_params"], true),
    ])();
    const { ended } = target;
    const state = await engine.get_playback_state(id);
    // An ending that overtook the answer is newer than it.
    if (target.ended === ended) model.compare(target, state);
  }

  async #general(): Promise<void> {
    const { engine, model, stage } = this, dice = this.#dice;
    const bus = dice.pick(BUSES), volume = dice.level();
    await dice.pick<() => Promise<unknown>>([
      () => stage.pass(dice.random.between(1, 20)),
      () => stage.pass(dice.random.between(1, 20)),
      () => engine.set_volume("master", model.masterVolume = volume, dice.timing()),
      () => engine.set_listener({ position: dice.point() }, dice.timing()),
      () => this.#expect(engine.pause("no such playback"), ["playback_not_found"], true),
      () => this.#changeChain("master", model.masterChain, false),
      () => {
        const name = model.buses.has(bus) ? bus : "main";
        return this.#changeChain(name, model.bus(name).chain, false);
      },
      async () => {
        await engine.set_bus(bus, {
          volume,
          fade_ms: dice.timing(),
          effects: dice.maybe(0.1, dice.effects()),
          duck: dice.maybe(0.1, dice.pick([null, {}])),
        });
        model.bus(bus).volume = volume;
        model.compareBuses(await engine.list_buses());
      },
      async () => {
        const before = new Map(model.live);
        for (const state of await engine.list_playbacks()) {
          const expected = before.get(state.playback_id)!;
          if (!expected.ended) model.compare(expected, state);
          before.delete(state.playback_id);
        }
        const missing = [...before.values()].find((each) => !model.mayBeOver(each));
        if (missing) throw new Error(`${missing.id} is not listed.`);
      },
    ])();
  }
}
