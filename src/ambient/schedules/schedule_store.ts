import { join } from "node:path";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { validateFields } from "../../engine/validate.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { presetFinder, type PresetStore } from "../presets/preset_store.ts";
import type { Catalog } from "../sounds/catalog.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { withFields } from "../storage/fields.ts";
import type { Preset } from "../types.ts";
import { dateOf, nextMoment, SCHEDULE_CHANGES, SCHEDULE_FIELDS } from "./schedule_times.ts";
import { copyOf, isHandled, storedOf, type StoredSchedule } from "./stored_schedule.ts";
import type { ScheduleChanges, ScheduleSettings } from "./types.ts";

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

  async add(settings: ScheduleSettings): Promise<StoredSchedule> {
    const fields = await this.#fieldsOf(SCHEDULE_FIELDS, settings);
    const entry = withFields({ id: crypto.randomUUID() }, fields), stored = this.file.parse(entry);
    await this.file.update((written) => {
      if (written.length < LIMITS.schedules) return [...written, entry];
      throw new MixerError(
        "conflict",
        `There can be ${LIMITS.schedules} schedules at most. Delete one first.`,
      );
    });
    return stored;
  }

  async update(id: string, changes: ScheduleChanges): Promise<StoredSchedule> {
    const fields = await this.#fieldsOf(SCHEDULE_CHANGES, changes);
    return await this.#set(id, () => fields);
  }

  skip(id: string, skip: boolean): Promise<StoredSchedule> {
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

  async #set(id: string, fieldsFor: (old: StoredSchedule) => object): Promise<StoredSchedule> {
    let stored!: StoredSchedule;
    await this.file.update((written, schedules) => {
      const index = indexOf(id, schedules);
      const entry = withFields(written[index], { id, ...fieldsFor(schedules[index]!) });
      stored = this.file.parse(entry);
      return written.with(index, entry);
    });
    return stored;
  }
}

function indexOf(id: string, schedules: (StoredSchedule | null)[]): number {
  const index = schedules.findIndex((schedule) => schedule?.id === id);
  if (index < 0) throw new MixerError("unknown", `There is no schedule ${quote(id)}.`);
  return index;
}
