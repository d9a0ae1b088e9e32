/** The range of speeds that keep the pitch. */
export const MIN_SPEED = 0.25, MAX_SPEED = 4;

/** What a player shows on the desktop. */
export interface NowPlaying {
  status: "Playing" | "Paused" | "Stopped";
  /** The current track, or null if there is none. */
  track: {
    /** Any text that changes when another track begins. */
    key: string;
    title: string;
    artist?: string | null | undefined;
    durationMs: number | null;
  } | null;
  positionMs: number;
  volume: number;
  /** The speed, or null if it cannot be changed. */
  speed: number | null;
  canPlay: boolean;
  canSeek: boolean;
  canGoNext: boolean;
  canGoPrevious: boolean;
}

/** A player as the desktop's media controls see it. */
export interface Controlled {
  read(): Promise<NowPlaying>;
  /** Calls `listener` whenever the player may have changed, until the result is called. */
  watch(listener: () => void): () => void;
  /** Resumes, or starts again after a stop. */
  play(): Promise<unknown>;
  pause(): Promise<unknown>;
  stop(): Promise<unknown>;
  next(): Promise<unknown>;
  previous(): Promise<unknown>;
  seek(positionMs: number): Promise<unknown>;
  setVolume(volume: number): Promise<unknown>;
  setSpeed(speed: number): Promise<unknown>;
  /** Plays a URI. A player without it refuses every URI. */
  open?(uri: string): Promise<unknown>;
  /** True if only the desktop can resume the player. It then stops if the bus dies in a pause. */
  readonly hasNoOtherControls: boolean;
}
