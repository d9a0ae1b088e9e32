import type { ErrorCode, SonicError } from "./error.ts";
import type { HealthChange } from "./health.ts";
import type { DeviceInfo, EndReason, PlayOptions } from "./playback.ts";
import type { Source } from "./sources.ts";
import type { DownloadProgress } from "./speech.ts";

/** The data of each event that an engine reports, by the event's name. */
export interface EngineEvents {
  /** A playback has been started. Its `source` is null if it plays a loaded sound. */
  playback_started: { playback_id: string; source: Source | null; options: PlayOptions };
  /** A command that changes something, other than `play`, has been given to the backend. */
  command: { name: string; args: readonly unknown[] };
  /** A playback's last sample has been heard. The event fires once for each playback. */
  playback_ended: { playback_id: string; reason: EndReason; error?: SonicError | undefined };
  /** One of a playback's `markers` is being heard. `at_ms` is its time on the engine's clock. */
  marker: { playback_id: string; name: string; at_ms: number };
  /** The model is ready, and work on a text has begun. */
  synthesis_started: { playback_id: string; engine: string; voice: string };
  /**
   * The start of a sentence has been made, and will be heard at the position `start_ms`. `offset` is
   * where it begins in the text, with each line break counted as one character.
   */
  synthesis_sentence: { playback_id: string; text: string; offset: number; start_ms: number };
  /** All of a text has been turned into sound, which may still be playing. */
  synthesis_completed: { playback_id: string; duration_ms: number; inference_ms: number };
  /** A text could not be spoken, or not to its end. */
  synthesis_failed: { playback_id: string; code: ErrorCode; message: string };
  /** Speech is downloading what it needs. The progress is printed if nobody listens. */
  download_progress: DownloadProgress;
  /** A device came or went, or the default changed. */
  devices_changed: { devices: DeviceInfo[] };
  /** A problem has begun or ended. A `warning` with the same words follows each one that begins. */
  health_changed: HealthChange;
  /** A station has named what is now being heard. The title is untrusted text. */
  title_changed: { playback_id: string; title: string };
  /** There was a gap: one playback ran out of data, or (with a null id) the graph was late. */
  underrun: { playback_id: string | null };
  /** The user should know of something, such as a damaged file. It is printed if nobody listens. */
  warning: { playback_id: string | null; message: string };
}
