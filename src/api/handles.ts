import type { EndReason, PlaybackState, PlayOptions } from "./playback.ts";
import type { Bound, PlaybackCommands } from "./signatures.ts";
import type { SoundFormat } from "./sources.ts";

/**
 * One playback, with the engine's commands for it. They return at once, throw at once for a bad
 * argument, and do nothing once it has ended. A later failure comes as a `warning` event.
 */
export interface Playback extends Bound<PlaybackCommands> {
  /** What names it in the engine's own commands and events. */
  readonly id: string;
  /** Resolves with the reason once its last sample has been heard. It never rejects. */
  readonly ended: Promise<EndReason>;
  /** Reads its state. */
  get_playback_state(): Promise<PlaybackState>;
}

/** A sound that is decoded once, and kept until it or its engine is disposed. */
export interface Sound extends SoundFormat, Disposable {
  /** Starts it, with no wait. If it turns out that it cannot start, it ends with `"error"`. */
  play(options?: PlayOptions): Playback;
  /** Frees it. Its playbacks play on, and `play` then throws. Harmless when repeated. */
  dispose(): void;
}
