import { type ErrorCode, type PlayOptions, type SonicEngine, SonicEngineError } from "../../mod.ts";
import type { Random } from "../../src/dsp/random.ts";
import { type Expected, Model } from "./model.ts";
import type { Sound } from "./sounds.ts";

const MOST_LIVE = 24;
const BUSES = ["main", "music", "effects"];
const EFFECTS = [null, { reverb: "closet" }, { echo: { delay_ms: 30 } }, {
  low_pass_db: 20,
}] as const;

/** Gives an engine random commands, and throws when it departs from the model. */
export class RandomPlayer {
  readonly model = new Model();
  plays = 0;
  #fault: unknown;

  /** `pass` lets some milliseconds go by. */
  constructor(
    readonly engine: SonicEngine,
    readonly sounds: Sound[],
    readonly random: Random,
    readonly pass: (ms: number) => Promise<unknown>,
  ) {
    engine.on("playback_ended", ({ playback_id, reason, error }) => {
      try {
        this.model.end(playback_id, reason);
      } catch (fault) {
        this.#fault ??= new Error(`${fault} ${error?.message ?? ""}`);
      }
    });
  }

  async step(): Promise<void> {
    const { live, recentlyEnded } = this.model;
    const target = this.#pick(this.#chance(0.05) ? recentlyEnded : [...live.values()]);
    const roll = target ? this.random.next() : 0;
    if (roll >= 0.4) await this.#change(target);
    else if (roll >= 0.22) await this.#general();
    else if (live.size < MOST_LIVE) await this.#play(target);
    else await this.#stop([...live.values()][0]!).then(() => this.pass(5));
    if (this.#fault) throw this.#fault;
  }

  /** Stops only what would never end, and waits for the rest to run out by itself. */
  async finish(): Promise<void> {
    const { engine, model } = this;
    for (const playback of [...model.live.values()]) {
      const { duration_ms } = await engine.get_playback_state(playback.id);
      if (
        playback.settings.loop || !playback.endings.has("completed") ||
        (duration_ms ?? Infinity) > 1000
      ) await this.#stop(playback);
      else await this.#expect(engine.resume(playback.id), this.#lateRefusals(playback));
    }
    for (let waited = 0; model.live.size > 0; waited += 100) {
      if (waited > 60_000) {
        throw new Error(`These never ended: ${JSON.stringify(await engine.list_playbacks())}`);
      }
      await this.pass(100);
    }
    if (this.#fault) throw this.#fault;
  }

  #chance = (share: number): boolean => this.random.next() < share;
  #pick = <Item>(items: readonly Item[]): Item =>
    items[Math.floor(this.random.next() * items.length)]!;
  #maybe = <Value>(share: number, value: Value): Value | undefined =>
    this.#chance(share) ? value : undefined;
  #fade = (): number | undefined => this.#pick([undefined, 0, 3, 40, 200]);
  #rate = (): number => this.#pick([0.5, 1, 1, 1.3, 4]);
  #point = (): [
    number,
    number,
    number,
  ] => [this.random.between(-5, 5), this.random.between(-5, 5), -1];

  #lateRefusals(target: Expected): ErrorCode[] {
    return this.model.mayBeOver(target) ? ["playback_not_found", "lease_expired"] : [];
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

  #options(sound: Sound, other: Expected | undefined): PlayOptions {
    const maybe = this.#maybe;
    return {
      loop: sound.seekable && this.#chance(0.3),
      loop_crossfade_ms: maybe(0.1, 20),
      initial_volume: this.random.next(),
      initial_pan: maybe(0.5, this.random.between(-1, 1)),
      fade_in_ms: this.#fade(),
      fade_out_ms: this.#fade(),
      crossfade_ms: maybe(0.2, 30),
      delay_start_ms: maybe(0.1, 50),
      stop_after_ms: maybe(0.1, 400),
      owner_lease_ms: maybe(0.1, 150),
      after: maybe(0.15, other?.id),
      rate: maybe(0.15, this.#rate()),
      position: maybe(0.15, this.#point()),
      effects: maybe(0.1, this.#pick(EFFECTS) ?? undefined),
      bus: this.#pick(BUSES),
      interrupt_mode: maybe(0.01, "replace"),
    };
  }

  async #play(other: Expected | undefined): Promise<void> {
    const { engine, model, sounds } = this;
    let roll = this.random.next() * sounds.reduce((sum, { weight }) => sum + weight, 0);
    const sound = sounds.find(({ weight }) => (roll -= weight) < 0)!;
    const options = this.#options(sound, other);
    const replaced = this.#maybe(0.15, other);
    const stopped = sound.refusal
      ? []
      : [...model.live.values()].filter((each) =>
        each === replaced || (options.interrupt_mode && each.settings.bus === options.bus)
      );
    for (const { endings } of stopped) endings.add("stopped");
    const call = replaced
      ? engine.replace_playback(replaced.id, sound.source(), options)
      : engine.play(sound.source(), options);
    if (sound.refusal) return void await this.#expect(call, [sound.refusal], true);
    model.add(await call, options, sound);
    for (const { settings } of stopped) settings.status = "stopped";
    this.plays++;
  }

  async #stop({ id, endings, settings }: Expected): Promise<void> {
    endings.add("stopped");
    settings.status = "stopped";
    await this.engine.stop(id, this.#fade());
  }

  async #change(target: Expected): Promise<void> {
    const { engine } = this;
    const { id, settings } = target;
    const stopped = settings.status === "stopped";
    const late = this.#lateRefusals(target);
    const setStatus = (status: "playing" | "paused"): unknown =>
      settings.status !== "stopped" && (settings.status = status);
    await this.#pick<() => Promise<unknown>>([
      () => this.#stop(target),
      () => engine.pause(id, this.#fade()).then(() => setStatus("paused")),
      async () =>
        await this.#expect(engine.resume(id, this.#fade()), late, stopped) && setStatus("playing"),
      () =>
        this.#expect(
          engine.seek(id, this.random.between(0, 500)),
          target.seekable ? late : ["seek_unsupported", ...late],
          stopped || !target.seekable,
        ),
      () => engine.set_volume(id, settings.volume = this.random.next(), this.#fade()),
      () => engine.set_pan(id, settings.pan = this.random.between(-1, 1), this.#fade()),
      () => engine.set_rate(id, settings.rate = this.#rate(), this.#fade()),
      () => engine.set_spatial_position(id, ...settings.position = this.#point(), this.#fade()),
      () => engine.set_velocity(id, ...this.#point(), this.#fade()),
      () => engine.set_effects(id, this.#pick(EFFECTS)),
      () => engine.set_swell(id, this.random.next()),
      () => (target.endings.add("lease_expired"),
        this.#expect(engine.renew_lease(id, 300), late, stopped)),
      () => this.#expect(engine.set_volume(id, this.#pick([NaN, -1, 2])), ["invalid_params"], true),
    ])();
    const { ended } = target;
    const state = await engine.get_playback_state(id);
    // An ending that overtook the answer is newer than it.
    if (target.ended === ended) this.model.compare(target, state);
  }

  async #general(): Promise<void> {
    const { engine, model } = this;
    const bus = this.#pick(BUSES), volume = this.random.next();
    await this.#pick<() => Promise<unknown>>([
      () => this.pass(this.random.between(1, 20)),
      () => this.pass(this.random.between(1, 20)),
      () => engine.set_volume("master", volume, this.#fade()),
      () => engine.set_listener({ position: this.#point() }, this.#fade()),
      () => this.#expect(engine.pause("no such playback"), ["playback_not_found"], true),
      async () => {
        await engine.set_bus(bus, {
          volume,
          effects: this.#maybe(0.1, this.#pick(EFFECTS)),
          duck: this.#maybe(0.1, this.#pick([null, {}])),
        });
        model.busVolumes.set(bus, volume);
        const listed = await engine.list_buses();
        if (listed.some((each) => each.volume !== model.busVolumes.get(each.bus))) {
          throw new Error(`The buses are wrong: ${JSON.stringify(listed)}`);
        }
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
