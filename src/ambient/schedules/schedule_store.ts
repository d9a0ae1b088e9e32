import { join } from "node:path";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { validateFields } from "../../engine/validate.ts";
import { spokenLength } from "../../support/spoken_length.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { presetFinder, type PresetStore } from "../presets/preset_store.ts";
import type { Catalog } from "../sounds/catalog.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { withFields } from "../storage/fields.ts";
import type { Preset } from "../types.ts";
import { checkNoNewOverlap, makeRoom } from "./overlaps.ts";
import { dateOf, nextMoment, SCHEDULE_CHANGES, SCHEDULE_FIELDS } from "./schedule_times.ts";
import {
  copyOf,
  DEFAULT_FADE_MS,
  fadeOf,
  isHandled,
  storedOf,
  type StoredSchedule,
} from "./stored_schedule.ts";
import { timeOfDayMs } from "./time_of_day.ts";
import type { ScheduleChanges, ScheduleSettings } from "./types.ts";

/** A schedule that has just been written, and a sentence for each other thing that was done. */
export interface Saved {
  stored: StoredSchedule;
  notices: string[];
}

/** A schedule that is set again keeps none of these from before. */
const UNSET = Object.fromEntries(
  [...Object.keys(SCHEDULE_FIELDS), "copy", "skippedOn"].map((field) => [field, undefined]),
);

/** The wake-up schedules, in `schedules.json` beside the presets. */
export class ScheduleStore {
  #file: EntryFile<StoredSchedule> | undefined;

  constructor(
    readonly presets: PresetStore,
    readonly catalog: Catalog,
    readonly listener: FileListener,
  ) {}

