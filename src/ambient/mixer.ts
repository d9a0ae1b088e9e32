import { JobQueue } from "../support/job_queue.ts";
import { toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { PlayOptions } from "../api/playback.ts";
import { level, milliseconds, text } from "../api/schemas.ts";
import type { Timing } from "../api/timing.ts";
import { checkOptions, wholeNumber } from "../backends/options.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";
import { validateValue } from "../engine/validate.ts";
import { safely } from "../support/safely.ts";
import { quote } from "../support/text.ts";
import { Catalog } from "./sounds/catalog.ts";
import { changeMix } from "./mix/change_mix.ts";
import { layerList, layerOptions, timerLength } from "./checks.ts";
import { MixerError } from "./error.ts";
import { GLIDE_MS, Layers } from "./mix/layers.ts";
import { PresetStore } from "./presets/preset_store.ts";
import { Schedules } from "./schedules/schedules.ts";
import { SleepTimer } from "./mix/sleep_timer.ts";
import { Problems } from "./mix/problems.ts";
import type {
  Layer,
  LayerOptions,
  LayerSettings,
  MixerState,
  Preset,
  TimerState,
} from "./types.ts";

const CROSSFADE_MS = 2000, REPLACE_MS = 600;

/** The options of a {@linkcode Mixer}. */
export interface MixerOptions {
  /** The sounds that the mixer can play. Default: a catalog of the default folders. */
  catalog?: Catalog | undefined;
  /** Where presets are saved. Default: the user's store. */
  presets?: PresetStore | undefined;
  /** The max number of layers. Default 8. */
  maxLayers?: number | undefined;
  /** A seed that makes the generated sounds the same on every run. */
  seed?: number | undefined;
  /** Play options that are added to those of every layer. */
  playOptions?: PlayOptions | undefined;
  /**
   * Called with each problem in the files of the default catalog or store, which the state's
   * `error` also shows.
   */
  onWarning?(message: string): void;
}

/** Mixes layers of endless sound on an engine. Calls take effect one at a time, in order. */
export class Mixer {
  /** The sounds that the mixer can play. */
  readonly catalog: Catalog;
  /** The saved presets. */
  readonly presets: PresetStore;
  /** The presets that start by themselves at a time of day. */
  readonly schedules: Schedules;
  /** The max number of layers. */
  readonly maxLayers: number;
  readonly #options: MixerOptions;
  readonly #layers: Layers;
  readonly #listeners = new Set<(state: MixerState) => void>();
  readonly #problems = new Problems(() => this.#announce());
  #deviceId = "default";
  #masterVolume = 1;
  #revision = 0;
  #timer: SleepTimer | null = null;
  readonly #jobs = new JobQueue();

  /** Creates an empty mix. The caller remains responsible for disposing the engine. */
  constructor(readonly engine: SonicEngine, options: MixerOptions = {}) {
    checkOptions("Mixer", { maxLayers: options.maxLayers }, {
      maxLayers: wholeNumber(1, LIMITS.playbacks),
    });
    const onWarning = (message: string): void => {
      if (this.#problems.latest?.message !== message) options.onWarning?.(message);
      this.report("warning", message);
    };
    const mended = (message: string): void => {
      if (this.#problems.latest?.message !== message) return;
      this.#problems.latest = null;
      this.#announce();
    };
    this.catalog = options.catalog ?? new Catalog({ onWarning });
    this.presets = options.presets ?? new PresetStore(undefined, onWarning, mended);
    this.schedules = new Schedules(this, { warn: onWarning, mended });
    this.maxLayers = options.maxLayers ?? LIMITS.layers;
    this.#options = options;
    this.#layers = new Layers(engine, (layer) => this.#enqueue(() => this.#lost(layer), false));
    engine.on("health_changed", ({ problems }) => {
      this.#problems.health = problems;
      this.#announce();
    });
  }

  /** A copy of the mixer's current state. */
  get state(): MixerState {
    const { all: layers, paused } = this.#layers;
    return structuredClone({
      layers,
      deviceId: this.#deviceId,
      masterVolume: this.#masterVolume,
      timer: this.#timer?.state ?? null,
      error: this.#problems.shown,
      ...paused && { paused },
    });
  }

  /**
   * Calls `listener` with the state after each change. Returns a function that removes the
   * listener.
   */
  onChange(listener: (state: MixerState) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Starts a layer, and returns its playback id. A paused mix resumes. */
  add(soundId: string, options: LayerOptions = {}): Promise<string> {
    return this.#enqueue(async () => {
      const oldError = this.#problems.latest,
        paused = this.#layers.paused ? [...this.#layers.all] : [];
      validateValue("add", "soundId", text, soundId);
      const checked = validateValue("add", "options", layerOptions, options);
      const { volume = 0.5, fadeMs, ...rest } = checked;
      await this.catalog.find(soundId);
      if (this.#layers.find(soundId)) {
        throw new MixerError("conflict", `${quote(soundId)} is already playing.`);
      }
      if (this.#layers.all.length >= this.maxLayers) {
        throw new MixerError(
          "conflict",
          `A mix has at most ${this.maxLayers} layers. Remove one first.`,
        );
      }
      const id = await this.#start({ soundId, volume, ...rest }, fadeMs).catch((error) => {
        const { code, message } = toEngineError(error).sonic;
        if (code !== "invalid_params") this.report(code, message);
        throw error;
      });
      this.#problems.forget(oldError);
      await this.#layers.setPaused(paused, false);
      return id;
    });
  }

  /** Changes a layer, named by its playback id or its sound's id. */
  adjust(layer: string, options: LayerOptions): Promise<void> {
    return this.#enqueue(() => {
      const checked = validateValue("adjust", "options", layerOptions, options);
      return this.#layers.adjust(this.#layers.get(layer), checked);
    });
  }

  /**
   * Crossfades a layer to another sound, or restarts the same one, keeping its settings. Returns
   * the new playback id.
   */
  replace(layer: string, soundId: string): Promise<string> {
    return this.#enqueue(() => {
      const old = this.#layers.get(layer);
      if ((this.#layers.find(validateValue("replace", "soundId", text, soundId)) ?? old) !== old) {
        throw new MixerError("conflict", `${quote(soundId)} is already playing.`);
      }
      return this.#start({ ...old, soundId }, REPLACE_MS, old, true);
    });
  }

  /** Takes a layer out of the mix at once, and fades its sound. */
  remove(layer: string, fadeMs?: number): Promise<void> {
    return this.#enqueue(() => {
      validateValue("remove", "fadeMs", milliseconds.optional(), fadeMs);
      return this.#layers.stop([this.#layers.get(layer)], fadeMs);
    });
  }

  /** Removes every layer, and cancels the sleep timer. */
  stopAll(fadeMs?: number): Promise<void> {
    return this.#enqueue(async () => {
      validateValue("stopAll", "fadeMs", milliseconds.optional(), fadeMs);
      await this.#layers.stop(this.#layers.all, fadeMs).finally(() => this.#dropTimer());
    });
  }

  /** Sets the engine's master volume, from 0 to 1. */
  setMasterVolume(volume: number, fadeMs: Timing = GLIDE_MS): Promise<void> {
    return this.#enqueue(async () => {
      validateValue("setMasterVolume", "level", level, volume);
      await this.engine.set_volume("master", volume, fadeMs);
      this.#masterVolume = volume;
    });
  }

  /** Pauses every layer. The sleep timer keeps running. */
  pause(): Promise<void> {
    return this.#enqueue(() => this.#layers.setPaused(this.#layers.all, true));
  }

  /** Resumes every paused layer. */
  resume(): Promise<void> {
    return this.#enqueue(() => this.#layers.setPaused(this.#layers.all, false));
  }

  /** Tells the mixer that a layer has been paused or resumed through the engine. */
  notePaused(layer: string, paused: boolean): Promise<void> {
    return this.#enqueue(() => this.#layers.notePaused(this.#layers.get(layer), paused));
  }

  /** Moves the mix to another output device. Null follows the system's default. */
  setDevice(deviceId: string | null): Promise<void> {
    return this.#enqueue(async () => {
      await this.engine.set_output_device(deviceId ?? "default");
      this.#deviceId = deviceId ?? "default";
    });
  }

  /**
   * Sets the sleep timer, which fades the mix over its last quarter (a minute at most) and then
   * stops every layer.
   */
  setTimer(durationMs: number): Promise<TimerState> {
    return this.#enqueue(async () => {
      validateValue("setTimer", "durationMs", timerLength, durationMs);
      await this.#dropTimer();
      const whileSet = (job: () => Promise<unknown>, changes: boolean): void =>
        void this.#enqueue(() => this.#timer === timer && job(), changes).catch(() => {});
      const timer: SleepTimer = this.#timer = new SleepTimer(durationMs, {
        fade: (fade) => whileSet(() => this.#layers.fadeOut(fade), false),
        // If the machine slept through the fade, the sound is briefly back at full volume and needs
        // a short fade.
        ended: (faded) =>
          whileSet(
            () =>
              this.#layers.stop(this.#layers.all, faded ? 0 : 300).finally(() => this.#dropTimer()),
            true,
          ),
      });
      return timer.state;
    });
  }

  /** Cancels the sleep timer. A mix that was fading returns to its volume. */
  cancelTimer(): Promise<void> {
    return this.#enqueue(() => this.#dropTimer());
  }

  /**
   * Crossfades to another mix, in which sounds that are already playing play on. Returns the ids of
   * the sounds that could not be played, which the state's `error` explains.
   */
  load(layers: readonly LayerSettings[], fadeMs: number = CROSSFADE_MS): Promise<string[]> {
    return this.#enqueue(() => this.#load(layers, fadeMs));
  }

  /** Loads a preset or a starter mix, by its id or its name. */
  loadPreset(preset: string, fadeMs: number = CROSSFADE_MS): Promise<string[]> {
    return this.#enqueue(async () => this.#load((await this.presets.find(preset)).layers, fadeMs));
  }

  /** Saves the layers as a new preset. */
  async savePreset(name: string): Promise<Preset> {
    // The file is written outside the job queue, so that a slow disk cannot delay a stop.
    const layers = await this.#enqueue(() => this.state.layers, false);
    const preset = await this.presets.save(name, layers);
    this.touch();
    return preset;
  }

  /** A counter that rises whenever the catalog, the presets or the schedules change. */
  get revision(): number {
    return this.#revision;
  }

  /**
   * Raises the revision and notifies the listeners, after a change to the catalog, the presets or
   * the schedules.
   */
  touch(): void {
    this.#revision++;
    this.#announce();
  }

  /** Shows a problem as the state's `error`. The problem is cleared when `over` resolves. */
  report(code: string, message: string, over?: Promise<unknown>): void {
    this.#problems.report(code, message, over);
  }

  #enqueue<Result>(job: () => Result, changes = true): Promise<Awaited<Result>> {
    return this.#jobs.run(async (): Promise<Awaited<Result>> => {
      const value = await job();
      if (changes) this.#announce();
      return value;
    });
  }

  #announce(): void {
    for (const listener of [...this.#listeners]) safely(() => listener(this.state));
  }

  async #load(layers: readonly LayerSettings[], fadeMs: number): Promise<string[]> {
    const oldError = this.#problems.latest,
      wanted = validateValue("load", "layers", layerList, layers);
    const failures = await changeMix(this.#layers, {
      wanted,
      fadeMs: validateValue("load", "fadeMs", milliseconds, fadeMs),
      maxLayers: this.maxLayers,
      start: (settings, replaced) => this.#start(settings, fadeMs, replaced),
    });
    const [first] = failures.values();
    if (first) {
      const message = [...new Set(failures.values().map(({ message }) => message))].join(" ");
      const code = first instanceof MixerError ? "sound_missing" : first.sonic.code;
      this.#problems.latest = { code, message };
    } else this.#problems.forget(oldError);
    if (!first || failures.size < wanted.length) return [...failures.keys()];
    this.#announce();
    throw first;
  }

  async #start(
    settings: LayerSettings,
    fadeMs?: number,
    replaced?: Layer,
    keepIndex?: boolean,
  ): Promise<string> {
    const { seed, playOptions } = this.#options;
    const { source, options } = await this.catalog.find(settings.soundId, seed);
    const sound = { source, options: { ...options, ...playOptions } };
    return await this.#layers.start(settings, sound, fadeMs, replaced, keepIndex);
  }

  /** Removes a layer whose playback was ended by an error, or by a direct call to the engine. */
  async #lost(layer: Layer): Promise<void> {
    if (!this.#layers.all.includes(layer)) return;
    const error = await this.#layers.drop(layer);
    if (error) this.#problems.latest = { code: error.code, message: error.message };
    this.#announce();
  }

  async #dropTimer(): Promise<void> {
    this.#timer?.cancel();
    this.#timer = null;
    await this.#layers.cancelFade(CROSSFADE_MS);
  }
}
