import type { SoundInfo } from "../api/sources.ts";

/** One sound of a mix, as it is stored. */
export interface LayerSettings {
  /** The sound's id in the catalog. */
  soundId: string;
  /** The layer's volume, from 0 to 1. */
  volume: number;
  /** How far the layer's level drifts, up to 1. Absent if the level is steady. */
  swell?: number | undefined;
  /** The layer's tone, from -1 (darker) to 1 (brighter). Absent if the sound is unfiltered. */
  tone?: number | undefined;
}

/** One sound of the mix that is playing. */
export interface Layer extends LayerSettings {
  /** The id of the layer's playback in the engine. */
  playbackId: string;
  /** Present only while the layer is paused. */
  paused?: true;
}

/** How to start or change a layer. */
export interface LayerOptions {
  /** The volume, from 0 to 1. A new layer's default is 0.5. */
  volume?: number | undefined;
  /** How far the level drifts, from 0 to 1. A new layer's default is 0. */
  swell?: number | undefined;
  /** The tone, from -1 (darker) to 1 (brighter). A new layer's default is 0. */
  tone?: number | undefined;
  /** How long the layer takes to reach its volume. */
  fadeMs?: number | undefined;
}

/** A mix with a name. */
export interface Preset {
  /** The preset's id, which never changes. */
  id: string;
  /** The preset's name, which is untrusted text. */
  name: string;
  /** The preset's layers, whether or not their sounds are still in the catalog. */
  layers: LayerSettings[];
  /** When the preset was saved, in ISO 8601. Older files may lack it. */
  createdAt?: string;
}

/** What to change about a preset. Whatever is left out stays as it is. */
export interface PresetChanges {
  /** The preset's new name. */
  name?: string | undefined;
  /** The preset's new layers. */
  layers?: LayerSettings[] | undefined;
}

/** A day of the week. */
export type Weekday = "mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun";

/** When and how a preset starts by itself. */
export interface ScheduleSettings {
  /** A preset or a starter mix, by its id or its name. It is stored by its id. */
  preset: string;
  /** The time of day in this machine's zone, such as `"06:45"` or `"06:45:30"`. */
  time: string;
  /** The days on which the preset starts. The default is every day. */
  days?: Weekday[] | null | undefined;
  /** How long the preset takes to fade in. The default is 30 seconds. */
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
  /** The days on which the preset starts. */
  days: Weekday[];
  /** Whether the schedule is switched on. */
  enabled: boolean;
  /** When the schedule next starts, in ISO 8601. Null while it is switched off. */
  nextAt: string | null;
  /** The zone that `time` is in, such as `"Europe/Oslo"`. */
  timeZone: string;
  /** The preset's name, which is untrusted text. */
  presetName: string;
  /** Present if the preset has been deleted. Its sounds are still played, as they last were. */
  presetMissing?: true;
}

/** A sleep timer that is running. */
export interface TimerState {
  /** When the timer ends, in ISO 8601. */
  endsAt: string;
  /** When the timer ends, in milliseconds since 1970, as Stillpoint gives it. */
  endTime: number;
  /** The time that is left, by the wall clock. */
  remainingMs: number;
}

/** Everything about a mixer that can change. */
export interface MixerState {
  /** The layers, with the oldest first. */
  layers: Layer[];
  /** The output device's id, or `"default"` to follow the system. */
  deviceId: string;
  /** The master volume, from 0 to 1. */
  masterVolume: number;
  /** The sleep timer, or null if none is set. */
  timer: TimerState | null;
  /**
   * The problem that keeps the mix from being heard, or else the latest error. Null once it is
   * over.
   */
  error: { code: string; message: string } | null;
  /** Present only while every layer is paused. */
  paused?: true;
}

/** A set of recordings that can be downloaded. */
export interface PackInfo {
  /** The pack's id, which is the prefix of its sounds' ids. */
  id: string;
  /** The pack's display name. */
  name: string;
  /** The size of the download. */
  bytes: number;
  /** Whether every file of the pack is installed. */
  installed: boolean;
  /** The bytes received so far, or null if the pack is not being downloaded. */
  receivedBytes: number | null;
  /** A page that links to each original and its licence. */
  creditsUrl: string;
  /** The pack's sounds, each with its `credit`. */
  sounds: SoundInfo[];
}
