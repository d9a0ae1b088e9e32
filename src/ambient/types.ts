/** One sound of a mix, as it is stored. */
export interface LayerSettings {
  /** An id from the catalog. */
  soundId: string;
  /** From 0 to 1. */
  volume: number;
  /** How far its level drifts, up to 1. Absent if it does not. */
  swell?: number;
}

/** One sound of the mix that is playing. */
export interface Layer extends LayerSettings {
  /** The engine's id for it. */
  playbackId: string;
}

/** How to start or change a layer. */
export interface LayerOptions {
  /** From 0 to 1. A new layer's default is 0.5. */
  volume?: number;
  /** From 0 to 1. A new layer's default is 0. */
  swell?: number;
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

/** A sleep timer that is running. */
export interface TimerState {
  /** In ISO 8601. */
  endsAt: string;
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
  /** Present only while it is paused. */
  paused?: true;
}
