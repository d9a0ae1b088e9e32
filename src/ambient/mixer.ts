import { toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { PlayOptions } from "../api/playback.ts";
import { level, milliseconds, text } from "../api/schemas.ts";
import type { Timing } from "../api/timing.ts";
import { checkOptions, wholeNumber } from "../backends/options.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";
import { validateValue } from "../engine/validate.ts";
import type { Access } from "../queue/access.ts";
import type { Queue } from "../queue/queue.ts";
import { safely } from "../support/safely.ts";
import { quote } from "../support/text.ts";
import { Alarm, SNOOZE_MS, snoozeLength } from "./alarm/alarm.ts";
import { Announcements } from "./announcements/announcements.ts";
import {
  layerList,
  layerOptions,
  mediaSettings,
  mediaSource,
  timerLength,
  trackIndex,
} from "./checks.ts";
import { MixerError } from "./error.ts";
import { followEngine } from "./mix/follow_engine.ts";
import type { Layers } from "./mix/layers.ts";
import { GLIDE_MS } from "./members.ts";
import { CROSSFADE_MS, Mix } from "./mix/mix.ts";
import { Problems } from "./mix/problems.ts";
import { PresetStore } from "./presets/preset_store.ts";
import { PARTS } from "./restart/parts.ts";
import { Schedules } from "./schedules/schedules.ts";
import type { AlarmCall } from "./schedules/types.ts";
import { Catalog } from "./sounds/catalog.ts";
import { StationStore } from "./stations/station_store.ts";
import type {
  LayerOptions,
  LayerSettings,
  MediaSettings,
  MixerState,
  MixSettings,
  Preset,
  TimerState,
} from "./types.ts";

const REPLACE_MS = 600;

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
  /** Called with a line for each alarm, sleep timer and announcement. */
  onLog?(line: string): void;
  /**
   * Takes every other playback of the engine but speech into the mix, so that a pause, the sleep
   * timer and an alarm act on it too. Default false.
   */
  wholeEngine?: boolean | undefined;
}

/** The options of a mixer's `playMedia`. */
export interface MediaOptions extends MediaSettings {
  /** Limits the paths and URLs that may be played, for a source that someone else has named. */
  access?: Access | undefined;
  /** The track to begin with, counted from 0 in the unshuffled list. */
  index?: number | undefined;
  /** Where in that track to begin. With this or `index`, no remembered place is used. */
  positionMs?: number | undefined;
}

/**
 * Mixes layers of endless sound, and a station, a file or a playlist, on an engine. Calls take
 * effect one at a time, in order.
 */
