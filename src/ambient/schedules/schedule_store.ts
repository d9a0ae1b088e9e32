import { join } from "node:path";
import { LIMITS } from "../../api/limits.ts";
import { validateFields } from "../../engine/validate.ts";
import { quote } from "../../support/text.ts";
import { layerList } from "../checks.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { MixerError } from "../error.ts";
import { isObject } from "../storage/json_text.ts";
import { flagOf, layersOf, numberOf, stringOf } from "../storage/lenient.ts";
import type { PresetStore } from "../presets/preset_store.ts";
import { momentsAround, SCHEDULE_CHANGES, SCHEDULE_FIELDS, type Times } from "./schedule_times.ts";
import type { LayerSettings, Preset } from "../types.ts";
import type { Schedule, ScheduleChanges, ScheduleSettings } from "./types.ts";
import { parseDays, WEEKDAYS } from "./weekdays.ts";

/** A schedule as it is stored in `schedules.json`. */
export interface StoredSchedule extends Times {
  id: string;
  preset: string;
  fadeMs?: number;
  durationMs?: number;
  enabled: boolean;
  /**
   * The time up to which some process has handled this schedule's starts, or NaN if that is
   * unknown.
   */
  handledUntil: number;
  /** The last known copy of the preset, which plays if the preset is deleted. */
  copy: { name: string; layers: LayerSettings[] } | null;
}

function storedOf(written: unknown): StoredSchedule {
  if (!isObject(written)) throw new Error(`it must be an object, but it is ${quote(written)}.`);
  const { preset, time, days, fadeMs, durationMs, enabled } = validateFields("", SCHEDULE_FIELDS, {
    preset: stringOf(written.preset),
    time: written.time,
    days: written.days && (parseDays(String(written.days)) ?? written.days),
    fadeMs: numberOf(written.fadeMs),
    durationMs: numberOf(written.durationMs),
    enabled: flagOf(written.enabled) ?? written.enabled,
  });
  const layers = layerList.safeParse(layersOf(Object(written.copy).layers)).data;
  return {
    id: String(written.id ?? `${time} ${preset} ${days ?? "daily"}`),
    preset,
    time: time.replace(/^\d:/, "0$&"),
    days: days ?? [...WEEKDAYS],
    ...typeof fadeMs === "number" && { fadeMs },
    ...durationMs && { durationMs },
    enabled: enabled ?? true,
    handledUntil: Date.parse(String(written.handledUntil)),
    copy: layers ? { name: String(Object(written.copy).name), layers } : null,
  };
}

const copyOf = ({ name, layers }: Preset): StoredSchedule["copy"] => ({
  name,
  layers: layerList.parse(layers),
});

/** The wake-up schedules, in `schedules.json` beside the presets. */
export class ScheduleStore {
  #file: EntryFile<StoredSchedule> | undefined;

  constructor(readonly presets: PresetStore, readonly listener: FileListener) {}

  get file(): EntryFile<StoredSchedule> {
    return this.#file ??= new EntryFile(
      join(this.presets.folder, "schedules.json"),
      "schedules",
      storedOf,
      this.listener,
    );
  }

  async describe({ handledUntil: _, copy, ...schedule }: StoredSchedule): Promise<Schedule> {
    const preset = await this.presets.find(schedule.preset).catch(() => null), now = Date.now();
    return {
      ...schedule,
      nextAt: schedule.enabled
        ? new Date(momentsAround(now, schedule).find((at) => at > now)!).toISOString()
        : null,
      timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
      presetName: (preset ?? copy)?.name ?? schedule.preset,
      ...!preset && { presetMissing: true },
    };
  }

  async add(settings: ScheduleSettings): Promise<StoredSchedule> {
    const fields = await this.#fieldsOf(SCHEDULE_FIELDS, settings);
    const entry = { id: crypto.randomUUID(), ...fields };
    await this.file.update((written) => {
      if (written.length < LIMITS.schedules) return [...written, entry];
      throw new MixerError(
        "conflict",
        `There can be ${LIMITS.schedules} schedules at most. Delete one first.`,
      );
    });
    return storedOf(entry);
  }

  async update(id: string, changes: ScheduleChanges): Promise<StoredSchedule> {
    const fields = await this.#fieldsOf(SCHEDULE_CHANGES, changes);
    let entry: object;
    await this.#change(
      id,
      (written, index) => written.with(index, entry = { ...Object(written[index]), id, ...fields }),
    );
    return storedOf(entry!);
  }

  delete(id: string): Promise<void> {
    return this.#change(id, (written, index) => written.toSpliced(index, 1));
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
        return {
          ...Object(entry),
          handledUntil: new Date(moment).toISOString(),
          ...preset && { copy: copyOf(preset) },
        };
      })
    );
    return won;
  }

  /**
   * Updates the schedules' copies of a preset. A schedule that refers to it by name gets its id,
   * which survives a rename.
   */
  async refresh(preset: Preset): Promise<void> {
    const names = new Set<string>();
    for (const { preset: name } of await this.file.list()) {
      if ((await this.presets.find(name).catch(() => null))?.id === preset.id) names.add(name);
    }
    if (names.size === 0) return;
    await this.file.update((written, schedules) =>
      written.map((entry, i) =>
        names.has(schedules[i]?.preset ?? "")
          ? { id: schedules[i]!.id, ...Object(entry), preset: preset.id, copy: copyOf(preset) }
          : entry
      )
    );
  }

  /**
   * Converts settings to the fields to store. They are marked as handled up to now, so an earlier
   * time today is not missed.
   */
  async #fieldsOf(
    shape: typeof SCHEDULE_FIELDS | typeof SCHEDULE_CHANGES,
    unchecked: ScheduleChanges,
  ): Promise<object> {
    const settings = validateFields("schedule", shape, { ...unchecked });
    const preset = settings.preset === undefined ? null : await this.presets.find(settings.preset);
    const given = Object.entries(settings).filter(([, value]) => value !== undefined).map((
      [name, value],
    ) => [name, value ?? undefined]);
    return {
      ...Object.fromEntries(given),
      ...preset && { preset: preset.id, copy: copyOf(preset) },
      handledUntil: new Date(Date.now()).toISOString(),
    };
  }

  #change(id: string, change: (written: unknown[], index: number) => unknown[]): Promise<void> {
    return this.file.update((written, schedules) => {
      const index = schedules.findIndex((schedule) => schedule?.id === id);
      if (index < 0) throw new MixerError("unknown", `There is no schedule ${quote(id)}.`);
      return change(written, index);
    });
  }
}

/**
 * Tells whether a start has been handled. A `handledUntil` more than a day ahead came from a wrong
 * clock, and is ignored.
 */
export function isHandled(moment: number, handledUntil: number): boolean {
  return moment <= handledUntil && handledUntil < Date.now() + 86_400_000;
}
