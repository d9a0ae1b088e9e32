import type { AudioBackend } from "../api/backend.ts";
import type { ChainEffect, EffectChanges, Meter, Spectrum } from "../api/chain.ts";
import { COMMANDS } from "../api/commands.ts";
import type { BusSettings, BusState, Effects } from "../api/effects.ts";
import { endReason } from "../api/end_reason.ts";
import { failure } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import type { Bus, LoadOptions, Playback, Sound, WithBuses } from "../api/handles.ts";
import type { Health } from "../api/health.ts";
import { LIMITS } from "../api/limits.ts";
import { sourceOf } from "../api/playable.ts";
import type {
  DeviceInfo,
  EndReason,
  EngineTime,
  Levels,
  PlaybackState,
  PlayOptions,
} from "../api/playback.ts";
import { busOrMaster, captureOptions, source as sourceSchema, text } from "../api/schemas.ts";
import type { ForwardedCommands } from "../api/signatures.ts";
import type { CaptureOptions, Playable, SoundInfo } from "../api/sources.ts";
import type { Cone, ListenerSettings, Vector3 } from "../api/space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import type { Timing } from "../api/timing.ts";
import { OpenALBackend } from "../backends/openal_backend.ts";
import { builtInSounds } from "../sources/generate/sounds.ts";
import { cross, unit } from "../spatial/orientation.ts";
import { quote } from "../support/text.ts";
import { busHandleOf } from "./bus_handle.ts";
import { captureStream } from "./capture.ts";
import { EngineCore } from "./engine_core.ts";
import { loadSound, SoundHandle } from "./loaded_sound.ts";
import { checkPlayOptions } from "./play_options.ts";
import { handleOf } from "./playback_handle.ts";
import { checkContent, checkerOf, checkSignal, validate, validateValue } from "./validate.ts";

const EVENT_NAMES: Record<keyof EngineEvents, true> = {
  playback_started: true,
  command: true,
  playback_ended: true,
  marker: true,
  synthesis_started: true,
  synthesis_sentence: true,
  synthesis_completed: true,
  synthesis_failed: true,
  download_progress: true,
  devices_changed: true,
  health_changed: true,
  title_changed: true,
  underrun: true,
  warning: true,
};

