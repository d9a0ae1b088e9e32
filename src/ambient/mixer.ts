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
import { Troubles } from "./mix/problems.ts";
import type {
  Layer,
  LayerOptions,
  LayerSettings,
  MixerState,
  Preset,
  TimerState,
} from "./types.ts";

const CROSSFADE_MS = 2000, REPLACE_MS = 600;

/** How a {@linkcode Mixer} is set up. */
export interface MixerOptions {
  /** Default: one with the usual folders. */
  catalog?: Catalog;
  /** Default: the user's. */
  presets?: PresetStore;
  /** Default 8. */
  maxLayers?: number;
  /** Makes the generated sounds the same each time. */
  seed?: number;
  /** Added to the options of every layer. */
  playOptions?: PlayOptions;
  /** Told what is wrong with the default catalog's or store's files, as the state's `error` is. */
  onWarning?(message: string): void;
}

/** Layers of endless sound. Its calls take effect one at a time, in order. */
export class Mixer {
  /** What it can play. */
  readonly catalog: Catalog;
  /** What it has saved. */
  readonly presets: PresetStore;
  /** The presets that start by themselves at a time of day. */
  readonly schedules: Schedules;
  /** How many layers it takes. */
  readonly maxLayers: number;
  readonly #options: MixerOptions;
  readonly #layers: Layers;
  readonly #listeners = new Set<(state: MixerState) => void>();
  readonly #troubles = new Troubles(() => this.#announce());
  #deviceId = "default";
  #masterVolume = 1;
  #revision = 0;
  #timer: SleepTimer | null = null;
  readonly #jobs = new JobQueue();

