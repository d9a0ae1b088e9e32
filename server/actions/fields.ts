import { z } from "npm:zod@^4.6.7";
import { snoozeLength } from "../../src/ambient/alarm/alarm.ts";
import { announcementDelay } from "../../src/ambient/announcements/announcements.ts";
import {
  layerList,
  mediaSettings,
  mediaSource,
  mediaSpeed,
  presetName,
  timerLength,
  tone,
  trackIndex,
} from "../../src/ambient/checks.ts";
import { SCHEDULE_FIELDS } from "../../src/ambient/schedules/schedule_times.ts";
import { stationUrl } from "../../src/ambient/stations/station_store.ts";
import { between, level, milliseconds, text } from "../../src/api/schemas.ts";

/** The schema of each kind of parameter that the table of actions names. */
export const FIELDS = {
  text,
  flag: z.boolean({ error: "true or false" }),
  level,
  milliseconds,
  name: presetName,
  sound: text.describe('An id from list_sounds, or "binaural:200:6" for a 6 Hz beat on 200 Hz.'),
  layerVolume: level.describe("Default 0.5."),
  tone: tone.describe("Darker to brighter."),
  layers: layerList,
  presetChoice: text.describe("An id or a name from get_mix."),
  source: mediaSource.describe("An absolute path, a URL or a saved station's name."),
  mediaSpeed,
  mediaSettings,
  trackIndex,
  url: stationUrl,
  timerLength,
  timerMinutes: between(0, 10_080).describe("From now. 0 cancels the timer."),
  /** Stillpoint's `minutes` counts only without `durationMs`, so its handler checks it. */
  stillpointMinutes: z.unknown().meta({ type: "number", exclusiveMinimum: 0, maximum: 480 }),
  speech: z.string({ error: "a string" }),
  speechSpeed: between(0.5, 2),
  announcementDelay,
  snoozeLength,
  /** These take null, which puts a setting back to its default. */
  removableText: text.nullable(),
  removableSound: text.nullable().describe("An id from list_sounds."),
  removableSource: mediaSource.nullable(),
  timeOfDay: SCHEDULE_FIELDS.time.describe('Local, such as "06:45".'),
  days: SCHEDULE_FIELDS.days,
  alarmVolume: SCHEDULE_FIELDS.volume,
  alarmFade: SCHEDULE_FIELDS.fadeMs,
  alarmLength: SCHEDULE_FIELDS.durationMs,
};

export type FieldKind = keyof typeof FIELDS;

/** The checked values of parameters that are given by their kinds. */
export type ValuesOf<Params> = {
  -readonly [Name in keyof Params]: Params[Name] extends `${infer Kind extends FieldKind}?`
    ? z.output<(typeof FIELDS)[Kind]> | undefined
    : z.output<(typeof FIELDS)[Params[Name] & FieldKind]>;
};

export function schemasFor(params: Record<string, string> = {}): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(params).map(([name, kind]) => {
      const schema: z.ZodType = FIELDS[kind.replace("?", "") as FieldKind];
      return [name, kind.endsWith("?") ? schema.optional() : schema];
    }),
  );
}
