import { Turns } from "../../ffi/turns.ts";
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
import { Catalog } from "./catalog.ts";
import { layerList, layerOptions, timerLength } from "./checks.ts";
import { MixerError } from "./error.ts";
import { GLIDE_MS, Layers } from "./layers.ts";
import { PresetStore } from "./preset_store.ts";
import { SleepTimer } from "./sleep_timer.ts";
import type {
  Layer,
  LayerOptions,
  LayerSettings,
  MixerState,
  Preset,
  TimerState,
} from "./types.ts";

const CROSSFADE_MS = 2000;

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
  /** How many layers it takes. */
  readonly maxLayers: number;
  readonly #options: MixerOptions;
  readonly #layers: Layers;
  readonly #listeners = new Set<(state: MixerState) => void>();
  readonly #state: Pick<MixerState, "deviceId" | "masterVolume" | "error"> = {
    deviceId: "default",
    masterVolume: 1,
    error: null,
  };
  /** The engine's, which hide any other error for as long as they last. */
  #problems: string[] = [];
  #timer: SleepTimer | null = null;
  readonly #turns = new Turns();

  /** The engine stays the caller's to dispose. */
  constructor(readonly engine: SonicEngine, options: MixerOptions = {}) {
    checkOptions("Mixer", { maxLayers: options.maxLayers }, {
      maxLayers: wholeNumber(1, LIMITS.playbacks),
    });
    const onWarning = (message: string): void => {
      if (this.#state.error?.message !== message) options.onWarning?.(message);
      this.report("warning", message);
    };
    this.catalog = options.catalog ?? new Catalog({ onWarning });
    this.presets = options.presets ?? new PresetStore(undefined, onWarning);
    this.maxLayers = options.maxLayers ?? LIMITS.layers;
    this.#options = options;
    this.#layers = new Layers(engine, (layer) => this.#inTurn(() => this.#lost(layer), false));
    engine.on("health_changed", ({ problems }) => {
      this.#problems = problems;
      this.#announce();
    });
  }

  /** A copy of how things stand. */
  get state(): MixerState {
    const { all: layers, paused } = this.#layers;
    const { deviceId, masterVolume } = this.#state, message = this.#problems.join(" ");
    const error = message ? { code: "warning", message } : this.#state.error;
    const timer = this.#timer?.state ?? null;
    return structuredClone({
      layers,
      deviceId,
      masterVolume,
      timer,
      error,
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
      const oldError = this.#state.error;
      validateValue("add", "soundId", text, soundId);
      const { volume = 0.5, swell, fadeMs } = validateValue(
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
      const id = await this.#start({ soundId, volume, swell }, fadeMs).catch((error) => {
        const { code, message } = toEngineError(error).sonic;
        if (code !== "invalid_params") this.report(code, message);
        throw error;
      });
      if (this.#state.error === oldError) this.#state.error = null;
      await this.#layers.setPaused(false);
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

  /** Takes a layer out of the mix at once, and fades its sound. */
  remove(layer: string, fadeMs?: number): Promise<void> {
    return this.#inTurn(() => {
      validateValue("remove", "fadeMs", milliseconds.optional(), fadeMs);
      return this.#layers.stop([this.#layers.get(layer)], fadeMs);
    });
  }

  /** Removes every layer. */
  stopAll(fadeMs?: number): Promise<void> {
    return this.#inTurn(() =>
      this.#layers.stop(
        this.#layers.all,
        validateValue("stopAll", "fadeMs", milliseconds.optional(), fadeMs),
      )
    );
  }

  /** Sets the engine's master volume, from 0 to 1. */
  setMasterVolume(volume: number, fadeMs: Timing = GLIDE_MS): Promise<void> {
    return this.#inTurn(async () => {
      await this.engine.set_volume(
        "master",
        validateValue("setMasterVolume", "level", level, volume),
        fadeMs,
      );
      this.#state.masterVolume = volume;
    });
  }

  /** Silences the layers, and keeps them. The timer runs on. */
  pause(): Promise<void> {
    return this.#inTurn(() => this.#layers.setPaused(this.#layers.all.length > 0));
  }

  /** Carries on after a pause. */
  resume(): Promise<void> {
    // Even if the mix was not paused, since a layer can also be paused through the engine.
    return this.#inTurn(() => this.#layers.setPaused(false, true));
  }

  /** Moves the mix. Null follows the system's default. */
  setDevice(deviceId: string | null): Promise<void> {
    return this.#inTurn(async () => {
      await this.engine.set_output_device(deviceId ?? "default");
      this.#state.deviceId = deviceId ?? "default";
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

  /** Sends the state again, to tell its watchers that the presets or the catalog have changed. */
  touch(): void {
    this.#announce();
  }

  /** Puts a problem in the state, for whoever is watching it. It goes once `over` resolves. */
  report(code: string, message: string, over?: Promise<unknown>): void {
    if (this.#state.error?.message === message || this.#problems.includes(message)) return;
    const error = this.#state.error = { code, message };
    this.#announce();
    over?.then(() => {
      if (this.#state.error !== error) return;
      this.#state.error = null;
      this.#announce();
    }, () => {});
  }

  #inTurn<Result>(job: () => Result, changes = true): Promise<Awaited<Result>> {
    return this.#turns.take(async (): Promise<Awaited<Result>> => {
      const value = await job();
      if (changes) this.#announce();
      return value;
    });
  }

  #announce(): void {
    for (const listener of [...this.#listeners]) safely(() => listener(this.state));
  }

  async #load(layers: readonly LayerSettings[], fadeMs: number): Promise<string[]> {
    const oldError = this.#state.error;
    const wanted = validateValue("load", "layers", layerList, layers);
    validateValue("load", "fadeMs", milliseconds, fadeMs);
    const leaving = this.#layers.all.filter(({ soundId }) =>
      !wanted.some((layer) => layer.soundId === soundId)
    );
    const problems = new Map<string, unknown>();
    for (const settings of wanted) {
      const playing = this.#layers.find(settings.soundId);
      try {
        if (playing) await this.#layers.adjust(playing, { swell: 0, ...settings, fadeMs });
        else if (this.#layers.all.length - leaving.length >= this.maxLayers) {
          throw new MixerError(
            "conflict",
            `${quote(settings.soundId)} is past the limit of ${this.maxLayers} layers.`,
          );
        } else {
          await this.#start(settings, fadeMs, leaving[0]);
          leaving.shift();
        }
      } catch (error) {
        problems.set(settings.soundId, error);
      }
    }
    const errors = [...problems.values()].map((error) => toEngineError(error));
    const message = [...new Set(errors.map(({ message }) => message))].join(" ");
    this.#state.error = errors[0]
      ? {
        code: errors[0] instanceof MixerError ? "sound_missing" : errors[0].sonic.code,
        message,
      }
      : this.#state.error === oldError
      ? null
      : this.#state.error;
    // If none of it plays, what was playing is better than silence.
    if (errors[0] && problems.size === wanted.length) {
      this.#announce();
      throw errors[0];
    }
    await this.#layers.stop(leaving, fadeMs);
    await this.#layers.setPaused(false);
    return [...problems.keys()];
  }

  async #start(settings: LayerSettings, fadeMs?: number, replaced?: Layer): Promise<string> {
    const { seed, playOptions } = this.#options;
    const { source, options } = await this.catalog.find(settings.soundId, seed);
    const sound = { source, options: { ...options, ...playOptions } };
    return await this.#layers.start(settings, sound, fadeMs, replaced);
  }

  /** A layer may be ended by an error, or by somebody who uses the engine directly. */
  async #lost(layer: Layer): Promise<void> {
    if (!this.#layers.all.includes(layer)) return;
    const error = await this.#layers.drop(layer);
    if (error) this.#state.error = { code: error.code, message: error.message };
    this.#announce();
  }

  async #dropTimer(): Promise<void> {
    this.#timer?.cancel();
    this.#timer = null;
    await this.#layers.comeBack(CROSSFADE_MS);
  }
}
