import { messageOf } from "../../api/error.ts";
import { quote } from "../../support/text.ts";
import type { FileListener } from "../storage/entry_file.ts";
import type { PresetStore } from "../presets/preset_store.ts";
import { isHandled, ScheduleStore, type StoredSchedule } from "./schedule_store.ts";
import { momentsAround } from "./schedule_times.ts";
import type { LayerSettings, MixerState, Preset } from "../types.ts";
import type { Schedule, ScheduleChanges, ScheduleSettings } from "./types.ts";

/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 1000;
/**
 * After a sleep or a shutdown, a schedule starts at most this late. A later start would only
 * startle.
 */
const GRACE_MS = 15 * 60_000;
const ON_TIME_MS = 5000;
const FADE_MS = 30_000;
/** This mix plays if none of a schedule's own sounds can. */
const LAST_RESORT = "starter:morning-woods";

/** The options of {@linkcode Schedules.run}. */
export interface WatchOptions {
  /** Aborting this signal stops the schedules from starting. */
  signal?: AbortSignal | undefined;
  /** Whether waiting for schedules keeps the process running. The default is true. */
  keepAlive?: boolean | undefined;
  /** How long to leave a schedule to another process that shares the file. The default is 0. */
  yieldMs?: number | undefined;
}

/** The part of a mixer that schedules drive. */
interface ScheduledMixer {
  readonly presets: PresetStore;
  readonly state: MixerState;
  load(layers: readonly LayerSettings[], fadeMs: number): Promise<unknown>;
  loadPreset(preset: string, fadeMs: number): Promise<unknown>;
  remove(layer: string, fadeMs: number): Promise<void>;
  setTimer(durationMs: number): Promise<unknown>;
  cancelTimer(): Promise<void>;
  touch(): void;
}

/** Starts presets at set times of day. Get an instance from a mixer's `schedules`. */
export class Schedules {
  readonly #mixer: ScheduledMixer;
  readonly #store: ScheduleStore;
  readonly #warn: (message: string) => void;
  /**
   * The latest start of each schedule that this process has handled, in case the file cannot be
   * written.
   */
  readonly #handled = new Map<string, number>();
  #known: { version: string; schedules: StoredSchedule[] } = { version: "", schedules: [] };

  /** @ignore */
  constructor(mixer: ScheduledMixer, listener: FileListener) {
    this.#mixer = mixer;
    this.#store = new ScheduleStore(mixer.presets, listener);
    this.#warn = listener.warn;
  }

  /** Lists the schedules, oldest first. */
  async list(): Promise<Schedule[]> {
    return Promise.all(
      (await this.#store.file.list()).map((stored) => this.#store.describe(stored)),
    );
  }

  /**
   * Saves a new schedule. It starts only while {@linkcode Schedules.run} or a server is running.
   */
  async add(settings: ScheduleSettings): Promise<Schedule> {
    return this.#changed(await this.#store.add(settings));
  }

  /** Changes the settings that are given. Null puts one back to its default. */
  async update(id: string, changes: ScheduleChanges): Promise<Schedule> {
    return this.#changed(await this.#store.update(id, changes));
  }

  /** Removes a schedule. */
  async delete(id: string): Promise<void> {
    await this.#store.delete(id);
    this.#mixer.touch();
  }

  /** @ignore */
  refresh(preset: Preset): Promise<void> {
    return this.#store.refresh(preset).catch((error) => this.#warn(messageOf(error)));
  }

  /** Starts each schedule at its time, until `signal` is aborted. */
  run({ signal, keepAlive = true, yieldMs = 0 }: WatchOptions = {}): void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const tick = async (): Promise<void> => {
      if (signal?.aborted) return;
      await this.#check(Date.now() - yieldMs).catch((error) => this.#warn(messageOf(error)));
      if (signal?.aborted) return;
      timer = setTimeout(tick, TICK_MS - Date.now() % TICK_MS);
      if (!keepAlive) Deno.unrefTimer(timer);
    };
    signal?.addEventListener("abort", () => clearTimeout(timer));
    void tick();
  }

  #changed(stored: StoredSchedule): Promise<Schedule> {
    this.#mixer.touch();
    return this.#store.describe(stored);
  }

  /**
   * Returns a string that changes whenever the schedules' file does, and is empty if there is no
   * file.
   */
  #version(): string {
    try {
      const { ino, size, mtime } = Deno.statSync(this.#store.file.path);
      return `${ino} ${size} ${mtime?.getTime()}`;
    } catch {
      return "";
    }
  }

  async #check(now: number): Promise<void> {
    const version = this.#version();
    if (version !== this.#known.version) {
      // If the file has become unreadable, the schedules that were last read from it still start.
      this.#known.version = version;
      this.#known.schedules = await this.#store.file.list();
      this.#mixer.touch();
    }
    for (const schedule of this.#known.schedules.filter(({ enabled }) => enabled)) {
      const { id, handledUntil } = schedule,
        moment = momentsAround(now, schedule).findLast((at) => at <= now)!;
      // A schedule that was written by hand has no `handledUntil`, so it counts from when it is
      // first seen.
      if (Number.isNaN(handledUntil) && !this.#handled.has(id)) {
        this.#handled.set(id, now - TICK_MS);
      }
      if (isHandled(moment, handledUntil) || isHandled(moment, this.#handled.get(id) ?? NaN)) {
        continue;
      }
      this.#handled.set(id, moment);
      const preset = await this.#mixer.presets.find(schedule.preset).catch(() => null);
      if (await this.#store.claim(id, moment, preset).catch(() => true)) {
        await this.#wake(schedule, preset, moment);
      }
    }
  }

  async #wake(
    { time, copy, fadeMs = FADE_MS, durationMs = Infinity }: StoredSchedule,
    preset: Preset | null,
    moment: number,
  ): Promise<void> {
    const mixer = this.#mixer,
      lateMs = Math.max(0, Date.now() - moment - ON_TIME_MS),
      name = `The ${time} wake-up mix`;
    if (lateMs > Math.min(GRACE_MS, durationMs)) {
      return this.#warn(
        `${name} of ${
          new Date(moment).toDateString()
        } was missed: the machine was asleep, or Sonal was not running.`,
      );
    }
    await mixer.cancelTimer();
    // Paused layers are removed first, since they would resume at once with no fade.
    for (const { playbackId, paused } of mixer.state.layers) {
      if (paused) await mixer.remove(playbackId, 0);
    }
    try {
      const layers = (preset ?? copy)?.layers ?? [];
      if (layers.length === 0) {
        throw new Error(preset ? "Its preset has no sounds." : "Its preset was not found.");
      }
      await mixer.load(layers, fadeMs);
      if (!preset) {
        this.#warn(
          `${name} plays ${quote(copy!.name)} as it last was, since that preset has been deleted.`,
        );
      }
    } catch (error) {
      await mixer.loadPreset(LAST_RESORT, fadeMs);
      this.#warn(
        `${name} could not be played, so a starter mix plays instead. ${messageOf(error)}`,
      );
    }
    if (mixer.state.masterVolume === 0) {
      this.#warn(`${name} cannot be heard, as the master volume is 0.`);
    }
    if (durationMs < Infinity) await mixer.setTimer(Math.max(1, durationMs - lateMs));
  }
}
