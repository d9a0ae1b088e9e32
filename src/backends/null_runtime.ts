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
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import { ChainBudget } from "../effects/chain_budget.ts";
import { checkBusSettings, newBusState, storeBusSettings } from "../runtime/bus_state.ts";
import { checkVoice, listVoices } from "../sources/speech/voices.ts";
import { Latest } from "../support/latest.ts";
import { NullChain } from "./null_chain.ts";
import { NullPlayback } from "./null_playback.ts";
import { NULL_RATE, NullSound } from "./null_sound.ts";

/** Carries out `NullBackend`'s commands, by keeping the state that a real runtime would have. */
export class NullRuntime implements Partial<CommandHandlers> {
  readonly #buses = new Map<string, BusState>();
  /** The chains of the buses and of the master. */
  readonly #chains = new Map<string, NullChain>();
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
    this.#chains.set("master", new NullChain("bus", clock, this.#budget));
    for (const name of [DEFAULT_BUS, SPEECH_BUS]) this.#bus(name);
  }

  /** Whether time alone may end a playback. */
  get expectsEnd(): boolean {
    return this.#playbacks.values().some(({ expectsEnd }) => expectsEnd);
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
    this.#bus(options.bus ?? DEFAULT_BUS);
    const end = (reason: EndReason): void => this.end(id, reason);
    const playback = new NullPlayback(id, sound, options, chain, this.clock, end);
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
    this.emit({ event: "playback_ended", data: { playback_id: id, reason }, state });
  }

  stop(id: string, timing?: Timing): void {
    this.#playbacks.get(id)?.when(timing, () => this.end(id, "stopped"), true);
  }

  pause(id: string, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.when(timing, () => playback.pause());
  }

  resume(id: string, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.when(timing, () => playback.resume());
  }

  seek(id: string, positionMs: number): void {
    this.#playbacks.get(id)?.seek(positionMs);
  }

  set_volume(target: string, volume: number, timing?: Timing): void {
    if (this.#buses.has(target)) this.#bus(target).volume = volume;
    else this.#playbacks.get(target)?.set("volume", volume, timing);
  }

  set_pan(target: string, pan: number, timing?: Timing): void {
    if (this.#buses.has(target)) this.#bus(target).pan = pan;
    else this.#playbacks.get(target)?.set("pan", pan, timing);
  }

  set_rate(id: string, rate: number, timing?: Timing): void {
    this.#playbacks.get(id)?.set("rate", rate, timing);
  }

  set_spatial_position(id: string, x: number, y: number, z: number, timing?: Timing): void {
    this.#playbacks.get(id)?.moveTo([x, y, z], timing);
  }

  set_bus(name: string, settings: BusSettings): void {
    const state = this.#bus(name), { output, chain } = settings;
    checkChain("set_bus", chain, NULL_RATE);
    checkBusSettings(name, settings, (bus) => this.#buses.get(bus));
    if (chain !== undefined) this.#chainOf(name)!.set("set_bus", chain ?? []);
    if (output !== undefined && output !== "master") this.#bus(output);
    storeBusSettings(state, settings);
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
    return [...this.#buses.values()].map((state) => {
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
      virtual_playbacks: 0,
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
  #bus(name: string): BusState {
    if (!this.#buses.has(name)) {
      this.#buses.set(name, newBusState(name));
      this.#chains.set(name, new NullChain("bus", this.clock, this.#budget));
    }
    return this.#buses.get(name)!;
  }

  #chainOf(target: string): NullChain | undefined {
    return this.#playbacks.get(target)?.chain ?? this.#chains.get(target);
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
