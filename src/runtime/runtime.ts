import type { BackendEvent, CommandHandlers } from "../api/backend.ts";
import type { BusSettings, BusState, Effects } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import type { DeviceInfo, Health, Levels, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source } from "../api/sources.ts";
import type { Cone, ListenerSettings } from "../api/space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import { framesOf } from "../sources/feed/playhead.ts";
import { SoundLibrary } from "../sources/feed/sound_library.ts";
import { quote } from "../support/text.ts";
import { SharedLevel } from "./bus.ts";
import { Buses } from "./buses.ts";
import type { Host, HostListener, Output } from "./host.ts";
import type { Mixer } from "./mix/mixer.ts";
import type { Voice } from "./mix/voice.ts";
import { type Playback, seconds } from "./playback.ts";
import { Playbacks } from "./playbacks.ts";
import { coneNumbers } from "./stage/placement.ts";

export interface RuntimeSetup {
  makeHost(listener: HostListener): Host;
  networkTimeoutMs: number;
  emit(event: BackendEvent): void;
  /** Called when every playback has been heard to its end, and nothing is left to do. */
  onIdle?(): void;
  onCrash?(error: unknown): void;
}

interface Adjustable<Value> {
  to(value: Value, seconds?: number): void;
  jump(value: Value): void;
}

/** Ramps a voice's setting. One that is not being heard just takes the value. */
function adjust<Value>(
  voice: Voice,
  ramp: Adjustable<Value>,
  value: Value,
  ms: number | undefined,
): void {
  if (voice.sounding || (ms && !voice.paused)) ramp.to(value, seconds(ms));
  else ramp.jump(value);
}

/** Carries out commands, for whichever host drives it. */
export class Runtime implements CommandHandlers {
  readonly #host: Host;
  readonly #library: SoundLibrary;
  readonly #buses: Buses;
  readonly #playbacks: Playbacks;
  readonly #master: Record<"masterVolume" | "masterPan", SharedLevel>;
  #listener: ListenerSettings = {};
  readonly #prepared = new WeakSet<Mixer>();