// `deno doc` lists no inherited members, so each forwarded command is declared here. The class's
// static block makes the methods, and checks these signatures against the backend's.
/** The engine's commands for playbacks, buses, devices, speech and meters. */
export interface SonicEngine {
  /** Fades out a playback, or all that feeds a bus or `"master"`, and holds its position. */
  pause(playback_id: Bus | string, fade_out_ms?: Timing): Promise<void>;
  /** Continues a paused playback or bus. It fails for a playback that has ended. */
  resume(playback_id: Bus | string, fade_in_ms?: Timing): Promise<void>;
  /** Fades out and ends a playback, or all that feeds a bus. It is harmless after the end. */
  stop(playback_id: Bus | string, fade_out_ms?: Timing): Promise<void>;
  /** Moves within a playback's sound. Past the end, it completes, or wraps if it loops. */
  seek(playback_id: string, position_ms: number): Promise<void>;
  /** Sets the volume, from 0 to 1, of a playback, a bus, or `"master"`. */
  set_volume(target: Bus | string, level: number, fade_ms?: Timing): Promise<void>;
  /** Sets the balance, from -1 to 1, of a playback, a bus, or `"master"`. */
  set_pan(target: Bus | string, value: number, ramp_ms?: Timing): Promise<void>;
  /** Sets the speed of a playback or a bus, and its pitch with it, from 0.125 to 8. */
  set_rate(target: Bus | string, rate: number, ramp_ms?: Timing): Promise<void>;
  /** Sets a playback's speed, from 0.25 to 4, and keeps its pitch. */
  set_speed(target: string, factor: number, timing?: Timing): Promise<void>;
  /** Shifts a playback's pitch, from -24 to 24 semitones, and keeps its speed. */
  set_pitch(target: string, semitones: number, timing?: Timing): Promise<void>;
  /** Sets the level, from 0 to 1, of the copy of a playback or a bus that goes to another bus. */
  set_send(target: Bus | string, bus: Bus | string, level: number, timing?: Timing): Promise<void>;
  /** Muffles a playback: from 0, in the open, to 1, behind a thick wall. */
  set_occlusion(target: string, amount: number, timing?: Timing): Promise<void>;
  /**
   * Drops the ramps, stops and pauses of a playback or a bus that have not begun, and holds any ramp
   * where it is.
   */
  cancel_scheduled(target: Bus | string): Promise<void>;
  /** Lets a playback's level drift slowly and irregularly: from 0, not at all, to 1, by 18 dB. */
  set_swell(target: string, depth: number): Promise<void>;
  /** Places a playback in space. */
  set_spatial_position(
    target: string,
    x: number,
    y: number,
    z: number,
    ramp_ms?: Timing,
  ): Promise<void>;
  /** Sets the velocity that gives a positioned playback its Doppler shift. It moves nothing. */
  set_velocity(target: string, x: number, y: number, z: number, ramp_ms?: Timing): Promise<void>;
  /** Aims a positioned playback. Null makes it sound all round again. */
  set_cone(target: string, cone: Cone | null, ramp_ms?: Timing): Promise<void>;
  /** Replaces the `effects` option of a playback or a bus. Null removes those effects. */
  set_effects(target: Bus | string, effects: Effects | null): Promise<void>;
  /**
   * Replaces the chain of effects of a playback, a bus, or `"master"`. Null removes the chain.
   *
   * @example Compress the whole mix
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * await engine.set_chain("master", [{ type: "compressor", threshold_db: -18, ratio: 4 }]);
   * ```
   */
  set_chain(target: Bus | string, chain: readonly ChainEffect[] | null): Promise<void>;
  /** Ramps some settings of one effect in the chain of a playback, a bus, or `"master"`. */
  set_effect(
    target: Bus | string,
    index: number,
    settings: EffectChanges,
    timing?: Timing,
  ): Promise<void>;
  /**
   * Reads the levels of a playback, a bus, or `"master"` over the last 100 ms. Reading resets
   * nothing.
   *
   * @example Read each channel's peak
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * await engine.start("rain.flac", { loop: true });
   * const { peak } = await engine.get_meter("master");
   * console.log(peak);
   * ```
   */
  get_meter(target: Bus | string): Promise<Meter>;
  /**
   * Reads the spectrum of a playback, a bus, or `"master"` from its last `size` frames. The size is
   * a power of two, by default 2048.
   */
  get_spectrum(target: Bus | string, size?: number): Promise<Spectrum>;
  /** Lets a playback run for `lease_ms` from now before it is stopped. */
  renew_lease(playback_id: string, lease_ms: number): Promise<void>;
  /** Lists the buses and their settings, with the master last. */
  list_buses(): Promise<BusState[]>;
  /** Stops all that feeds a bus, and frees it. The buses that fed it then feed its output. */
  remove_bus(name: Bus | string): Promise<void>;
  /** Lists the sound outputs. */
  get_devices(): Promise<DeviceInfo[]>;
  /** Lists the sound inputs. It opens none. */
  get_inputs(): Promise<DeviceInfo[]>;
  /** Moves the playbacks that named no device, and sends later ones there. */
  set_output_device(device_id: string): Promise<void>;
  /** Removes the decoder at a priority, and says whether there was one. Its open sounds play on. */
  remove_decoder(priority: number): Promise<boolean>;
  /** Lists the voices that can speak. It loads no model. */
  list_voices(): Promise<VoiceInfo[]>;
  /** Loads the speech model now, downloading it if need be, so that the first words come sooner. */
  preload_model(): Promise<ModelLoad>;
  /** Reads whether the speech model is loaded. */
  get_model_status(): Promise<ModelStatus>;
  /** Checks that the speech model's files are at hand, without fetching or loading them. */
  validate_assets(): Promise<AssetReport>;
  /** Reads the output's peaks since the last reading. */
  get_levels(): Promise<Levels>;
  /** Reads each playback's peak just now, before the master volume, by its id. */
  get_playback_levels(): Promise<Record<string, number>>;
  /** Reads the engine's status and counters. */
  get_health(): Promise<Health>;
}

