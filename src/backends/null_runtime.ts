import type { BackendEvent, CommandHandlers } from "../api/backend.ts";
import type { ChainEffect, EffectChanges, Meter, Spectrum } from "../api/chain.ts";
import { checkChain } from "../api/effect_checks.ts";
import type { BusSettings, BusState } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import type { Health } from "../api/health.ts";
import { DEFAULT_BUS, SPEECH_BUS } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { DeviceInfo, EndReason, Levels, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { LoadedSource, SoundFormat, Source } from "../api/sources.ts";
import type { Cone, ListenerSettings } from "../api/space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import { ParameterGroup } from "../dsp/parameter.ts";
import { ChainBudget } from "../effects/chain_budget.ts";
import { checkVoice, listVoices } from "../sources/speech/voices.ts";
import { Listener } from "../spatial/listener.ts";
import { Latest } from "../support/latest.ts";
import { BusTable } from "./bus_table.ts";
import { NullBus } from "./null_bus.ts";
import { NullChain } from "./null_chain.ts";
import { limitsOf, victimsFor } from "./null_limits.ts";
import { NullPlayback } from "./null_playback.ts";
import { NULL_RATE, NullSound } from "./null_sound.ts";

/** Carries out `NullBackend`'s commands, by keeping the state that a real runtime would have. */
export class NullRuntime implements Partial<CommandHandlers> {
  readonly #table = new BusTable();
  readonly #buses = new Map<string, NullBus>();
  readonly #listener = new Listener(new ParameterGroup(0));
  readonly #budget = new ChainBudget();
  readonly #playbacks = new Map<string, NullPlayback>();
  /** The playbacks that have not yet stopped those they replace, and so can still be cancelled. */
  readonly #opening = new Set<string>();
  readonly #playedByEnded = new Latest<number>(LIMITS.ended_playbacks);
  readonly #sounds = new Map<string, NullSound>();
  readonly #decoders = new Set<number>();
  #device = "default";

  /**
   * `later` runs an action in a microtask, which stands in for the time that a source takes to
   * open.
   */
  constructor(
    readonly clock: Clock,
    readonly emit: (event: BackendEvent) => void,
    readonly later: (action: () => void) => Promise<void>,
  ) {
    for (const { bus } of this.#table.states) this.#bus(bus);
  }

  /** Whether time alone may end a playback. */
  get expectsEnd(): boolean {
    return this.#playbacks.values().some((playback) =>
      playback.expectsEnd || playback.buses.some(({ cues }) => cues.size > 0) ||
      (playback.startsLater && limitsOf(playback).length > 0)
    );
  }

  play(
    id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    replaces: string[],
  ): void | Promise<void> {
    if (source.kind === "synthesis") checkVoice(source.voice);
    const sound = source.kind === "loaded"
      ? this.#sounds.get(source.sound_id)!
      : new NullSound(source, false);
    sound.check(options);
    checkChain("play", options.chain, NULL_RATE);
    const chain = new NullChain("playback", this.clock, this.#budget);
    chain.set("play", options.chain ?? []);
    const limit = source.kind === "loaded" ? source.limit : undefined;
    const playback: NullPlayback = new NullPlayback(id, sound, options, limit, chain, {
      clock: this.clock,
      listener: this.#listener,
      admit: () => this.#admit(playback, replaces),
      end: (reason) => this.end(id, reason),
    });
    playback.follow(this.#pathOf(options));
    playback.leader = this.#leaderOf(playback, replaces) ?? null;
    this.#playbacks.set(id, playback);
    if (!playback.leader) playback.begin(this.#playedByEnded.get(options.after ?? ""));
    if (replaces.length === 0) return;
    const stopOthers = (): void => replaces.toReversed().forEach((other) => this.stop(other));
    const replaceOthers = (): void => playback.when({ at_ms: options.at_ms }, stopOthers, true);
    if (source.kind === "loaded") return replaceOthers();
    this.#opening.add(id);
    return this.later(() => this.#opening.delete(id) && replaceOthers());
  }

  call_off(id: string): boolean {
    if (!this.#opening.has(id)) return false;
    this.stop(id);
    return true;
  }

  load(id: string, source: Source): SoundFormat {
    const sound = new NullSound(source, true);
    this.#sounds.set(id, sound);
    return sound.format;
  }

  read_sound(id: string): Float32Array {
    return this.#sounds.get(id)!.samples;
  }

  unload(id: string): void {
    this.#sounds.delete(id);
  }

  end(id: string, reason: EndReason): void {
    const playback = this.#playbacks.get(id), state = this.get_playback_state(id);
    if (!playback || !state) return;
    playback.close();
    this.#playbacks.delete(id);
    // A playback that completes at once has still begun, and so still replaces the others.
    if (reason === "stopped") this.#opening.delete(id);
    this.#playedByEnded.add(id, state.played_ms);
    for (const follower of this.#playbacks.values()) {
      if (follower.leader !== playback) continue;
      // A playback that is taken out of a queue leaves the rest of it joined up.
      if (playback.leader) follower.leader = playback.leader;
      else follower.begin(state.played_ms);
    }
    state.waiting_for = null;
    state.virtual = false;
    this.emit({ event: "playback_ended", data: { playback_id: id, reason }, state });
  }

  stop(target: string, timing?: Timing): void {
    this.#playbacks.get(target)?.when(timing, () => this.end(target, "stopped"), true);
    const bus = this.#buses.get(target);
    // The newest playback is stopped first, so that no queued one starts on the way.
    bus?.cues.when(timing, () => this.#within(bus).reverse().forEach(({ id }) => this.stop(id)));
  }

  pause(target: string, timing?: Timing): void {
    const playback = this.#playbacks.get(target), bus = this.#buses.get(target);
    playback?.when(timing, () => playback.pause());
    bus?.cues.when(timing, () => {
      bus.state.paused = true;
      this.#followBuses();
    });
  }

  resume(target: string, timing?: Timing): void {
    const playback = this.#playbacks.get(target), bus = this.#buses.get(target);
    playback?.when(timing, () => playback.resume());
    bus?.cues.when(timing, () => {
      delete bus.state.paused;
      this.#followBuses();
    });
  }

  cancel_scheduled(target: string): void {
    this.#followBuses();
    (this.#playbacks.get(target) ?? this.#buses.get(target))?.cancelScheduled();
  }

  seek(id: string, positionMs: number): void {
    this.#playbacks.get(id)?.seek(positionMs);
  }

  set_volume(target: string, volume: number, timing?: Timing): void {
    if (this.#buses.has(target)) this.set_bus(target, { volume, fade_ms: timing });
    else this.#playbacks.get(target)?.set("volume", volume, timing);
  }

  set_pan(target: string, pan: number, timing?: Timing): void {
    const bus = this.#buses.get(target);
    if (bus) bus.ramp(bus.pan, bus.state.pan = pan, timing);
    else this.#playbacks.get(target)?.set("pan", pan, timing);
  }

  set_rate(target: string, rate: number, timing?: Timing): void {
    const bus = this.#buses.get(target);
    if (!bus) return this.#playbacks.get(target)?.set("rate", rate, timing);
    this.#followBuses();
    bus.ramp(bus.rate, rate, timing, this.#within(bus).some(({ sounding }) => sounding));
    bus.readBack();
  }

  set_speed(id: string, factor: number, timing?: Timing): void {
    this.#playbacks.get(id)?.set("speed", factor, timing);
  }

  set_pitch(id: string, semitones: number, timing?: Timing): void {
    this.#playbacks.get(id)?.set("pitch", semitones, timing);
  }

  set_occlusion(id: string, amount: number, timing?: Timing): void {
    this.#playbacks.get(id)?.set("occlusion", amount, timing);
  }

  set_send(target: string, to: string, level: number, timing?: Timing): void {
    const bus = this.#buses.get(target);
    if (!bus) return this.#playbacks.get(target)?.setSend(to, level, timing);
    this.#table.check("set_send", target, { sends: { [to]: level } });
    bus.setSend(to, level, timing);
    bus.readBack();
  }

  set_cone(id: string, cone: Cone | null, timing?: Timing): void {
    this.#playbacks.get(id)?.aim(cone, timing);
  }

  set_listener(settings: ListenerSettings): void {
    this.#listener.change(settings, this.clock.now() / 1000, null);
  }

  set_spatial_position(id: string, x: number, y: number, z: number, timing?: Timing): void {
    this.#playbacks.get(id)?.moveTo([x, y, z], timing);
  }

  set_bus(name: string, settings: BusSettings): void {
    const bus = this.#bus(name), { output, chain, volume, sends, fade_ms } = settings;
    checkChain("set_bus", chain, NULL_RATE);
    this.#table.check("set_bus", name, settings);
    if (chain !== undefined) bus.chain.set("set_bus", chain ?? []);
    if (volume !== undefined) bus.ramp(bus.volume, volume, fade_ms);
    if (sends !== undefined) bus.replaceSends(sends ?? {}, fade_ms);
    this.#table.store(name, settings);
    if (output === undefined) return;
    this.#bus(output);
    this.#followBuses();
  }

  remove_bus(name: string): void {
    const bus = this.#buses.get(name);
    if (!bus) return;
    this.stop(name);
    bus.cues.cancel();
    bus.chain.close();
    this.#buses.delete(name);
    this.#table.remove(name);
    if (this.#table.has(name)) this.#bus(name);
  }

  set_chain(target: string, chain: readonly ChainEffect[] | null): void {
    checkChain("set_chain", chain, NULL_RATE);
    this.#chainOf(target)?.set("set_chain", chain ?? []);
  }

  set_effect(target: string, index: number, settings: EffectChanges, timing?: Timing): void {
    this.#chainOf(target)?.change(index, settings, timing);
  }

  get_meter(): Meter {
    return { peak: [0, 0], rms: [0, 0] };
  }

  get_spectrum(_: string, size = 2048): Spectrum {
    return { bin_hz: NULL_RATE / size, db: Array(size / 2).fill(-200) };
  }

  list_buses(): BusState[] {
    return this.#table.states.map((state) => {
      const chain = this.#chainOf(state.bus)!.settings;
      return structuredClone({ ...state, ...chain.length > 0 && { chain } });
    });
  }

  get_devices(): DeviceInfo[] {
    return [{ device_id: "default", name: "No sound", is_default: true }];
  }

  get_inputs(): DeviceInfo[] {
    return [];
  }

  set_output_device(deviceId: string): void {
    this.#device = deviceId;
  }

  renew_lease(id: string, leaseMs: number): void {
    this.#playbacks.get(id)?.lease.renew(leaseMs);
  }

  get_playback_state(id: string): PlaybackState | null {
    const playback = this.#playbacks.get(id);
    if (!playback) return null;
    const { output_device_id = this.#device } = playback.options;
    return { ...playback.state, output_device_id };
  }

  get_levels(): Levels {
    return { left: 0, right: 0 };
  }

  get_playback_levels(): Record<string, number> {
    return Object.fromEntries(this.#playbacks.keys().map((id) => [id, 0]));
  }

  get_health(): Health {
    return {
      status: "ok",
      problems: [],
      uptime_ms: Math.round(this.clock.now()),
      active_playbacks: this.#playbacks.size,
      virtual_playbacks: [...this.#playbacks.values()].filter(({ virtual }) => virtual).length,
      underruns: 0,
      repaired_samples: 0,
      cache_bytes: 0,
    };
  }

  list_voices(): VoiceInfo[] {
    return listVoices();
  }

  preload_model(): ModelLoad {
    throw failure("synthesis_not_configured", "NullBackend has no speech model.");
  }

  get_model_status(): ModelStatus {
    return { loaded: false, path: null, load_time_ms: null, inference_count: 0 };
  }

  validate_assets(): AssetReport {
    throw failure("synthesis_not_configured", "NullBackend has no speech model.");
  }

  install_decoder(priority: number): void {
    this.#decoders.add(priority);
  }

  remove_decoder(priority: number): boolean {
    return this.#decoders.delete(priority);
  }

  dispose(): void {
    for (const id of [...this.#playbacks.keys()]) this.stop(id);
  }

  /** Gives the bus of that name, and makes it if it is new. */
  #bus(name: string): NullBus {
    if (!this.#buses.has(name)) {
      const chain = new NullChain("bus", this.clock, this.#budget);
      this.#buses.set(name, new NullBus(this.#table.get(name), chain, this.clock));
    }
    return this.#buses.get(name)!;
  }

  #pathOf({ bus = DEFAULT_BUS }: PlayOptions): NullBus[] {
    return this.#table.pathOf(bus).map((name) => this.#bus(name));
  }

  #followBuses(): void {
    for (const playback of this.#playbacks.values()) {
      playback.follow(this.#pathOf(playback.options));
    }
  }

  #within(bus: NullBus): NullPlayback[] {
    return [...this.#playbacks.values()].filter(({ buses }) => buses.includes(bus));
  }

  /** Ends the playbacks that a limit on voices has no room for. Those to be replaced do not count. */
  #admit(playback: NullPlayback, replaces: string[]): void {
    if (limitsOf(playback).length === 0) return;
    const others = [...this.#playbacks.values()]
      .filter((other) => other !== playback && !replaces.includes(other.id));
    for (const { id } of victimsFor(playback, others)) this.end(id, "stopped");
  }

  #chainOf(target: string): NullChain | undefined {
    return (this.#playbacks.get(target) ?? this.#buses.get(target))?.chain;
  }

  /** Finds the playback that a new one waits for: its `after`, or the last queued utterance. */
  #leaderOf(playback: NullPlayback, replaces: string[]): NullPlayback | undefined {
    if (playback.options.after !== undefined) return this.#playbacks.get(playback.options.after);
    if (!isQueuedSpeech(playback)) return undefined;
    return [...this.#playbacks.values()].findLast((other) =>
      isQueuedSpeech(other) && !replaces.includes(other.id)
    );
  }
}

function isQueuedSpeech({ sound, options }: NullPlayback): boolean {
  return sound.source.kind === "synthesis" && options.bus === SPEECH_BUS;
}
