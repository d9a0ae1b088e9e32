import type { SoundInfo } from "../api/sources.ts";
import type { Chapter } from "../sources/decode/chapters/chapter.ts";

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
  /** The media that plays beside the layers: a path, a URL or a saved station's name. */
  media?: string | undefined;
  /** How the media plays. */
  mediaSettings?: MediaSettings | undefined;
  /** When the preset was saved, in ISO 8601. Older files may lack it. */
  createdAt?: string;
}

/** What to change about a preset. Whatever is left out stays as it is. */
export interface PresetChanges {
  /** The preset's new name. */
  name?: string | undefined;
  /** The preset's new layers. */
  layers?: LayerSettings[] | undefined;
  /** The preset's new media. Null takes it out. */
  media?: string | null | undefined;
  /** How the preset's media plays. */
  mediaSettings?: MediaSettings | undefined;
}

/** How a mix's media plays. */
export interface MediaSettings {
  /** The volume, from 0 to 1. Default 1. */
  volume?: number | undefined;
  /** The speed with the pitch kept, from 0.25 to 4. Default 1. */
  speed?: number | undefined;
  /** Whether the tracks come in a random order. Default false. */
  shuffle?: boolean | undefined;
}

/** The sounds of a mix, as a preset holds them. */
export interface MixSettings {
  /** The layers. */
  layers: readonly LayerSettings[];
  /** The media that plays beside the layers: a path, a URL or a saved station's name. */
  media?: string | undefined;
  /** How the media plays. */
  mediaSettings?: MediaSettings | undefined;
}

/** The station, file, folder or playlist that a mix plays beside its layers. */
export interface MediaState {
  /** The path, the URL or the saved station's name. */
  source: string;
  /** The station's or the track's own name, which is untrusted text. */
  name: string;
  /** What a station says is playing, or else the name. It is untrusted text. */
  title: string;
  /** The index of the current track, from 0. */
  index: number;
  /** The number of tracks. */
  count: number;
  /** The position within the track. It moves on with no change being announced. */
  positionMs: number;
  /** The track's length, or null if it is unknown or endless. */
  durationMs: number | null;
  /** The track's chapters in order, or none. */
  chapters: Chapter[];
  /** The volume, from 0 to 1. */
  volume: number;
  /** The speed, with the pitch kept. */
  speed: number;
  /** Whether the tracks come in a random order. */
  shuffle: boolean;
  /** Present only while the media is paused. */
  paused?: true;
  /** Present only while the media is connecting, or waiting for data. */
  waiting?: true;
}

/** A sound that was started on the engine directly, and that a `wholeEngine` mixer has taken in. */
export interface OtherSound {
  /** The id of the playback in the engine. */
  playbackId: string;
  /** The sound's name, which is untrusted text. */
  title: string;
  /** The playback's volume, from 0 to 1. */
  volume: number;
  /** Present only while the sound is paused. */
  paused?: true;
}

/** A wake-up that is ringing or snoozed. */
export interface AlarmState {
  /** The id of the schedule that it came from. */
  scheduleId: string;
  /** The schedule's time of day. */
  time: string;
  /** What it wakes to, which is untrusted text. */
  name: string;
  /** When it rings again, in ISO 8601. Null while it is ringing. */
  snoozedUntil: string | null;
}

/** An announcement that is waiting for its time. */
export interface Announcement {
  /** The id by which it can be cancelled. */
  id: string;
  /** The text, or its first 200 characters. It is untrusted text. */
  text: string;
  /** When it will be spoken, in ISO 8601. */
  dueAt: string;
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
  /** The station, file, folder or playlist that plays beside the layers, or null. */
  media: MediaState | null;
  /** The sounds that were started on the engine directly. Only a `wholeEngine` mixer has any. */
  others: OtherSound[];
  /** The wake-up that is ringing or snoozed, or null. */
  alarm: AlarmState | null;
  /** The announcements that wait for their time, with the soonest first. */
  announcements: Announcement[];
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
  /** Present only while all that the mix holds is paused. */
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
