import type { LayerSettings, MediaSettings } from "../types.ts";

/** A day of the week. */
export type Weekday = "mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun";

/** When and how an alarm rings. It needs a preset, a sound or media. */
export interface ScheduleSettings {
  /** A preset or a starter mix, by its id or its name. It is stored by its id. */
  preset?: string | null | undefined;
  /** The id of one sound, in place of a preset. */
  sound?: string | null | undefined;
  /** A path, a URL or a saved station's name. The preset or sound then plays only if this cannot. */
  media?: string | null | undefined;
  /** The master volume that the alarm sets, above 0 and up to 1. */
  volume?: number | null | undefined;
  /** The time of day in this machine's zone, such as `"06:45"` or `"06:45:30"`. */
  time: string;
  /** The days on which the preset starts. The default is every day. */
  days?: Weekday[] | null | undefined;
  /**
   * How long the alarm takes to fade in. The default is 30 seconds. A fade that would outlast
   * `durationMs` is shortened to half of it.
   */
  fadeMs?: number | null | undefined;
  /** How long the preset plays before the sleep timer stops it. By default it plays on. */
  durationMs?: number | null | undefined;
  /** False keeps the schedule, but does not start it. The default is true. */
  enabled?: boolean | undefined;
}

/** What to change about a schedule. Whatever is left out stays as it is. */
export type ScheduleChanges = {
  [Name in keyof ScheduleSettings]?: ScheduleSettings[Name] | undefined;
};

/** A wake-up schedule that has been saved. */
export interface Schedule extends ScheduleSettings {
  /** The schedule's id, which never changes. */
  id: string;
  /** The name of what the schedule wakes to, which is untrusted text. */
  name: string;
  /** The preset's id, or an empty string if the schedule has no preset. */
  preset: string;
  /** The days on which the preset starts. */
  days: Weekday[];
  /** Whether the schedule is switched on. */
  enabled: boolean;
  /** When the schedule next starts, in ISO 8601. Null while it is switched off. */
  nextAt: string | null;
  /** What the machine's clock will show at `nextAt`, such as `"2027-03-28T06:45:00"`. */
  nextLocal: string | null;
  /** The start that will be skipped, in ISO 8601. `nextAt` is then the one after it. */
  skippedAt?: string;
  /** The date of that start on the machine's calendar, such as `"2027-03-28"`. */
  skippedOn?: string;
  /** The zone that `time` is in, such as `"Europe/Oslo"`. */
  timeZone: string;
  /** The preset's name, or else that of the sound or the media. It is untrusted text. */
  presetName: string;
  /** Present if the preset has been deleted. Its sounds are still played, as they last were. */
  presetMissing?: true;
  /**
   * What else `add` or `update` did, to tell the user: it shortened the fade, or another schedule
   * gave way.
   */
  notice?: string;
}

/**
 * One start of a schedule, with all that is needed to ring it again after a snooze or a restart.
 * @ignore
 */
export interface AlarmCall {
  /** The id of the schedule. */
  scheduleId: string;
  /** The schedule's time of day. */
  time: string;
  /** What it wakes to, for showing to people. */
  name: string;
  /** When the fade begins, in milliseconds since 1970. */
  startsAt: number;
  /** How long the fade takes. */
  fadeMs: number;
  /** When the sleep timer stops it, counted from `startsAt`. */
  durationMs?: number | undefined;
  /** The master volume to set. */
  volume?: number | undefined;
  /** The media to wake to. */
  media?: string | undefined;
  /** How the media plays, if it is a preset's. */
  mediaSettings?: MediaSettings | undefined;
  /** The layers to wake to, or to fall back on if the media fails. There may be none. */
  layers: LayerSettings[];
  /** Whether the layers play beside the media, as when a preset holds both. */
  together?: boolean | undefined;
}
