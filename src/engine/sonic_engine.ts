import type { AudioBackend } from "../api/backend.ts";
import type { BusSettings, BusState, Effects } from "../api/effects.ts";
import { endReason } from "../api/end_reason.ts";
import { failure } from "../api/error.ts";
import type { EngineEvents } from "../api/events.ts";
import { LIMITS } from "../api/limits.ts";
import type {
  DeviceInfo,
  EndReason,
  Health,
  Levels,
  PlaybackState,
  PlayOptions,
} from "../api/playback.ts";
import type { SoundInfo, Source } from "../api/sources.ts";
import type { Cone, ListenerSettings, Vector3 } from "../api/space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "../api/speech.ts";
import { OpenALBackend } from "../backends/openal_backend.ts";
import { builtInSounds } from "../sources/generate/sounds.ts";
import { cross, unit } from "../spatial/orientation.ts";
import { quote } from "../support/text.ts";
import { EngineCore } from "./engine_core.ts";
import { checkContent, checkSignal, validate } from "./validate.ts";

const EVENT_NAMES: Record<keyof EngineEvents, true> = {
  playback_ended: true,
  synthesis_started: true,
  synthesis_completed: true,
  synthesis_failed: true,
  download_progress: true,
  devices_changed: true,
  underrun: true,
  warning: true,
};

/**
 * Plays sound. Every command returns a promise, and rejects with a `SonicEngineError`. One that
 * starts a fade resolves when the fade has begun.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * const id = await engine.play({ kind: "asset", asset_ref: "rain.flac" }, { fade_in_ms: 500 });
 * await engine.ended(id);
 * ```
 */
export class SonicEngine implements Disposable, AsyncDisposable {
  readonly #core: EngineCore;
  #facing: { forward: Vector3; up: Vector3 } = { forward: [0, 0, -1], up: [0, 1, 0] };

  /** The engine owns its backend, and disposes it. Nothing is opened until the first command. */
  constructor(backend: AudioBackend = new OpenALBackend()) {
    this.#core = new EngineCore(backend);
  }

  /** Where its commands go. */
  get backend(): AudioBackend {
    return this.#core.backend;
  }