  /** The engine stays the caller's to dispose. */
  constructor(readonly engine: SonicEngine, options: MixerOptions = {}) {
    checkOptions("Mixer", { maxLayers: options.maxLayers }, {
      maxLayers: wholeNumber(1, LIMITS.playbacks),
    });
    const onWarning = (message: string): void => {
      if (this.#troubles.latest?.message !== message) options.onWarning?.(message);
      this.report("warning", message);
    };
    const mended = (message: string): void => {
      if (this.#troubles.latest?.message !== message) return;
      this.#troubles.latest = null;
      this.#announce();
    };
    this.catalog = options.catalog ?? new Catalog({ onWarning });
    this.presets = options.presets ?? new PresetStore(undefined, onWarning, mended);
    this.schedules = new Schedules(this, { warn: onWarning, mended });
    this.maxLayers = options.maxLayers ?? LIMITS.layers;
    this.#options = options;
    this.#layers = new Layers(engine, (layer) => this.#inTurn(() => this.#lost(layer), false));
    engine.on("health_changed", ({ problems }) => {
      this.#troubles.problems = problems;
      this.#announce();
    });
  }

  /** A copy of how things stand. */
  get state(): MixerState {
    const { all: layers, paused } = this.#layers;
    return structuredClone({
      layers,
      deviceId: this.#deviceId,
      masterVolume: this.#masterVolume,
      timer: this.#timer?.state ?? null,
      error: this.#troubles.shown,
      ...paused && { paused },
    });
  }

  /** Calls `listener` with the state after each change. Gives a function that stops that. */
  onChange(listener: (state: MixerState) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Starts a layer, and gives its playback id. A paused mix carries on. */
  add(soundId: string, options: LayerOptions = {}): Promise<string> {
    return this.#inTurn(async () => {
      const oldError = this.#troubles.latest,
        paused = this.#layers.paused ? [...this.#layers.all] : [];
      validateValue("add", "soundId", text, soundId);
      const { volume = 0.5, fadeMs, ...rest } = validateValue(
        "add",
        "options",
        layerOptions,
        options,
      );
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
      this.#troubles.forget(oldError);
      await this.#layers.setPaused(paused, false);
      return id;
    });
  }

  /** Changes a layer, named by its playback id or its sound's id. */
  adjust(layer: string, options: LayerOptions): Promise<void> {
    return this.#inTurn(() => {
      const checked = validateValue("adjust", "options", layerOptions, options);
      return this.#layers.adjust(this.#layers.get(layer), checked);
    });
  }

  /** Crossfades a layer to another sound, or to the same one afresh, with its settings. Gives the new playback id. */
  replace(layer: string, soundId: string): Promise<string> {
    return this.#inTurn(() => {
      const old = this.#layers.get(layer);
      if ((this.#layers.find(validateValue("replace", "soundId", text, soundId)) ?? old) !== old) {
        throw new MixerError("conflict", `${quote(soundId)} is already playing.`);
      }
      return this.#start({ ...old, soundId }, REPLACE_MS, old, true);
    });
  }

  /** Takes a layer out of the mix at once, and fades its sound. */
  remove(layer: string, fadeMs?: number): Promise<void> {
    return this.#inTurn(() => {
      validateValue("remove", "fadeMs", milliseconds.optional(), fadeMs);
      return this.#layers.stop([this.#layers.get(layer)], fadeMs);
    });
  }

  /** Removes every layer, and cancels the sleep timer. */
  stopAll(fadeMs?: number): Promise<void> {
    return this.#inTurn(async () => {
      validateValue("stopAll", "fadeMs", milliseconds.optional(), fadeMs);
      await this.#layers.stop(this.#layers.all, fadeMs).finally(() => this.#dropTimer());
    });
  }

  /** Sets the engine's master volume, from 0 to 1. */
  setMasterVolume(volume: number, fadeMs: Timing = GLIDE_MS): Promise<void> {
    return this.#inTurn(async () => {
      await this.engine.set_volume(
        "master",
        validateValue("setMasterVolume", "level", level, volume),
        fadeMs,
      );
      this.#masterVolume = volume;
    });
  }

  /** Silences the layers, and keeps them. The timer runs on. */
  pause(): Promise<void> {
    return this.#inTurn(() => this.#layers.setPaused(this.#layers.all, true));
  }

  /** Carries on after a pause. */
  resume(): Promise<void> {
    return this.#inTurn(() => this.#layers.setPaused(this.#layers.all, false));
  }

  /** Tells the mixer that a layer has been paused or resumed through the engine. */
  notePaused(layer: string, paused: boolean): Promise<void> {
    return this.#inTurn(() => this.#layers.notePaused(this.#layers.get(layer), paused));
  }

  /** Moves the mix. Null follows the system's default. */
  setDevice(deviceId: string | null): Promise<void> {
    return this.#inTurn(async () => {
      await this.engine.set_output_device(deviceId ?? "default");
      this.#deviceId = deviceId ?? "default";
    });
  }

  /** Fades out over the last quarter of that time, or its last minute, and then stops every layer. */
  setTimer(durationMs: number): Promise<TimerState> {
    return this.#inTurn(async () => {
      validateValue("setTimer", "durationMs", timerLength, durationMs);
      await this.#dropTimer();
      const whileSet = (job: () => Promise<unknown>, changes: boolean): void =>
        void this.#inTurn(() => this.#timer === timer && job(), changes).catch(() => {});
      const timer: SleepTimer = this.#timer = new SleepTimer(durationMs, {
        fade: (span) => whileSet(() => this.#layers.fadeOut(span), false),
        // After a suspend the sound comes back for a moment, and should not be cut dead.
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

  /** The mix plays on, and comes back up if it was fading. */
  cancelTimer(): Promise<void> {
    return this.#inTurn(() => this.#dropTimer());
  }

  /**
   * Crossfades to another mix. Sounds that are in both play on. Gives those that could not be
   * played, which the state's `error` explains.
   */
  load(layers: readonly LayerSettings[], fadeMs: number = CROSSFADE_MS): Promise<string[]> {
    return this.#inTurn(() => this.#load(layers, fadeMs));
  }

  /** Loads a preset or a starter mix, by its id or its name. */
  loadPreset(preset: string, fadeMs: number = CROSSFADE_MS): Promise<string[]> {
    return this.#inTurn(async () => this.#load((await this.presets.find(preset)).layers, fadeMs));
  }

  /** Saves the layers as a new preset. */
  async savePreset(name: string): Promise<Preset> {
    // Written out of turn, so that a slow disk cannot hold up a stop.
    const preset = await this.presets.save(
      name,
      await this.#inTurn(() => this.state.layers, false),
    );
    this.touch();
    return preset;
  }

  /** Goes up whenever the catalog, the presets or the schedules change. */
  get revision(): number {
    return this.#revision;
  }

  /** Sends the state again, to tell its watchers that the catalog, the presets or the schedules have changed. */
  touch(): void {
    this.#revision++;
    this.#announce();
  }

  /** Puts a problem in the state, for whoever is watching it. It goes once `over` resolves. */
  report(code: string, message: string, over?: Promise<unknown>): void {
    this.#troubles.report(code, message, over);
  }

  #inTurn<Result>(job: () => Result, changes = true): Promise<Awaited<Result>> {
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
    const oldError = this.#troubles.latest,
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
      this.#troubles.latest = {
        code: first instanceof MixerError ? "sound_missing" : first.sonic.code,
        message,
      };
    } else this.#troubles.forget(oldError);
    if (!first || failures.size < wanted.length) return [...failures.keys()];
    this.#announce();
    throw first;
  }

  async #start(
    settings: LayerSettings,
    fadeMs?: number,
    replaced?: Layer,
    inPlace?: boolean,
  ): Promise<string> {
    const { seed, playOptions } = this.#options;
    const { source, options } = await this.catalog.find(settings.soundId, seed);
    const sound = { source, options: { ...options, ...playOptions } };
    return await this.#layers.start(settings, sound, fadeMs, replaced, inPlace);
  }

  /** A layer may be ended by an error, or by somebody who uses the engine directly. */
  async #lost(layer: Layer): Promise<void> {
    if (!this.#layers.all.includes(layer)) return;
    const error = await this.#layers.drop(layer);
    if (error) this.#troubles.latest = { code: error.code, message: error.message };
    this.#announce();
  }

  async #dropTimer(): Promise<void> {
    this.#timer?.cancel();
    this.#timer = null;
    await this.#layers.comeBack(CROSSFADE_MS);
  }
}
