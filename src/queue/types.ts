import type { SonicError } from "../api/error.ts";
import type { PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Source } from "../api/sources.ts";
import type { SonicEngine } from "../engine/sonic_engine.ts";
import type { Chapter } from "../sources/decode/chapters/chapter.ts";
import type { Places } from "./places.ts";

export type { Chapter };

/** The part of an engine that a queue needs. */
export interface QueueEngine
  extends Pick<SonicEngine, "stop" | "seek" | "set_speed" | "get_playback_state" | "on"> {
  /** Starts a source, and gives its playback's id. */
  play(source: Source, options: PlayOptions, signal: AbortSignal): Promise<string>;
}

/** How a queue plays its tracks. */
export interface QueueSettings {
  /** The bus that the tracks play on, by which they can be paused or turned down together. */
  bus?: string | undefined;
  /** The balance, from -1 (left) to 1 (right). */
  pan?: number | undefined;
  /** The factor for both speed and pitch. */
  rate?: number | undefined;
  /** The factor for the speed, with the pitch kept. */
  speed?: number | undefined;
  /** The change of pitch in semitones, with the length kept. */
  pitch?: number | undefined;
  /** Whether the list repeats. */
  loop?: boolean | undefined;
  /** Where the loop of a single track begins. */
  loopStartMs?: number | undefined;
  /** Where the loop of a single track ends. */
  loopEndMs?: number | undefined;
  /** The track to begin with, counted from 0 in the unshuffled list. Shuffling puts it first. */
  startIndex?: number | undefined;
  /** How far into the first track to begin. */
  startMs?: number | undefined;
  /** How long to play in all. */
  durationMs?: number | undefined;
  /** The fade at the beginning of the first track. */
  fadeInMs?: number | undefined;
  /** The fade at the end of the last track, or at the end of `durationMs`. */
  fadeOutMs?: number | undefined;
  /** How long each track overlaps the next. */
  crossfadeMs?: number | undefined;
  /** Whether the tracks play in a random order. */
  shuffle?: boolean | undefined;
  /** Which of the files' loudness tags to apply. */
  replayGain?: "track" | "album" | undefined;
  /** Whether the tracks' chapters are read. Default true. */
  chapters?: boolean | undefined;
  /** Where places are recorded. A function is called only once there is a use for the store. */
  places?: Places | (() => Promise<Places>) | undefined;
  /** Whether to begin at the place in `places`, unless `startIndex` or `startMs` is given. */
  resume?: boolean | undefined;
  /**
   * The folder, playlist or URL that the tracks came from, or several with one on each line. The
   * list's place is kept under it. Without it, only long files are remembered.
   */
  source?: string | undefined;
}

/** What a queue tells its owner. */
export interface QueueListener {
  /** Called when a track cannot be played, or breaks off. */
  failed(error: SonicError): void;
  /** Called when a track becomes the current one. */
  began?(track: Queued): void;
  /** Called when the current track's station names what it is playing. */
  titled?(title: string): void;
  /** Called when the current track's chapters have been read, shortly after it began. */
  changed?(): void;
  /** Called the first time that the places cannot be read or written. The queue plays on. */
  warned?(message: string): void;
}

/** A track that the engine has been given. */
export interface Queued {
  /** The id of the track's playback. */
  id: string;
  /** The track's index in the order of playing. */
  index: number;
  /** The track's index in the unshuffled list. */
  listIndex: number;
  /** The playback's state at the moment it opened. */
  state: PlaybackState;
  /** The track's artist and title, or its file's name. It is untrusted text. */
  label: string;
  /** The latest title that the track's station sent. */
  title?: string;
  /** The track's chapters in order, or none. */
  chapters: Chapter[];
}

/** A point in a queue's list. */
export interface Position {
  /** The track. */
  track: Queued;
  /** The position in the track. */
  positionMs: number;
  /** Whether the position is on disk, so that `resume` would come back to it. */
  remembered: boolean;
}
