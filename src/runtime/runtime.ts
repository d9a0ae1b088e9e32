import type { BackendCommands, BackendEvent, CommandHandlers } from "../api/backend.ts";
import type { ChainEffect, EffectChanges, Meter, Spectrum } from "../api/chain.ts";
import { commandNamed } from "../api/commands.ts";
import type { BusSettings, BusState, Effects } from "../api/effects.ts";
import { failure } from "../api/error.ts";
import type { Health } from "../api/health.ts";
import type { DeviceInfo, Levels, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { CaptureOptions, LoadedSource, SoundFormat, Source } from "../api/sources.ts";
import type { Cone, Layout, ListenerSettings } from "../api/space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import type { Timing } from "../api/timing.ts";
import type { Host, HostListener } from "../devices/host.ts";
import { Repairs } from "../dsp/repairs.ts";
import { SPEAKERS } from "../dsp/speakers.ts";
import { ChainSlot } from "../effects/chain_slot.ts";
import { type BusControls, SharedControls } from "../graph/controls.ts";
import { SoundLibrary } from "../sources/feed/sound_library.ts";
import { quote } from "../support/text.ts";
import { Buses } from "./buses.ts";
import { Captures } from "./captures.ts";
import { Chains } from "./chains.ts";
import { LoadedSounds } from "./loaded_sounds.ts";
import { Meters } from "./meters.ts";
import type { OpenPlayback } from "./open_playback.ts";
import { PlaybackOpener } from "./playback_opener.ts";
import { Playbacks } from "./playbacks.ts";
import { Problems } from "./problems.ts";
import { isTimed, tweenOf } from "./tween.ts";

export interface RuntimeSetup {
  makeHost(controls: SharedControls, listener: HostListener): Host;
  layout: Layout;
  /** Shared by every thread of the process that lists devices. */
  deviceListLock: Int32Array;
  networkTimeoutMs: number;
  emit(event: BackendEvent): void;
  /** Called when every playback has been heard to its end, and nothing is left to do. */
  onIdle?(): void;
  onCrash?(error: unknown): void;
}

/** Carries out commands, for whichever host drives it. */
export class Runtime implements CommandHandlers {
  readonly #controls: SharedControls;
  readonly #host: Host;
  readonly #library: SoundLibrary;
  readonly #loaded: LoadedSounds;
  readonly #buses: Buses;
  readonly #chains: Chains;
  readonly #meters: Meters;
  readonly #captures: Captures;
  readonly #playbacks: Playbacks;
  readonly #problems: Problems;

  constructor(
    { makeHost, layout, deviceListLock, networkTimeoutMs, emit, onIdle, onCrash }: RuntimeSetup,
  ) {
    const onQuiet = (): void => void (onIdle && this.idle && onIdle());
    const warn = (message: string): void =>
      emit({ event: "warning", data: { playback_id: null, message } });
    const problems = this.#problems = new Problems(emit);
    const { speakers } = this.#controls = new SharedControls(SPEAKERS[layout], new Repairs(warn));
    const host = this.#host = makeHost(this.#controls, {
      fellSilent: onQuiet,
      crashed: (error) => onCrash?.(error),
      disconnected: (output) => {
        for (const { voice, output: own } of this.#playbacks) {
          if (own === output && voice.stopping && !voice.paused) voice.finish();
        }
        output.graph.dropEndingTails();
      },
      underrun: () => {
        this.#playbacks.underruns++;
        emit({ event: "underrun", data: { playback_id: null } });
      },
      devicesChanged: (devices) => emit({ event: "devices_changed", data: { devices } }),
      warn,
      problems: (reasons) => problems.set(null, reasons),
    });
    this.#library = new SoundLibrary(networkTimeoutMs, speakers, emit, this.#controls.repairs);
    this.#loaded = new LoadedSounds(this.#library, emit);
    this.#buses = new Buses(host, this.#controls);
    this.#chains = new Chains(host, speakers.length, warn);
    this.#meters = new Meters(host, speakers.length);
    this.#captures = new Captures(deviceListLock, warn, onQuiet);
    const opener = new PlaybackOpener(
      host,
      this.#library,
      this.#loaded,
      this.#chains,
      this.#captures,
      problems,
      emit,
      onQuiet,
    );
    this.#playbacks = new Playbacks(host, opener, this.#buses, emit, onQuiet);
  }

  get idle(): boolean {
    return !this.#playbacks.busy && !this.#host.busy && !this.#captures.busy;
  }

  /** Resolves once what a handle has asked for is ready. It is null if nothing is being waited for. */
  get starting(): Promise<unknown> | null {
    return this.#playbacks.starting ?? this.#chains.loading;
  }

  /** Runs a command. A command for a playback that is being opened waits for that, unless it is a stop. */
  run(method: keyof BackendCommands, args: unknown[]): unknown {
    const deferred = this.#playbacks.deferredFor(args[0]);
    if (
      deferred && commandNamed(method)?.on && !commandNamed(method)?.reads &&
      (method !== "stop" || Object(args[1]).at_ms !== undefined)
    ) {
      return void deferred.push(() => this.run(method, args));
    }
    return Reflect.apply(this[method], this, args);
  }

  play(
    id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    replaces: string[],
  ): void | Promise<void> {
    return this.#playbacks.start(id, source, options, replaces);
  }

  async load(id: string, source: Source): Promise<SoundFormat> {
    // The device is opened too, so that the first play is as quick as the rest.
    return (await Promise.all([this.#loaded.load(id, source), this.#host.standBy?.()]))[0];
  }

  unload(id: string): void {
    this.#loaded.unload(id);
  }

  pause(id: string, timing?: Timing): void {
    const playback = this.#playbacks.get(id), tween = playback?.tween(timing);
    playback?.when(tween, () => playback.voice.pause(playback.fadeOut(tween)));
  }

  resume(id: string, timing?: Timing): void {
    const held = this.#playbacks.get(id);
    const playback = held?.voice.paused ? held : this.#unended(id), tween = playback.tween(timing);
    const fade = { seconds: tween?.seconds, shape: tween?.shape };
    playback.output.wake();
    playback.when(tween, (exact) => playback.voice.resume(fade, exact ? "exact" : "near"));
  }

  stop(id: string, timing?: Timing): void {
    this.#playbacks.stop(id, "stopped", this.#playbacks.get(id)?.tween(timing));
  }

  end_tails(timing?: Timing): void {
    this.#playbacks.endTails(timing);
  }

  call_off(id: string): boolean {
    return this.#playbacks.callOff(id);
  }

  seek(id: string, positionMs: number): void {
    this.#unended(id).seek(positionMs);
  }

  set_volume(target: string, level: number, timing?: Timing): void {
    const playback = this.#playbacks.get(target);
    if (playback) playback.adjust(playback.voice.controls.volume, level, playback.tween(timing));
    else this.#buses.setVolume(target, level, timing);
  }

  set_pan(target: string, value: number, timing?: Timing): void {
    const playback = this.#playbacks.get(target);
    if (playback) playback.adjust(playback.voice.controls.pan, value, playback.tween(timing));
    else this.#buses.setPan(target, value, timing);
  }

  set_rate(id: string, rate: number, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.adjust(playback.voice.controls.rate, rate, playback.tween(timing));
  }

  set_swell(id: string, depth: number): void {
    const voice = this.#playbacks.get(id)?.voice;
    voice?.swell.set(depth, voice.now);
  }

  set_spatial_position(id: string, x: number, y: number, z: number, timing?: Timing): void {
    this.#playbacks.get(id)?.moveTo([x, y, z], timing);
  }

  set_velocity(id: string, x: number, y: number, z: number, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.adjust(
      playback.voice.controls.spatializer.velocity,
      [x, y, z],
      playback.tween(timing),
    );
  }

  set_cone(id: string, cone: Cone | null, timing?: Timing): void {
    this.#playbacks.get(id)?.aim(cone, timing);
  }

  set_effects(id: string, effects: Effects | null): void {
    this.#playbacks.get(id)?.setEffects(effects);
  }

  set_chain(target: string, chain: readonly ChainEffect[] | null): void | Promise<void> {
    this.#chains.check("set_chain", chain);
    return this.#chains.inOrder(chain, () => {
      const bus = this.#buses.controlsOf(target);
      if (bus) this.#setBusChain("set_chain", bus, chain);
      else this.#playbacks.get(target)?.setChain("set_chain", this.#chains, chain ?? []);
    });
  }

  set_effect(
    target: string,
    index: number,
    settings: EffectChanges,
    timing?: Timing,
  ): void | Promise<void> {
    return this.#chains.inOrder(null, () => {
      const voice = this.#playbacks.get(target)?.voice, bus = this.#buses.controlsOf(target);
      const [output] = this.#host.outputs, tween = tweenOf(timing, (voice ?? output)?.graph.clock);
      if (!bus && !voice) return;
      const ramps = (bus ? this.#buses.heard(bus) : voice!.begun) || isTimed(tween);
      const slot = bus?.chain ?? voice!.controls.chain ?? new ChainSlot("playback");
      slot.adjust(this.#chains, index, settings, ramps ? tween : null);
    });
  }

  get_meter(target: string): Meter {
    return this.#meters.meter(this.#playbacks.get(target) ?? this.#buses.controlsOf(target));
  }

  get_spectrum(target: string, size?: number): Spectrum {
    return this.#meters.spectrum(
      this.#playbacks.get(target) ?? this.#buses.controlsOf(target),
      size,
    );
  }

  set_listener(settings: ListenerSettings, timing?: Timing): void {
    const graphs = [...this.#host.outputs].map(({ graph }) => graph);
    const tween = tweenOf(timing, graphs[0]?.clock);
    const ramps = tween?.at !== undefined ||
      graphs.some((graph) => tween?.seconds ? graph.busy : graph.sounding);
    this.#controls.listener.change(settings, this.#host.unmixed, ramps ? tween : null);
  }

  set_bus(name: string, { chain, ...settings }: BusSettings): void | Promise<void> {
    const { controls } = this.#buses.get(name);
    this.#chains.check("set_bus", chain);
    const change = (): void => {
      this.#buses.checkOutput(name, settings.output);
      if (chain !== undefined) this.#setBusChain("set_bus", controls, chain);
      this.#buses.configure(name, settings);
      if (settings.effects === undefined) return;
      for (const playback of this.#playbacks) {
        if (playback.bus.state.bus === name) playback.setEffects();
      }
    };
    return chain === undefined ? change() : this.#chains.inOrder(chain, change);
  }

  list_buses(): BusState[] {
    return this.#buses.list();
  }

  get_devices(): Promise<DeviceInfo[]> {
    return this.#host.devices();
  }

  get_inputs(): Promise<DeviceInfo[]> {
    return this.#captures.list();
  }

  open_capture(id: string, options: CaptureOptions): Promise<void> {
    return this.#captures.open(id, options);
  }

  read_capture(id: string): Promise<Float32Array | null> {
    return this.#captures.read(id);
  }

  close_capture(id: string): Promise<void> {
    return this.#captures.close(id);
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
    return this.#meters.takeLevels();
  }

  get_playback_levels(): Record<string, number> {
    return Object.fromEntries([...this.#playbacks].map(({ id, level }) => [id, level]));
  }

  async get_health(): Promise<Health> {
    await this.#host.checkHealth?.();
    return this.health;
  }

  get health(): Health {
    return {
      ...this.#problems.condition,
      uptime_ms: Math.round(this.#host.clock.now()),
      active_playbacks: this.#playbacks.size,
      underruns: this.#playbacks.underruns,
      repaired_samples: this.#controls.repairs.samples,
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
    this.#buses.setVolume("master", 0, undefined);
    this.#playbacks.stopAll();
    await this.#host.dispose();
    await this.#captures.dispose();
    await this.#loaded.dispose();
    await this.#playbacks.dispose();
    await this.#library.dispose();
  }

  #setBusChain(command: string, bus: BusControls, chain: readonly ChainEffect[] | null): void {
    bus.chain.replace(
      command,
      this.#chains,
      chain ?? [],
      this.#buses.heard(bus) ? undefined : null,
    );
  }

  /** Gives a playback for the commands that promise sound, which it would be wrong to ignore. */
  #unended(id: string): OpenPlayback {
    const playback = this.#playbacks.get(id);
    if (playback && !playback.voice.stopping) return playback;
    throw failure("playback_not_found", `Playback ${quote(id)} has ended.`);
  }
}
