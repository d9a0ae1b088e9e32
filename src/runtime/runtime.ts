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
import { SharedControls } from "../graph/controls.ts";
import { SoundLibrary } from "../sources/feed/sound_library.ts";
import { quote } from "../support/text.ts";
import { BusTransport } from "./bus_transport.ts";
import { Buses } from "./buses.ts";
import { Captures } from "./captures.ts";
import { Chains } from "./chains.ts";
import { Impulses } from "./impulses.ts";
import { LoadedSounds } from "./loaded_sounds.ts";
import { Meters } from "./meters.ts";
import type { NamedBus } from "./named_bus.ts";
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
  readonly #transport: BusTransport;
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
        output.graph.mixdown.dropRetired(() => true);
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
    this.#buses = new Buses(host, this.#controls, warn);
    const impulses = new Impulses(this.#library, this.#loaded, speakers.length, warn);
    this.#chains = new Chains(host, speakers.length, warn, impulses);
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
    this.#transport = new BusTransport(host, this.#buses, this.#playbacks);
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
    // While no output runs, no block comes to run the buses' cues.
    if (this.#controls.cues.size > 0) this.#controls.cues.reach(this.#host.unmixed);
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

  read_sound(id: string): Float32Array | Promise<Float32Array> {
    return this.#loaded.samplesOf(id);
  }

  pause(target: string, timing?: Timing): void {
    const playback = this.#playbacks.get(target), tween = playback?.tween(timing);
    if (playback) playback.when(tween, () => playback.voice.pause(playback.fadeOut(tween)));
    else this.#onBus(target, (bus) => this.#transport.pause(bus, timing));
  }

  resume(target: string, timing?: Timing): void {
    const held = this.#playbacks.get(target), bus = held ? undefined : this.#buses.find(target);
    if (bus) return this.#transport.resume(bus, timing);
    const playback = held?.voice.paused ? held : this.#unended(target),
      tween = playback.tween(timing);
    const fade = { seconds: tween?.seconds, shape: tween?.shape };
    playback.output.wake();
    playback.when(tween, (exact) => playback.voice.resume(fade, exact ? "exact" : "near"));
  }

  stop(target: string, timing?: Timing): void {
    const bus = this.#buses.find(target);
    if (bus) this.#transport.stop(bus, timing);
    else this.#playbacks.stop(target, "stopped", this.#playbacks.get(target)?.tween(timing));
  }

  end_tails(timing?: Timing): void {
    this.#transport.endTails(this.#buses.master, this.#buses.tweenOf(timing));
  }

  cancel_scheduled(target: string): void {
    this.#playbacks.cancelScheduled(target);
    this.#onBus(target, (bus) => {
      this.#transport.cancel(bus);
      this.#unparkAll();
      this.#buses.holdRamps(bus);
    });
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
    else {this.#onBus(target, (bus) =>
        this.#buses.configure(bus, { volume: level, fade_ms: timing }));}
  }

  set_pan(target: string, value: number, timing?: Timing): void {
    const playback = this.#playbacks.get(target);
    if (playback) playback.adjust(playback.voice.controls.pan, value, playback.tween(timing));
    else this.#onBus(target, (bus) => this.#buses.setPan(bus, value, timing));
  }

  set_rate(target: string, rate: number, timing?: Timing): void {
    const playback = this.#playbacks.get(target);
    if (playback) {
      return playback.adjust(playback.voice.controls.rate, rate, playback.tween(timing));
    }
    this.#onBus(target, (bus) => {
      this.#unparkAll();
      this.#buses.setRate(bus, rate, timing);
    });
  }

  set_speed(id: string, factor: number, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.adjust(playback.voice.controls.speed, factor, playback.tween(timing));
  }

  set_pitch(id: string, semitones: number, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    playback?.adjust(playback.voice.controls.pitch, semitones, playback.tween(timing));
  }

  set_occlusion(id: string, amount: number, timing?: Timing): void {
    const playback = this.#playbacks.get(id);
    // A game sets it for every sound in every frame, and those in the open need no filter.
    if (!playback || (amount === 0 && !playback.occluded)) return;
    playback.adjust(playback.voice.controls.occlude(), amount, playback.tween(timing));
  }

  set_send(target: string, to: string, level: number, timing?: Timing): void {
    const playback = this.#playbacks.get(target);
    if (!playback) return this.#onBus(target, (bus) => this.#buses.setSend(bus, to, level, timing));
    playback.setSend(to, level, timing);
    this.#buses.warnOfMissing("A send", [to]);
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
      const bus = this.#buses.find(target);
      this.#buses.warnOfSidechains(chain);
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
      const voice = this.#playbacks.get(target)?.voice, bus = this.#buses.find(target);
      const [output] = this.#host.outputs, tween = tweenOf(timing, (voice ?? output)?.graph.clock);
      if (!bus && !voice) return;
      const ramps = (bus ? this.#buses.heard(bus) : voice!.begun) || isTimed(tween);
      const slot = (bus ?? voice!).controls.chain;
      slot.adjust(this.#chains, index, settings, ramps ? tween : null);
    });
  }

  get_meter(target: string): Meter {
    return this.#meters.meter(this.#playbacks.get(target) ?? this.#buses.find(target)?.controls);
  }

  get_spectrum(target: string, size?: number): Spectrum {
    return this.#meters.spectrum(
      this.#playbacks.get(target) ?? this.#buses.find(target)?.controls,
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
    this.#chains.check("set_bus", chain);
    this.#buses.check(name, settings);
    this.#buses.get(name);
    const change = (): void => {
      const bus = this.#buses.get(name);
      this.#buses.check(name, settings);
      if (chain !== undefined) this.#setBusChain("set_bus", bus, chain);
      this.#buses.warnOfSidechains(chain);
      if (settings.output !== undefined) this.#unparkAll();
      this.#buses.configure(bus, settings);
      if (settings.output !== undefined) this.#transport.update();
      if (settings.effects === undefined) return;
      for (const playback of this.#playbacks) if (playback.bus === bus) playback.setEffects();
    };
    return chain === undefined ? change() : this.#chains.inOrder(chain, change);
  }

  remove_bus(name: string): void {
    this.#onBus(name, (bus) => this.#transport.remove(bus));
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
      virtual_playbacks: [...this.#playbacks].filter(({ virtual }) => virtual).length,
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
    this.set_volume("master", 0);
    this.#playbacks.stopAll();
    await this.#host.dispose();
    await this.#captures.dispose();
    await this.#chains.impulses.dispose();
    await this.#loaded.dispose();
    await this.#playbacks.dispose();
    await this.#library.dispose();
  }

  /** Runs `action` if the target is a bus. Any other target is a playback that has ended. */
  #onBus(target: string, action: (bus: NamedBus) => void): void {
    const bus = this.#buses.find(target);
    if (bus) action(bus);
  }

  /** A parked virtual voice goes by the speed that it had, so it must be back before a bus's rate changes. */
  #unparkAll(): void {
    for (const { voice } of this.#playbacks) voice.parker.unpark();
  }

  #setBusChain(command: string, bus: NamedBus, chain: readonly ChainEffect[] | null): void {
    bus.controls.chain.replace(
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
