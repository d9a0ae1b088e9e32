import { z } from "npm:zod@^4.6.7";
import { failure } from "../../api/error.ts";
import { validateFields } from "../../engine/validate.ts";
import { storedLayers } from "../checks.ts";
import { presetOf } from "../presets/preset_store.ts";
import { type Doubt, fieldsOf, optionalField } from "../storage/fields.ts";
import { flagOf, millisecondsOf, numberOf, stringOf } from "../storage/lenient.ts";
import type { Preset } from "../types.ts";
import { SCHEDULE_FIELDS, type Times } from "./schedule_times.ts";
import { parseTimeOfDay } from "./time_of_day.ts";
import { parseDays, WEEKDAYS } from "./weekdays.ts";

const FIELDS = ["id", ...Object.keys(SCHEDULE_FIELDS), "skippedOn", "handledUntil", "copy"];
const DATE = z.iso.date({ error: 'a date such as "2027-03-28"' });
export const DEFAULT_FADE_MS = 30_000;

type PresetCopy = Pick<Preset, "name" | "layers" | "media" | "mediaSettings">;

/** A schedule as it is stored in `schedules.json`. */
export interface StoredSchedule extends Times {
  id: string;
  preset?: string;
  sound?: string;
  media?: string;
  volume?: number;
  fadeMs?: number;
  durationMs?: number;
  enabled: boolean;
  /** The local date of a start to skip. A date stays right when the time zone changes. */
  skippedOn?: string;
  /**
   * The time up to which some process has handled this schedule's starts, or NaN if that is
   * unknown.
   */
  handledUntil: number;
  /** The last known copy of the preset, which plays if the preset is deleted. */
  copy: PresetCopy | null;
}

export function copyOf({ name, layers, media, mediaSettings }: Preset): PresetCopy {
  return {
    name,
    layers: storedLayers.parse(layers),
    ...media && { media, ...mediaSettings && { mediaSettings } },
  };
}

function readCopy(written: unknown): PresetCopy | null {
  try {
    return written ? copyOf(presetOf(written, () => {})) : null;
  } catch {
    return null;
  }
}

/** Parses an entry of the file, or throws the reason that it cannot. */
export function storedOf(entry: unknown, doubt: Doubt): StoredSchedule {
  const written = fieldsOf(entry, FIELDS, doubt);
  const { preset, time, days, fadeMs, durationMs, enabled } = validateFields(
    "schedule",
    SCHEDULE_FIELDS,
    {
      preset: stringOf(written.preset) || undefined,
      time: typeof written.time === "string" && parseTimeOfDay(written.time) || written.time,
      days: written.days && (parseDays(String(written.days)) ?? written.days),
      fadeMs: millisecondsOf(written.fadeMs),
      durationMs: millisecondsOf(written.durationMs),
      enabled: flagOf(written.enabled) ?? written.enabled,
    },
  );
  // A slip in one of these must not keep the alarm from ringing.
  const sound = optionalField("sound", SCHEDULE_FIELDS.sound, stringOf(written.sound), doubt);
  const media = optionalField("media", SCHEDULE_FIELDS.media, stringOf(written.media), doubt);
  const volume = optionalField("volume", SCHEDULE_FIELDS.volume, numberOf(written.volume), doubt);
  const skippedOn = optionalField("skippedOn", DATE, written.skippedOn, doubt);
  const what = preset ?? sound ?? media;
  if (!what) {
    throw failure("invalid_params", "schedule: it needs a preset, a sound or media to wake to.");
  }
  if (preset && sound) doubt('"sound" gives way to "preset".');
  return {
    id: String(written.id ?? `${written.time} ${what} ${days ?? "daily"}`),
    ...preset ? { preset } : sound && { sound },
    ...media && { media },
    ...volume && { volume },
    time,
    days: WEEKDAYS.filter((day) => days?.includes(day) ?? true),
    ...typeof fadeMs === "number" && { fadeMs },
    ...durationMs && { durationMs },
    enabled: enabled ?? true,
    ...skippedOn && { skippedOn },
    handledUntil: Date.parse(String(written.handledUntil)),
    copy: preset ? readCopy(written.copy) : null,
  };
}

/**
 * Gives the length of a schedule's fade. One that would outlast the alarm takes half of its
 * duration, so that the alarm is heard at its full volume.
 */
export function fadeOf(
  { fadeMs = DEFAULT_FADE_MS, durationMs = Infinity }: StoredSchedule,
): number {
  return fadeMs > durationMs ? Math.floor(durationMs / 2) : fadeMs;
}

/**
 * Tells whether a start has been handled. A `handledUntil` more than a day ahead came from a wrong
 * clock, and is ignored.
 */
export function isHandled(moment: number, handledUntil: number): boolean {
  return moment <= handledUntil && handledUntil < Date.now() + 86_400_000;
}