/**
 * Plays sound. Every command returns a promise, and rejects with a `SonicEngineError`. One that
 * starts a fade resolves when the fade has begun.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * const rain = await engine.start("rain.flac", { fade_in_ms: 500 });
 * await rain.ended;
 * ```
 */
export class SonicEngine implements Disposable, AsyncDisposable {
  readonly #core: EngineCore;
  #facing: { forward: Vector3; up: Vector3 } = { forward: [0, 0, -1], up: [0, 1, 0] };

  /** Makes an engine that owns `backend` and disposes it. Nothing opens until the first command. */
  constructor(backend: AudioBackend = new OpenALBackend()) {
    this.#core = new EngineCore(backend);
  }

  /** The backend that the engine sends its commands to. */
  get backend(): AudioBackend {
    return this.#core.backend;
  }

  /**
   * Starts a sound, and gives its {@linkcode Playback} once the sound is open. Until then `signal`
   * can cancel it, which rejects with the signal's reason and spares what it would have replaced.
   *
   * @example Loop a file, turn it down, and fade it out
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const rain = await engine.start("rain.flac", { loop: true });
   * rain.set_volume(0.3, 100);
   * rain.stop(200);
   * await rain.ended;
   * ```
   */
  async start(
    source: Playable | Sound,
    options?: WithBuses<PlayOptions>,
    signal?: AbortSignal,
  ): Promise<Playback> {
    return this.playback(await this.#start("start", source, options, signal));
  }

  /**
   * Starts a sound as {@linkcode SonicEngine.start} does, but gives the playback's id.
   *
   * @example Steer a playback by its id
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const id = await engine.play("rain.flac", { loop: true });
   * await engine.stop(id, 100);
   * console.log(await engine.ended(id)); // "stopped"
   * ```
   */
  play(
    source: Playable | Sound,
    options?: WithBuses<PlayOptions>,
    signal?: AbortSignal,
  ): Promise<string> {
    return this.#start("play", source, options, signal);
  }

  /**
   * Starts a sound in place of a playback, and gives the new id. The sound takes the old one's bus
   * and device unless the options name others.
   *
   * @example Crossfade from one file to another
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const rain = await engine.start("rain.flac", { loop: true });
   * await engine.replace_playback(rain.id, "fire.flac", { crossfade_ms: 200 });
   * await rain.ended;
   * ```
   */
  async replace_playback(
    target_playback_id: string,
    source: Playable | Sound,
    options?: WithBuses<PlayOptions>,
    signal?: AbortSignal,
  ): Promise<string> {
    validateValue("replace_playback", "target_playback_id", text, target_playback_id);
    return await this.#start("replace_playback", source, options, signal, target_playback_id);
  }

  /**
   * Decodes a sound whole, so that it can be played at once and any number of times. Given a list
   * of variants, each play picks one.
   *
   * @example Play one sound twice, 100 ms apart
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * using step = await engine.load("step.wav");
   * step.play();
   * await step.play({ delay_start_ms: 100, rate: 1.1 }).ended;
   * ```
   */
  async load(
    source: Playable | readonly Playable[],
    options?: LoadOptions | AbortSignal,
  ): Promise<Sound> {
    return await loadSound(this.#core, source, options);
  }

  /**
   * Gives the handle for a bus or for `"master"` at once. It makes the bus if it is new, and changes
   * any settings that are given.
   *
   * @example Pause every sound of the game's world
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const world = engine.bus("world", { max_voices: 32 });
   * await engine.start("rain.flac", { bus: world, loop: true });
   * world.pause(150);
   * ```
   */
  bus(name: string, settings?: WithBuses<BusSettings>): Bus {
    const bus = busHandleOf(this.#core, validateValue("bus", "name", busOrMaster, name));
    if (settings !== undefined || !this.#core.buses.has(bus.name)) bus.set_bus(settings);
    return bus;
  }

  /**
   * Records an input, as interleaved samples, until the stream is cancelled or the engine disposed.
   * The stream fails if the input cannot be opened, or goes.
   */
  capture(options: CaptureOptions = {}): ReadableStream<Float32Array> {
    return captureStream(this.#core, validateValue("capture", "options", captureOptions, options));
  }

  /** Gives the handle for a playback's id. It throws if there has been no such playback lately. */
  playback(playback_id: string): Playback {
    validateValue("playback", "playback_id", text, playback_id);
    return handleOf(this.#core, this.#core.registry.get(playback_id));
  }

  /** Gives the engine's time of the sound being heard. The clock runs on while nothing plays. */
  now_ms(): number {
    return this.#core.nowMs;
  }

  /** Gives how far past `now_ms()` a time must be for the engine to keep it exactly. */
  lead_ms(): number {
    return this.backend.lead_ms?.() ?? 0;
  }

  /** Gives `now_ms()` and `lead_ms()` together, as a command that another process can use too. */
  get_time(): Promise<EngineTime> {
    return Promise.resolve({ now_ms: this.now_ms(), lead_ms: this.lead_ms() });
  }

  /** Resolves with the reason once a playback's last sample has been heard. */
  async ended(playback_id: string): Promise<EndReason> {
    validate("ended", playback_id);
    return await this.#core.registry.get(playback_id).ended.promise;
  }

  /**
   * Marks a playback as ended. The engine learns that by itself; this is for programs written for
   * sonic-core, which pass a sidecar's events on. Harmless when repeated.
   */
  handlePlaybackEnded(playback_id: string, reason: unknown = "completed"): void {
    if (this.#core.registry.find(playback_id)?.reason !== null) return;
    const data = { playback_id, reason: endReason(reason) };
    this.#core.receive({ event: "playback_ended", data });
    // The sound is stopped too, because no later command could reach it.
    this.#core.call("stop", playback_id).catch(() => {});
  }

  /** Stops every playback, and fades out every echo and reverb with them. */
  async stop_all(fade_out_ms?: Timing): Promise<void> {
    [fade_out_ms] = validate("stop_all", fade_out_ms);
    await this.#core.stopAll(fade_out_ms);
  }

  /** Moves or turns the listener. */
  async set_listener(settings: ListenerSettings, ramp_ms?: Timing): Promise<void> {
    [settings, ramp_ms] = validate("set_listener", settings, ramp_ms);
    if (settings.forward || settings.up) {
      const { forward = this.#facing.forward, up = this.#facing.up } = settings;
      if (Math.hypot(...cross(unit(forward), unit(up))) < 1e-6) {
        throw failure(
          "invalid_params",
          `set_listener: forward ${quote(forward)} and up ${quote(up)} must not lie on one line.`,
        );
      }
      settings = { ...settings, ...this.#facing = { forward, up } };
    }
    await this.#core.call("set_listener", settings, ramp_ms);
  }

  /**
   * Makes a bus, or changes its volume, mute, effects, chain, output, sends, ducking or voice limit.
   *
   * @example Lower the music while an alert sounds
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * await engine.set_bus("alerts", { duck: { depth_db: 18 } });
   * await engine.start("song.flac", { bus: "music", loop: true });
   * const chime = await engine.start("chime.wav", { bus: "alerts" });
   * await chime.ended;
   * ```
   */
  async set_bus(bus: Bus | string, settings?: WithBuses<BusSettings>): Promise<void> {
    await this.#core.forward("set_bus", validate("set_bus", bus, settings));
  }

  /** Reads a playback's state. Recently ended playbacks stay readable. */
  async get_playback_state(playback_id: string): Promise<PlaybackState> {
    validate("get_playback_state", playback_id);
    return await this.#core.stateOf(this.#core.registry.get(playback_id));
  }

  /** Lists the playbacks that are playing or paused, oldest first. */
  async list_playbacks(): Promise<PlaybackState[]> {
    const { live } = this.#core.registry;
    const states = await Promise.all(live.map((entry) => this.#core.stateOf(entry)));
    // One may have been reported as ended while the others were being read.
    return states.filter((state, i) => state.status !== "stopped" && live[i]!.reason === null);
  }

  /** Says whether `register_asset` has been given this name. */
  has_asset(name: string): boolean {
    return this.#core.assets.has(name);
  }

  /** Gives a path or a URL a name that `asset_ref` can use. */
  // deno-lint-ignore require-await
  async register_asset(name: string, asset_ref: string): Promise<void> {
    if (this.#core.assets.size >= LIMITS.assets && !this.has_asset(name)) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.assets} registered assets has been reached.`,
      );
    }
    this.#core.assets.set(...validate("register_asset", name, asset_ref));
  }

  /**
   * Adds the `Decoder` that a module exports by default, in place of any at that priority. It is
   * tried before the built-in decoders if the priority is negative, and after them if positive.
   */
  async install_decoder(priority: number, module_url: string | URL): Promise<void> {
    const url = module_url instanceof URL ? module_url.href : module_url;
    validate("install_decoder", priority, url);
    if (!/^[a-z]{2,}:/i.test(url)) {
      const rule = "module_url must be a whole URL, as import.meta.resolve gives";
      throw failure("invalid_params", `install_decoder: ${rule}, but it is ${quote(url)}.`);
    }
    await this.#core.call("install_decoder", priority, url);
  }

  /** Lists the built-in sounds that a generator source can name. */
  list_sounds(): Promise<SoundInfo[]> {
    return Promise.resolve(builtInSounds());
  }

  /**
   * Listens for an event, and gives a function that stops listening.
   *
   * @example Print each warning
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const stopListening = engine.on("warning", ({ message }) => console.log(message));
   * stopListening();
   * ```
   */
  on<Name extends keyof EngineEvents>(
    event: Name,
    listener: (data: EngineEvents[Name]) => void,
  ): () => void {
    if (!Object.hasOwn(EVENT_NAMES, event) || typeof listener !== "function") {
      const names = Object.keys(EVENT_NAMES).join(", ");
      const given = `${quote(event)} and ${quote(listener)}`;
      throw failure(
        "invalid_params",
        `on: expected one of ${names} and a function, but got ${given}.`,
      );
    }
    this.#core.events.add(event, listener);
    if (event === "devices_changed") this.#updateWatching();
    return () => this.off(event, listener);
  }

  /** Stops listening for an event. */
  off<Name extends keyof EngineEvents>(
    event: Name,
    listener: (data: EngineEvents[Name]) => void,
  ): void {
    this.#core.events.remove(event, listener);
    if (event === "devices_changed") this.#updateWatching();
  }

  /** Stops every playback without a click, and releases everything. A second call does nothing. */
  dispose(): Promise<void> {
    return this.#core.dispose();
  }

  /** Disposes the engine at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** Disposes the engine at the end of a `using` block. The release finishes in the background. */
  [Symbol.dispose](): void {
    void this.dispose();
  }

  /** Checks the arguments of a command that starts a sound, and gives the new playback's id. */
  async #start(
    command: string,
    playable: Playable | Sound,
    given: WithBuses<PlayOptions> | undefined,
    signal?: AbortSignal,
    replacedId?: string,
  ): Promise<string> {
    const core = this.#core;
    const source = playable instanceof SoundHandle
      ? playable.sourceFor(command, core)
      : validateValue(command, "source", sourceSchema, sourceOf(playable));
    const options = checkPlayOptions(command, given);
    const replaced = replacedId === undefined ? undefined : core.registry.get(replacedId);
    if (replaced) {
      options.bus ??= replaced.bus;
      options.output_device_id ??= replaced.options.output_device_id;
    }
    if (source.kind !== "loaded") checkContent(source);
    checkSignal(signal)?.throwIfAborted();
    const chosen = playable instanceof SoundHandle ? playable.next(options, replaced) : source;
    return chosen ? await core.start(chosen, options, replaced, signal) : core.skip(options).id;
  }

  #updateWatching(): void {
    // An error is ignored here, because its cause will also fail the next command, which reports
    // it.
    this.#core.call("watch_devices", this.#core.events.has("devices_changed")).catch(() => {});
  }

  static {
    for (const name of Object.keys(COMMANDS)) {
      if (name in (this.prototype satisfies ForwardedCommands)) continue;
      const method = name as keyof ForwardedCommands, check = checkerOf(method);
      const forward = async function (this: SonicEngine, ...args: unknown[]): Promise<unknown> {
        return await this.#core.forward(method, check(args));
      };
      Object.defineProperty(forward, "name", { value: name });
      Object.defineProperty(this.prototype, name, {
        value: forward,
        writable: true,
        configurable: true,
      });
    }
  }
}
