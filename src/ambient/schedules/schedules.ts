import { messageOf } from "../../api/error.ts";
import type { Access } from "../../queue/access.ts";
import { quote } from "../../support/text.ts";
import type { FileListener } from "../storage/entry_file.ts";
import { presetFinder, type PresetStore } from "../presets/preset_store.ts";
import type { Catalog } from "../sounds/catalog.ts";
import { describe, type Lookup } from "./describe.ts";
import { type Saved, ScheduleStore } from "./schedule_store.ts";
import { dateOf, momentsAround } from "./schedule_times.ts";
import { fadeOf, isHandled, type StoredSchedule } from "./stored_schedule.ts";
import type { Preset } from "../types.ts";
import type { AlarmCall, Schedule, ScheduleChanges, ScheduleSettings } from "./types.ts";

/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 1000;
/**
 * After a sleep or a shutdown, a schedule starts at most this late. A later start would only
 * startle.
 */
const GRACE_MS = 15 * 60_000;
const ON_TIME_MS = 5000;
const HALF_DAY_MS = 12 * 3_600_000;
/** A sound that rings alone has this volume, as no other layer shares the mix with it. */
const SOUND_VOLUME = 0.8;

/** The options of {@linkcode Schedules.run}. */
export interface WatchOptions {
  /** Aborting this signal stops the schedules from starting. */
  signal?: AbortSignal | undefined;
  /** Whether waiting for schedules keeps the process running. The default is true. */
  keepAlive?: boolean | undefined;
  /** How long to leave a schedule to another process that shares the file. The default is 0. */
  yieldMs?: number | undefined;
  /** The files and URLs that a schedule's media may name. The default is any. */
  access?: Access | undefined;
}

/** The part of a mixer that schedules drive. */
interface ScheduledMixer {
  readonly presets: PresetStore;
  readonly catalog: Catalog;
  ring(call: AlarmCall, access: Access | undefined): Promise<void>;
  touch(): void;
}

/** Rings alarms at set times of day. Get an instance from a mixer's `schedules`. */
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
  #checkedAt = -Infinity;

  /** @ignore */
  constructor(mixer: ScheduledMixer, listener: FileListener) {
    this.#mixer = mixer;
    this.#store = new ScheduleStore(mixer.presets, mixer.catalog, listener);
    this.#warn = listener.warn;
  }

  /** Lists the schedules, oldest first. */
  async list(): Promise<Schedule[]> {
    const schedules = await this.#store.file.list(), lookup = await this.#lookup(schedules);
    return schedules.map((stored) => describe(stored, lookup));
  }

  /**
   * Saves a schedule, which takes its days from any other at the same time, and so replaces one that
   * has the same days. It starts only while {@linkcode Schedules.run} or a server is running.
   */
  async add(settings: ScheduleSettings): Promise<Schedule> {
    return this.#changed(await this.#store.add(settings));
  }

  /** Changes the settings that are given. Null puts one back to its default. */
  async update(id: string, changes: ScheduleChanges): Promise<Schedule> {
    return this.#changed(await this.#store.update(id, changes));
  }

  /** Skips a schedule's next start only. With `skip` false, that start is back on. */
  async skip(id: string, skip: boolean = true): Promise<Schedule> {
    return this.#changed(await this.#store.skip(id, skip));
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
  run({ signal, keepAlive = true, yieldMs = 0, access }: WatchOptions = {}): void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const tick = async (): Promise<void> => {
      if (signal?.aborted) return;
      await this.#check(Date.now() - yieldMs, access).catch((error) =>
        this.#warn(messageOf(error))
      );
      if (signal?.aborted) return;
      timer = setTimeout(tick, TICK_MS - Date.now() % TICK_MS);
      if (!keepAlive) Deno.unrefTimer(timer);
    };
    signal?.addEventListener("abort", () => clearTimeout(timer));
    void tick();
  }

  async #changed({ stored, notices }: Saved): Promise<Schedule> {
    this.#mixer.touch();
    return {
      ...describe(stored, await this.#lookup([stored])),
      ...notices.length > 0 && { notice: notices.join(" ") },
    };
  }

  /** Reads the presets and the sounds, if any of `schedules` needs them. */
  async #lookup(schedules: StoredSchedule[]): Promise<Lookup> {
    const { presets, catalog } = this.#mixer;
    const needsFile = schedules.some(({ preset }) => preset && !preset.startsWith("starter:"));
    const find = presetFinder(needsFile ? await presets.list().catch(() => []) : []);
    const sounds = schedules.some(({ sound }) => sound) ? (await catalog.list()).sounds : [];
    return {
      preset: (wanted) => wanted === undefined ? null : find(wanted),
      soundName: (id) => sounds.find((sound) => sound.id === id)?.name ?? id,
    };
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

  async #check(now: number, access: Access | undefined): Promise<void> {
    const version = this.#version();
    if (version !== this.#known.version) {
      // If the file has become unreadable, the schedules that were last read from it still start.
      this.#known.version = version;
      this.#known.schedules = await this.#store.file.list();
      this.#mixer.touch();
    }
    const checkedAt = this.#checkedAt;
    this.#checkedAt = now;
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
      const lookup = await this.#lookup([schedule]);
      const won = await this.#store.claim(id, moment, lookup.preset(schedule.preset))
        .catch(() => true);
      // A change of time zone can put a start that has just been dealt with into the past again.
      const isRepeat = moment < checkedAt - ON_TIME_MS && moment - handledUntil < HALF_DAY_MS;
      if (won && !isRepeat && dateOf(moment) !== schedule.skippedOn) {
        await this.#start(schedule, lookup, moment, access);
      }
    }
  }

  async #start(
    schedule: StoredSchedule,
    lookup: Lookup,
    moment: number,
    access: Access | undefined,
  ): Promise<void> {
    const { id, time, sound, media, volume, durationMs, copy } = schedule;
    const subject = `The ${time} wake-up mix`;
    const lateMs = Math.max(0, Date.now() - moment - ON_TIME_MS);
    if (lateMs > Math.min(GRACE_MS, durationMs ?? Infinity)) {
      return this.#warn(
        `${subject} of ${
          dateOf(moment)
        } was missed: the machine was asleep, its clock was changed, or Sonal was not running.`,
      );
    }
    const preset = lookup.preset(schedule.preset), mix = preset ?? copy;
    await this.#mixer.ring({
      scheduleId: id,
      time,
      name: describe(schedule, lookup).name,
      // A late start still fades in, so that it does not startle.
      startsAt: Date.now(),
      fadeMs: fadeOf(schedule),
      durationMs: durationMs && Math.max(1, durationMs - lateMs),
      volume,
      media,
      layers: sound ? [{ soundId: sound, volume: SOUND_VOLUME }] : mix?.layers ?? [],
      ...!media && mix?.media &&
        { media: mix.media, mediaSettings: mix.mediaSettings, together: true },
    }, access);
    if (copy && !preset && !media) {
      this.#warn(
        `${subject} plays ${quote(copy.name)} as it last was, since that preset has been deleted.`,
      );
    }
  }
}