  get file(): EntryFile<StoredSchedule> {
    return this.#file ??= new EntryFile(
      join(this.presets.folder, "schedules.json"),
      "schedules",
      storedOf,
      this.listener,
    );
  }

  async add(settings: ScheduleSettings): Promise<Saved> {
    const fields = await this.#fieldsOf(SCHEDULE_FIELDS, settings);
    let saved!: Saved;
    const added = this.file.parse(fields);
    await this.file.update((written, schedules) => {
      const { entries, replaced, notices } = makeRoom(added, written, schedules);
      if (replaced < 0 && entries.length >= LIMITS.schedules) {
        throw new MixerError(
          "conflict",
          `There can be ${LIMITS.schedules} schedules at most. Delete one first.`,
        );
      }
      const old = entries[replaced] ?? { id: crypto.randomUUID() };
      const { entry, ...fitted } = this.#fitted(withFields(old, { ...UNSET, ...fields }));
      saved = { stored: fitted.stored, notices: [...notices, ...fitted.notices] };
      return replaced < 0 ? [...entries, entry] : entries.with(replaced, entry);
    });
    return saved;
  }

  async update(id: string, changes: ScheduleChanges): Promise<Saved> {
    const fields = await this.#fieldsOf(SCHEDULE_CHANGES, changes);
    // A user who moves an alarm means it to ring, so a skip of its old time is dropped.
    return await this.#set(id, ({ time }) => ({
      ...fields,
      ...changes.time && timeOfDayMs(changes.time) !== timeOfDayMs(time) &&
        { skippedOn: undefined },
    }));
  }

  skip(id: string, skip: boolean): Promise<Saved> {
    return this.#set(id, (old) => {
      if (!skip) return { skippedOn: undefined };
      if (old.enabled) return { skippedOn: dateOf(nextMoment(Date.now(), old)) };
      throw new MixerError("conflict", `The ${old.time} wake-up is switched off.`);
    });
  }

  delete(id: string): Promise<void> {
    return this.file.update((written, schedules) => written.toSpliced(indexOf(id, schedules), 1));
  }

  /**
   * Claims one start of a schedule, under the file's lock. Returns false if another process has
   * claimed it, or the schedule has changed.
   */
  async claim(id: string, moment: number, preset: Preset | null): Promise<boolean> {
    let won = false;
    await this.file.update((written, schedules) =>
      written.map((entry, i) => {
        const schedule = schedules[i];
        if (
          schedule?.id !== id || !schedule.enabled || isHandled(moment, schedule.handledUntil)
        ) return entry;
        won = true;
        return withFields(entry, {
          handledUntil: new Date(moment).toISOString(),
          ...preset && { copy: copyOf(preset) },
        });
      })
    );
    return won;
  }

  /**
   * Updates the schedules' copies of a preset. A schedule that refers to it by name gets its id,
   * which survives a rename.
   */
  async refresh(preset: Preset): Promise<void> {
    const find = presetFinder(await this.presets.list());
    const usesIt = (schedule?: StoredSchedule | null): schedule is StoredSchedule =>
      schedule?.preset !== undefined && find(schedule.preset)?.id === preset.id;
    if (!(await this.file.list()).some(usesIt)) return;
    await this.file.update((written, schedules) =>
      schedules.map((schedule, i) =>
        usesIt(schedule)
          ? withFields(written[i], { id: schedule.id, preset: preset.id, copy: copyOf(preset) })
          : written[i]
      )
    );
  }

  /**
   * Converts settings to the fields to store, in which undefined removes one. They are marked as
   * handled up to now, so an earlier time today is not missed.
   */
  async #fieldsOf(
    shape: typeof SCHEDULE_FIELDS | typeof SCHEDULE_CHANGES,
    unchecked: ScheduleChanges,
  ): Promise<object> {
    const settings = validateFields("schedule", shape, { ...unchecked });
    if (settings.preset && settings.sound) {
      throw failure("invalid_params", "schedule: give a preset or a sound, but not both.");
    }
    const preset = settings.preset ? await this.presets.find(settings.preset) : null;
    if (settings.sound) await this.catalog.find(settings.sound);
    const given = Object.entries(settings).filter(([, value]) => value !== undefined).map((
      [name, value],
    ) => [name, value ?? undefined]);
    return {
      ...Object.fromEntries(given),
      ...(settings.sound || settings.preset === null) && { preset: undefined, copy: undefined },
      ...preset && { preset: preset.id, copy: copyOf(preset), sound: undefined },
      handledUntil: new Date(Date.now()).toISOString(),
    };
  }

  async #set(id: string, fieldsFor: (old: StoredSchedule) => object): Promise<Saved> {
    let saved!: Saved;
    await this.file.update((written, schedules) => {
      const index = indexOf(id, schedules), old = schedules[index]!;
      const { entry, ...fitted } = this.#fitted(
        withFields(written[index], { id, ...fieldsFor(old) }),
        old,
      );
      checkNoNewOverlap(old, fitted.stored, schedules.toSpliced(index, 1));
      saved = fitted;
      return written.with(index, entry);
    });
    return saved;
  }

  /** Parses an entry, and shortens a fade that has just been made to outlast its duration. */
  #fitted(entry: object, old?: StoredSchedule): Saved & { entry: object } {
    const stored = this.file.parse(entry), fadeMs = fadeOf(stored);
    const unchanged = old && old.fadeMs === stored.fadeMs && old.durationMs === stored.durationMs;
    if (unchanged || fadeMs === (stored.fadeMs ?? DEFAULT_FADE_MS)) {
      return { entry, stored, notices: [] };
    }
    const notice = `The fade is shortened to ${spokenLength(fadeMs)}, as the alarm stops after ${
      spokenLength(stored.durationMs!)
    }.`;
    // The default is not written down, so that it returns if the duration grows.
    if (stored.fadeMs !== undefined) entry = withFields(entry, { fadeMs });
    return { entry, stored: this.file.parse(entry), notices: [notice] };
  }
}

function indexOf(id: string, schedules: (StoredSchedule | null)[]): number {
  const index = schedules.findIndex((schedule) => schedule?.id === id);
  if (index < 0) throw new MixerError("unknown", `There is no schedule ${quote(id)}.`);
  return index;
}