export class Mixer implements AsyncDisposable {
  /** The sounds that the mixer can play. */
  readonly catalog: Catalog;
  /** The saved presets. */
  readonly presets: PresetStore;
  /** The saved radio stations. */
  readonly stations: StationStore;
  /** The alarms, which start by themselves at a time of day. */
  readonly schedules: Schedules;
  /** Speech over the mix, at once or later. */
  readonly announcements: Announcements;
  /** The max number of layers. */
  readonly maxLayers: number;
  readonly #mix: Mix;
  readonly #alarm: Alarm;
  readonly #stopFollowing: () => void;
  readonly #listeners = new Set<(state: MixerState) => void>();
  readonly #problems = new Problems(() => this.#announce());
  #revision = 0;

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
    const fileListener = { warn: onWarning, mended },
      dataFolder = (): string => this.presets.folder;
    const announce = (): void => this.#announce();
    const log = (line: string): void => safely(() => options.onLog?.(line));
    this.stations = new StationStore(dataFolder, fileListener);
    this.schedules = new Schedules(this, fileListener);
    this.maxLayers = options.maxLayers ?? LIMITS.layers;
    const { catalog, stations, maxLayers } = this, { seed, playOptions } = options;
    const mix = this.#mix = new Mix({
      ...{ engine, catalog, stations, maxLayers, seed, playOptions, dataFolder, announce, log },
      problems: this.#problems,
    });
    this.#alarm = new Alarm(mix);
    this.announcements = new Announcements(engine, {
      changed: announce,
      log,
      warn: (message) => (log(message), this.report("warning", message)),
    });
    this.#stopFollowing = followEngine(
      mix,
      options.wholeEngine ?? false,
      () => (mix.clearings++, this.#alarm.end().then(() => mix.dropTimer())),
    );
    PARTS.set(this, { mix, alarm: this.#alarm });
  }

  /** A copy of the mixer's current state. */
  get state(): MixerState {
    const { layers, media, others, deviceId, masterVolume, timer, members: { paused } } = this.#mix;
    return structuredClone({
      layers: layers.all,
      media: media.current?.state ?? null,
      others: others.listed,
      alarm: this.#alarm.state,
      announcements: this.announcements.list(),
      deviceId,
      masterVolume,
      timer: timer?.state ?? null,
      error: this.#problems.shown,
      ...paused && { paused },
    });
  }

  /** Resolves once all earlier calls, and all commands given to the engine, show in the state. */
  settled(): Promise<void> {
    return this.#mix.jobs.done;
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
      const oldError = this.#problems.latest;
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
      const id = await this.#mix.unpausing(() =>
        this.#mix.startLayer({ soundId, volume, ...rest }, fadeMs)
      ).catch((error) => {
        const { code, message } = toEngineError(error).sonic;
        if (code !== "invalid_params") this.report(code, message);
        throw error;
      });
      this.#problems.forget(oldError);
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
   * Crossfades a layer to another sound, or restarts the same one, keeping its settings. A paused
   * layer stays paused. Returns the new playback id.
   */
  replace(layer: string, soundId: string): Promise<string> {
    return this.#enqueue(async () => {
      const old = this.#layers.get(layer);
      if ((this.#layers.find(validateValue("replace", "soundId", text, soundId)) ?? old) !== old) {
        throw new MixerError("conflict", `${quote(soundId)} is already playing.`);
      }
      return await this.#mix.startLayer({ ...old, soundId }, REPLACE_MS, old, true);
    });
  }

  /** Takes a layer out of the mix at once, and fades its sound. */
  remove(layer: string, fadeMs?: number): Promise<void> {
    return this.#enqueue(() => {
      validateValue("remove", "fadeMs", milliseconds.optional(), fadeMs);
      return this.#layers.stop([this.#layers.get(layer)], fadeMs);
    });
  }

  /**
   * Plays a saved station, a URL, a file, a folder or a playlist beside the layers, in place of any
   * other. It resolves once the sound has begun. A long recording begins where it was last left,
   * and a paused mix resumes.
   */
  async playMedia(source: string, options: MediaOptions = {}): Promise<void> {
    const oldError = this.#problems.latest;
    const { begun } = await this.#enqueue(() => {
      validateValue("playMedia", "source", mediaSource, source);
      const { access, index, positionMs, ...given } = options;
      const settings = validateValue("playMedia", "options", mediaSettings, given);
      const from = (index ?? positionMs) === undefined ? undefined : {
        index: validateValue("playMedia", "index", trackIndex, index ?? 0),
        positionMs: validateValue("playMedia", "positionMs", milliseconds, positionMs ?? 0),
      };
      return this.#mix.media.open({ ...settings, source, access, from });
    });
    if (!await begun) return;
    await this.#enqueue(async () => {
      this.#problems.forget(oldError);
      await this.#alarm.release();
    });
    await this.#mix.media.current?.queue?.chaptersRead();
  }

  /** Changes the volume, the speed or the order of the media. */
  async adjustMedia(settings: MediaSettings): Promise<void> {
    const checked = validateValue("adjustMedia", "settings", mediaSettings, settings);
    await this.settled();
    await this.#mix.media.adjust(checked);
  }

  /** Stops the media, if there is any. The layers play on. */
  stopMedia(): Promise<void> {
    return this.#enqueue(async () => {
      await this.#mix.media.stop();
      await this.#alarm.release();
    });
  }

  /** Goes on to the media's next chapter or track. */
  next(): Promise<void> {
    return this.#move((queue) => queue.next());
  }

  /** Goes back to the start of the chapter or track, or from near its start to the one before. */
  previous(): Promise<void> {
    return this.#move((queue) => queue.previous());
  }

  /** Moves within the media's current track. A station cannot seek. */
  seek(positionMs: number): Promise<void> {
    return this.#move((queue) =>
      queue.seek(validateValue("seek", "positionMs", milliseconds, positionMs))
    );
  }

  /** Stops all that the mix holds, and cancels the sleep timer and a ringing or snoozed alarm. */
  stopAll(fadeMs?: number): Promise<void> {
    return this.#enqueue(async () => {
      validateValue("stopAll", "fadeMs", milliseconds.optional(), fadeMs);
      await this.#mix.clear(fadeMs).finally(() => this.#alarm.end());
    });
  }

  /** Sets the engine's master volume, from 0 to 1. */
  setMasterVolume(volume: number, fadeMs: Timing = GLIDE_MS): Promise<void> {
    // The state follows the engine, and is announced from there.
    return this.#enqueue(() => {
      validateValue("setMasterVolume", "level", level, volume);
      return this.engine.set_volume("master", volume, fadeMs);
    }, false);
  }

  /** Pauses all that the mix holds. The sleep timer keeps running. */
  pause(): Promise<void> {
    return this.#enqueue(() => this.#mix.setPaused(true));
  }

  /** Resumes all that is paused. */
  resume(): Promise<void> {
    return this.#enqueue(() => this.#mix.setPaused(false));
  }

  /**
   * Tells the mixer that a layer has been paused or resumed through the engine.
   * @deprecated The mixer learns this from the engine's events.
   */
  notePaused(layer: string, paused: boolean): Promise<void> {
    return this.#enqueue(() => this.#mix.members.notePaused(this.#layers.get(layer), paused));
  }

  /** Moves the mix to another output device. Null follows the system's default. */
  setDevice(deviceId: string | null): Promise<void> {
    return this.#enqueue(() => this.engine.set_output_device(deviceId ?? "default"), false);
  }

  /**
   * Sets the sleep timer, which fades the mix over its last quarter (a minute at most) and then
   * stops it.
   */
  setTimer(durationMs: number): Promise<TimerState> {
    return this.#enqueue(() =>
      this.#mix.setTimer(validateValue("setTimer", "durationMs", timerLength, durationMs))
    );
  }

  /** Cancels the sleep timer. A mix that was fading returns to its volume. */
  cancelTimer(): Promise<void> {
    return this.#enqueue(() => {
      if (this.#mix.timer) this.#mix.around.log("The sleep timer is cancelled.");
      return this.#mix.dropTimer();
    });
  }

  /** Silences the alarm that is ringing, and rings it again after `durationMs`, or nine minutes. */
  snooze(durationMs: number = SNOOZE_MS): Promise<void> {
    return this.#enqueue(() =>
      this.#alarm.snooze(validateValue("snooze", "durationMs", snoozeLength, durationMs))
    );
  }

  /** Stops the alarm that is ringing or snoozed. Its schedule stays as it is. */
  dismissAlarm(): Promise<void> {
    return this.#enqueue(() => this.#alarm.dismiss());
  }

  /** @ignore */
  ring(call: AlarmCall, access?: Access): Promise<void> {
    return this.#enqueue(() => this.#alarm.ring(call, access));
  }

  /**
   * Crossfades to other layers, of which those that are already playing play on, as does the media.
   * Returns the ids of the sounds that could not be played, which the state's `error` explains.
   */
  load(layers: readonly LayerSettings[], fadeMs: number = CROSSFADE_MS): Promise<string[]> {
    return this.#load(() => ({ layers }), fadeMs);
  }

  /**
   * Loads a preset or a starter mix: by its id or its name, or as it is given. Its media, if it has
   * any, takes the place of the mix's, and may be limited by `access`.
   */
  loadPreset(
    preset: string | MixSettings,
    fadeMs: number = CROSSFADE_MS,
    access?: Access,
  ): Promise<string[]> {
    const find = (): MixSettings | Promise<Preset> =>
      typeof preset === "object" ? preset : this.presets.find(preset);
    return this.#load(find, fadeMs, access);
  }

  /** Saves the layers and the media as a new preset. */
  async savePreset(name: string): Promise<Preset> {
    // The file is written outside the job queue, so that a slow disk cannot delay a stop.
    const { layers, ...media } = await this.#enqueue(() => this.#mix.settings, false);
    const preset = await this.presets.save(name, layers, media);
    this.touch();
    return preset;
  }

  /**
   * Stops the mix at once, saves the media's place, and drops the timer, the alarm and the
   * announcements. The engine stays as it is.
   */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopFollowing();
    this.announcements.close();
    await this.#enqueue(() => (this.#alarm.close(), this.#mix.clear(0))).catch(() => {});
  }

  /** A counter that rises whenever the catalog, the presets, the stations or the schedules change. */
  get revision(): number {
    return this.#revision;
  }

  /**
   * Raises the revision and notifies the listeners, after a change to the catalog, the presets, the
   * stations or the schedules.
   */
  touch(): void {
    this.#revision++;
    this.#announce();
  }

  /** Shows a problem as the state's `error`. The problem is cleared when `over` resolves. */
  report(code: string, message: string, over?: Promise<unknown>): void {
    this.#problems.report(code, message, over);
  }

  get #layers(): Layers {
    return this.#mix.layers;
  }

  #enqueue<Result>(job: () => Result, changes = true): Promise<Awaited<Result>> {
    return this.#mix.enqueue(job, changes);
  }

  #announce(): void {
    for (const listener of [...this.#listeners]) safely(() => listener(this.state));
  }

  /** The next track may be a slow download, so the move itself does not hold up later calls. */
  async #move(action: (queue: Queue) => Promise<void>): Promise<void> {
    await this.settled();
    await this.#mix.media.move(action);
  }

  async #load(
    find: () => MixSettings | Promise<MixSettings>,
    fadeMs: number,
    access?: Access,
  ): Promise<string[]> {
    const { missing } = await this.#enqueue(async () => {
      const { layers, ...media } = await find();
      const wanted = validateValue("load", "layers", layerList, layers as LayerSettings[]);
      validateValue("load", "fadeMs", milliseconds, fadeMs);
      const loading = await this.#mix.loadSettings({ ...media, layers: wanted }, fadeMs, access);
      await this.#alarm.release();
      return loading;
    });
    return await missing;
  }
}
