import type { SoundInfo } from "../api/sources.ts";

/** One sound of a mix, as it is stored. */
export interface LayerSettings {
  /** An id from the catalog. */
  soundId: string;
  /** From 0 to 1. */
  volume: number;
  /** How far its level drifts, up to 1. Absent if it does not. */
  swell?: number;
  /** From -1, which is darker, to 1, which is brighter. Absent if the sound is left as it is. */
  tone?: number;
}

/** One sound of the mix that is playing. */
export interface Layer extends LayerSettings {
  /** The engine's id for it. */
  playbackId: string;
  /** Present only while it is paused. */
  paused?: true;
}

/** How to start or change a layer. */
export interface LayerOptions {
  /** From 0 to 1. A new layer's default is 0.5. */
  volume?: number;
  /** From 0 to 1. A new layer's default is 0. */
  swell?: number;
  /** From -1, which is darker, to 1, which is brighter. A new layer's default is 0. */
  tone?: number;
  /** How long it takes to reach its volume. */
  fadeMs?: number;
}

/** A mix with a name. */
export interface Preset {
  /** It never changes. */
  id: string;
  /** Untrusted text. */
  name: string;
  /** Its sounds, whether or not they are still in the catalog. */
  layers: LayerSettings[];
  /** In ISO 8601. Older files may lack it. */
  createdAt?: string;
}

/** What to change about a preset. Whatever is left out stays as it is. */
export interface PresetChanges {
  /** Its new name. */
  name?: string;
  /** Its new sounds. */
  layers?: LayerSettings[];
}

/** A day of the week. */
export type Weekday = "mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun";

/** When and how a preset starts by itself. */
export interface ScheduleSettings {
  /** A preset or a starter mix, by its id or its name. It is stored by its id. */
  preset: string;
  /** The time of day in this machine's zone, such as `"06:45"` or `"06:45:30"`. */
  time: string;
  /** The days on which it starts. The default is every day. */
  days?: Weekday[] | null;
  /** How long it takes to fade in. The default is 30 seconds. */
  fadeMs?: number | null;
  /** How long it plays before the sleep timer stops it. By default it plays on. */
  durationMs?: number | null;
  /** False keeps the schedule, but does not start it. The default is true. */
  enabled?: boolean;
}

/** A wake-up schedule that has been saved. */
export interface Schedule extends ScheduleSettings {
  /** It never changes. */
  id: string;
  /** The days on which it starts. */
  days: Weekday[];
  /** Whether it is switched on. */
  enabled: boolean;
  /** When it next starts, in ISO 8601. Null while it is switched off. */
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
  /** In ISO 8601. */
  endsAt: string;
  /** The same moment in milliseconds since 1970, as Stillpoint gives it. */
  endTime: number;
  /** By the wall clock. */
  remainingMs: number;
}

/** Everything about a mixer that can change. */
export interface MixerState {
  /** The oldest first. */
  layers: Layer[];
  /** `"default"` follows the system. */
  deviceId: string;
  /** From 0 to 1. */
  masterVolume: number;
  /** Null if none is set. */
  timer: TimerState | null;
  /** What keeps the mix from being heard, or else the last thing that went wrong, until it is over. */
  error: { code: string; message: string } | null;
  /** Present only while every layer is paused. */
  paused?: true;
}

/** A set of recordings that can be downloaded. */
export interface PackInfo {
  /** What its sounds' ids begin with. */
  id: string;
  /** For people. */
  name: string;
  /** The size of the download. */
  bytes: number;
  /** Whether all of it is here. */
  installed: boolean;
  /** How much has come, while it is being downloaded. */
  receivedBytes: number | null;
  /** A page that links to each original and its licence. */
  creditsUrl: string;
  /** Each has its `credit`. */
  sounds: SoundInfo[];
}