  constructor({ makeHost, networkTimeoutMs, emit, onIdle, onCrash }: RuntimeSetup) {
    const onQuiet = (): void => void (this.idle && onIdle?.());
    this.#host = makeHost({
      fellSilent: onQuiet,
      crashed: (error) => onCrash?.(error),
      disconnected: (output) => {
        for (const { voice, output: own } of this.#playbacks) {
          if (own === output && voice.stopping) voice.finish();
        }
      },
      underrun: () => {
        this.#playbacks.underruns++;
        emit({ event: "underrun", data: { playback_id: null } });
      },
      devicesChanged: (devices) => emit({ event: "devices_changed", data: { devices } }),
      warn: (message) => emit({ event: "warning", data: { playback_id: null, message } }),
    });
    const { clock } = this.#host;
    this.#library = new SoundLibrary(networkTimeoutMs, emit);
    this.#buses = new Buses(clock);
    this.#playbacks = new Playbacks(this.#host, this.#library, this.#buses, emit, onQuiet);
    this.#playbacks.onOutput = (output) => this.#prepare(output);
    this.#master = {
      masterVolume: new SharedLevel(clock, 1),
      masterPan: new SharedLevel(clock, 0),
    };
  }

  get idle(): boolean {
    return !this.#playbacks.busy && !this.#host.busy;
  }

  play(id: string, source: Source, options: PlayOptions, replaces: string[]): Promise<void> {
    return this.#playbacks.start(id, source, options, replaces);
  }

  pause(id: string, fadeMs?: number): void {
    const playback = this.#playbacks.get(id);
    playback?.voice.pause(playback.fadeOut(fadeMs));
  }

  resume(id: string, fadeMs?: number): void {
    const { voice, output } = this.#unended(id);
    this.#prepare(output);
    voice.resume(seconds(fadeMs));
    output.wake();
  }

  stop(id: string, fadeMs?: number): void {
    this.#playbacks.stop(id, "stopped", fadeMs);
  }

  seek(id: string, positionMs: number): void {
    const { voice } = this.#unended(id);
    if (!voice.feed.seekable) {
      throw failure(
        "seek_unsupported",
        `Playback ${quote(id)} is a stream or speech, which cannot seek.`,
      );
    }
    voice.seek(framesOf(positionMs, voice.feed.sampleRate));
  }

  set_volume(target: string, level: number, fadeMs?: number): void {
    const voice = this.#playbacks.get(target)?.voice;
    if (voice) adjust(voice, voice.gains.volume, level, fadeMs);
    else if (target === "master") this.#setMaster("masterVolume", level, fadeMs);
    else if (this.#buses.has(target)) {
      this.#buses.configure(target, { volume: level, fade_ms: fadeMs });
    }
  }

  set_pan(target: string, value: number, rampMs?: number): void {
    const voice = this.#playbacks.get(target)?.voice;
    if (voice) adjust(voice, voice.gains.pan, value, rampMs);
    else if (target === "master") this.#setMaster("masterPan", value, rampMs);
    else if (this.#buses.has(target)) this.#buses.setPan(target, value, seconds(rampMs));
  }

  set_rate(id: string, rate: number, rampMs?: number): void {
    const voice = this.#playbacks.get(id)?.voice;
    if (!voice) return;
    adjust(voice, voice.placement.rate, rate, rampMs);
    voice.rewire();
  }

  set_swell(id: string, depth: number): void {
    this.#playbacks.get(id)?.voice.swell.set(depth);
  }

  set_spatial_position(id: string, x: number, y: number, z: number, rampMs?: number): void {
    const voice = this.#playbacks.get(id)?.voice;
    if (!voice) return;
    const { placement } = voice;
    // A first position has nowhere to come from. The change of lane fades across to it.
    if (placement.positioned) return adjust(voice, placement.position, [x, y, z], rampMs);
    placement.position.jump([x, y, z]);
    placement.positioned = true;
    voice.rewire();
  }

  set_velocity(id: string, x: number, y: number, z: number, rampMs?: number): void {
    const voice = this.#playbacks.get(id)?.voice;
    if (voice) adjust(voice, voice.placement.velocity, [x, y, z], rampMs);
  }

  set_cone(id: string, cone: Cone | null, rampMs?: number): void {
    const voice = this.#playbacks.get(id)?.voice;
    if (voice) adjust(voice, voice.placement.cone, coneNumbers(cone), rampMs);
  }

  set_effects(id: string, effects: Effects | null): void {
    this.#playbacks.get(id)?.setEffects(effects);
  }

  set_listener(settings: ListenerSettings, rampMs?: number): void {
    this.#listener = { ...this.#listener, ...settings };
    for (const { mixer } of this.#host.outputs) {
      mixer.ears.change(
        settings,
        mixer.sounding || (rampMs && mixer.busy) ? seconds(rampMs) : null,
      );
    }
  }

  set_bus(name: string, settings: BusSettings): void {
    this.#buses.configure(name, settings);
    if (settings.effects === undefined) return;
    for (const playback of this.#playbacks) if (playback.bus.name === name) playback.setEffects();
  }

  list_buses(): BusState[] {
    return this.#buses.list();
  }

  get_devices(): Promise<DeviceInfo[]> {
    return this.#host.devices();
  }

  set_output_device(deviceId: string): Promise<void> {
    return this.#host.select(deviceId);
  }

  watch_devices(watching: boolean): void {
    this.#host.watchDevices(watching);
  }

  renew_lease(id: string, leaseMs: number): void {
    if (this.#playbacks.get(id)?.voice.stopping === "lease_expired") {
      throw failure("lease_expired", `The lease of playback ${quote(id)} has expired.`);
    }
    this.#playbacks.renewLease(id, leaseMs);
  }

  get_playback_state(id: string): PlaybackState | null {
    return this.#playbacks.state(id);
  }

  get_levels(): Levels {
    const levels = { left: 0, right: 0 };
    for (const { mixer: { limiter: { peaks } } } of this.#host.outputs) {
      levels.left = Math.max(levels.left, peaks.left);
      levels.right = Math.max(levels.right, peaks.right);
      peaks.left = peaks.right = 0;
    }
    return levels;
  }

  get_playback_levels(): Record<string, number> {
    return Object.fromEntries(
      [...this.#playbacks].map((
        { id, voice },
      ) => [id, voice.sounding ? voice.gains.peakAhead(voice.feed) : 0]),
    );
  }

  get_health(): Health {
    return {
      status: [...this.#playbacks].every(({ output }) => output.connected) ? "ok" : "degraded",
      uptime_ms: Math.round(this.#host.clock.now()),
      active_playbacks: this.#playbacks.size,
      underruns: this.#playbacks.underruns,
      cache_bytes: this.#library.cache.bytes,
    };
  }

  async list_voices(): Promise<VoiceInfo[]> {
    return (await import("../sources/speech/voices.ts")).listVoices();
  }

  async preload_model(): Promise<ModelLoad> {
    return (await this.#library.speech()).preload();
  }

  async get_model_status(): Promise<ModelStatus> {
    return (await this.#library.speech()).status();
  }

  async validate_assets(): Promise<AssetReport> {
    return (await this.#library.speech()).validate();
  }

  async install_decoder(priority: number, moduleUrl: string): Promise<void> {
    await this.#library.decoders.install(priority, moduleUrl);
    this.#library.cache.clear();
  }

  remove_decoder(priority: number): boolean {
    return this.#library.decoders.remove(priority);
  }

  /** Fades everything out, so that even the end has no click, and releases it all. */
  async dispose(): Promise<void> {
    this.#setMaster("masterVolume", 0, undefined);
    this.#playbacks.stopAll();
    await this.#host.dispose();
    await this.#playbacks.dispose();
    await this.#library.dispose();
  }

  /** For the commands that promise sound, which it would be wrong to ignore. */
  #unended(id: string): Playback {
    const playback = this.#playbacks.get(id);
    if (playback && !playback.voice.stopping) return playback;
    throw failure("playback_not_found", `Playback ${quote(id)} has ended.`);
  }

  #setMaster(which: "masterVolume" | "masterPan", value: number, ms: number | undefined): void {
    const mixers = [...this.#host.outputs].map(({ mixer }) => mixer);
    const level = this.#master[which];
    level.change(
      value,
      seconds(ms),
      mixers.filter((mixer) => mixer.sounding).map((mixer) => mixer[which]),
    );
    for (const mixer of mixers) if (!mixer.sounding) mixer[which].follow(level.ramp);
  }

  /** Brings a mixer that is new, or whose time has stood still, up to date. */
  #prepare({ mixer }: Output): void {
    if (!this.#prepared.has(mixer)) mixer.ears.change(this.#listener, null);
    this.#prepared.add(mixer);
    if (mixer.busy) return;
    mixer.masterVolume.follow(this.#master.masterVolume.ramp);
    mixer.masterPan.follow(this.#master.masterPan.ramp);
  }
}