  /**
   * Starts a sound, and gives its playback id once the sound is open. Until then `signal` can call
   * it off, which rejects with the signal's reason and leaves playing what it would have replaced.
   */
  async play(source: Source, options?: PlayOptions, signal?: AbortSignal): Promise<string> {
    [source, options] = validate("play", source, options);
    return await this.#core.start(
      checkContent(source),
      options ?? {},
      undefined,
      checkSignal(signal),
    );
  }

  /** Starts a sound in place of a playback, on the same bus and device unless told otherwise. */
  async replace_playback(
    target_playback_id: string,
    source: Source,
    options?: PlayOptions,
    signal?: AbortSignal,
  ): Promise<string> {
    [, source, options] = validate("replace_playback", target_playback_id, source, options);
    const old = this.#core.registry.get(target_playback_id);
    const bus = options?.bus ?? old.state.bus;
    const output_device_id = options?.output_device_id ?? old.pinnedTo;
    return await this.#core.start(
      checkContent(source),
      { ...options, bus, output_device_id },
      old,
      checkSignal(signal),
    );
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
    this.#core.receive({
      event: "playback_ended",
      data: { playback_id, reason: endReason(reason) },
    });
    // If it was still sounding, nothing could stop it any more.
    this.#core.call("stop", playback_id).catch(() => {});
  }

  /** Fades a playback out and holds its position. */
  async pause(playback_id: string, fade_out_ms?: number): Promise<void> {
    await this.#core.adjust("pause", ...validate("pause", playback_id, fade_out_ms));
  }

  /** Carries on with a paused playback. */
  async resume(playback_id: string, fade_in_ms?: number): Promise<void> {
    validate("resume", playback_id, fade_in_ms);
    this.#core.requireLive(playback_id);
    await this.#core.call("resume", playback_id, fade_in_ms);
  }

  /** Fades a playback out and ends it. Harmless if it has ended. */
  async stop(playback_id: string, fade_out_ms?: number): Promise<void> {
    validate("stop", playback_id, fade_out_ms);
    await this.#core.stop(this.#core.registry.get(playback_id), fade_out_ms);
  }

  /** Stops every playback. */
  async stop_all(fade_out_ms?: number): Promise<void> {
    validate("stop_all", fade_out_ms);
    // The last first, so that no queue moves up on the way.
    await Promise.all(
      this.#core.registry.live.reverse().map((entry) => this.#core.stop(entry, fade_out_ms)),
    );
  }

  /** Moves within a playback's sound. Past the end, it completes, or wraps if it loops. */
  async seek(playback_id: string, position_ms: number): Promise<void> {
    validate("seek", playback_id, position_ms);
    this.#core.requireLive(playback_id);
    await this.#core.call("seek", playback_id, position_ms);
  }

  /** Sets the volume, from 0 to 1, of a playback, a bus, or `"master"`. */
  async set_volume(target: string, level: number, fade_ms?: number): Promise<void> {
    const args = validate("set_volume", target, level, fade_ms);
    if (this.#core.kindOf(target) === "playback") await this.#core.adjust("set_volume", ...args);
    else await this.#core.call("set_volume", ...args);
  }

  /** Sets the balance, from -1 to 1, of a playback, a bus, or `"master"`. */
  async set_pan(target: string, value: number, ramp_ms?: number): Promise<void> {
    const args = validate("set_pan", target, value, ramp_ms);
    if (this.#core.kindOf(target) === "playback") await this.#core.adjust("set_pan", ...args);
    else await this.#core.call("set_pan", ...args);
  }

  /** Sets a playback's speed, and its pitch with it, from 0.125 to 8. */
  async set_rate(target: string, rate: number, ramp_ms?: number): Promise<void> {
    await this.#core.adjust("set_rate", ...validate("set_rate", target, rate, ramp_ms));
  }

  /** Lets a playback's level drift slowly and irregularly: from 0, not at all, to 1, by 18 dB. */
  async set_swell(target: string, depth: number): Promise<void> {
    await this.#core.adjust("set_swell", ...validate("set_swell", target, depth));
  }

  /** Places a playback in space. */
  async set_spatial_position(
    target: string,
    x: number,
    y: number,
    z: number,
    ramp_ms?: number,
  ): Promise<void> {
    await this.#core.adjust(
      "set_spatial_position",
      ...validate("set_spatial_position", target, x, y, z, ramp_ms),
    );
  }

  /** Sets the velocity that gives a positioned playback its Doppler shift. It moves nothing. */
  async set_velocity(
    target: string,
    x: number,
    y: number,
    z: number,
    ramp_ms?: number,
  ): Promise<void> {
    await this.#core.adjust("set_velocity", ...validate("set_velocity", target, x, y, z, ramp_ms));
  }

  /** Aims a positioned playback. Null makes it sound all round again. */
  async set_cone(target: string, cone: Cone | null, ramp_ms?: number): Promise<void> {
    await this.#core.adjust("set_cone", ...validate("set_cone", target, cone, ramp_ms));
  }

  /** Replaces the effects of a playback or a bus. Null removes them. */
  async set_effects(target: string, effects: Effects | null): Promise<void> {
    [, effects] = validate("set_effects", target, effects);
    const kind = this.#core.kindOf(target);
    if (kind === "master") {
      throw failure(
        "invalid_params",
        'set_effects: target must be a playback or a bus, but it is "master".',
      );
    }
    if (kind === "bus") await this.#core.call("set_bus", target, { effects });
    else await this.#core.adjust("set_effects", target, effects);
  }

  /** Moves or turns the listener. */
  async set_listener(settings: ListenerSettings, ramp_ms?: number): Promise<void> {
    [settings] = validate("set_listener", settings, ramp_ms);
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

  /** Makes a bus, or changes its volume, mute, effects or ducking. */
  async set_bus(bus: string, settings?: BusSettings): Promise<void> {
    [, settings] = validate("set_bus", bus, settings);
    this.#core.addBus(bus);
    await this.#core.call("set_bus", bus, settings ?? {});
  }

  /** Lists the buses and their settings. */
  list_buses(): Promise<BusState[]> {
    return this.#core.call("list_buses");
  }

  /** Lists the sound outputs. */
  get_devices(): Promise<DeviceInfo[]> {
    return this.#core.call("get_devices");
  }

  /** Moves the playbacks that named no device, and sends later ones there. */
  async set_output_device(device_id: string): Promise<void> {
    await this.#core.call("set_output_device", ...validate("set_output_device", device_id));
  }

  /** Gives a playback this much longer before it is stopped. */
  async renew_lease(playback_id: string, lease_ms: number): Promise<void> {
    validate("renew_lease", playback_id, lease_ms);
    this.#core.requireLive(playback_id);
    await this.#core.call("renew_lease", playback_id, lease_ms);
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

  /** Whether `register_asset` has been given this name. */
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
    const [, url] = validate(
      "install_decoder",
      priority,
      module_url instanceof URL ? module_url.href : module_url,
    );
    if (!/^[a-z]{2,}:/i.test(url)) {
      throw failure(
        "invalid_params",
        `install_decoder: module_url must be a whole URL, as import.meta.resolve gives, but it is ${
          quote(url)
        }.`,
      );
    }
    await this.#core.call("install_decoder", priority, url);
  }

  /** Removes the decoder at a priority, and says whether there was one. Its open sounds play on. */
  async remove_decoder(priority: number): Promise<boolean> {
    return await this.#core.call("remove_decoder", ...validate("remove_decoder", priority));
  }

  /** Lists the voices that can speak. It loads no model. */
  list_voices(): Promise<VoiceInfo[]> {
    return this.#core.call("list_voices");
  }

  /** Lists the built-in sounds that a generator source can name. */
  list_sounds(): Promise<SoundInfo[]> {
    return Promise.resolve(builtInSounds());
  }

  /** Loads the speech model now, downloading it if need be, so that the first words come sooner. */
  preload_model(): Promise<ModelLoad> {
    return this.#core.call("preload_model");
  }

  /** Reads whether the speech model is loaded. */
  get_model_status(): Promise<ModelStatus> {
    return this.#core.call("get_model_status");
  }

  /** Checks that the speech model's files are at hand, without fetching or loading them. */
  validate_assets(): Promise<AssetReport> {
    return this.#core.call("validate_assets");
  }

  /** Reads the output's peaks since the last reading. */
  get_levels(): Promise<Levels> {
    return this.#core.call("get_levels");
  }

  /** Reads each playback's peak just now, before the master volume, by its id. */
  get_playback_levels(): Promise<Record<string, number>> {
    return this.#core.call("get_playback_levels");
  }

  /** Reads the engine's status and counters. */
  get_health(): Promise<Health> {
    return this.#core.call("get_health");
  }

  /** Listens for an event. Gives a function that stops listening. */
  on<Name extends keyof EngineEvents>(
    event: Name,
    listener: (data: EngineEvents[Name]) => void,
  ): () => void {
    if (!Object.hasOwn(EVENT_NAMES, event) || typeof listener !== "function") {
      const names = Object.keys(EVENT_NAMES).join(", ");
      throw failure(
        "invalid_params",
        `on: expected one of ${names} and a function, but got ${quote(event)} and ${
          quote(listener)
        }.`,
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

  /** Stops every playback without a click, and releases everything. Harmless when repeated. */
  dispose(): Promise<void> {
    return this.#core.dispose();
  }

  /** For `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** For `using`. The release finishes in the background. */
  [Symbol.dispose](): void {
    void this.dispose();
  }

  #updateWatching(): void {
    // Whatever makes this fail will fail the next real command too, where it can be reported.
    this.#core.call("watch_devices", this.#core.events.has("devices_changed")).catch(() => {});
  }
}
