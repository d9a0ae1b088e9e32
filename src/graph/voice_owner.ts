import type { SonicEngineError } from "../api/error.ts";
import type { EndReason } from "../api/playback.ts";
import type { Feed } from "../sources/feed/feed.ts";
import type { Graph } from "./graph.ts";

/** Where a voice left off, so that another can carry on from the very next frame. */
export interface Handover {
  graph: Graph;
  time: number;
  /** Its sound, if that was played to its end. */
  feed: Feed | null;
}

/** What a voice tells its playback, in mid-block. */
export interface VoiceOwner {
  /** Whether others wait for it to end. */
  readonly followed: boolean;
  /** It has begun or ceased to sound. */
  soundingChanged(sounding: boolean, time: number): void;
  /** It has run out of data. */
  starved(): void;
  /** It has data again. */
  refilled(): void;
  /** Its crossfade into what follows has begun, and lasts `seconds`. */
  crossfading(handover: Handover, seconds: number): void;
  finished(reason: EndReason, handover: Handover, error: SonicEngineError | null): void;
  /** Null if those that follow it could start now with no gap. */
  followersData(until: number): Promise<void> | null;
}
