import type { SonicEngineError } from "../../api/error.ts";
import type { EndReason } from "../../api/playback.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Graph } from "../graph.ts";

/** Where a voice left off, so that another can carry on from the very next frame. */
export interface Handover {
  graph: Graph;
  time: number;
  /** The sound that has ended, if that was played to its end. */
  feed: Feed | null;
}

/** What a voice tells its playback, in mid-block. */
export interface VoiceOwner {
  /** Whether other playbacks wait for this one to end. */
  readonly followed: boolean;
  /** The voice is about to start, and has a limit on voices to pass. It is stopped if it does not. */
  admit(time: number): void;
  /** The voice has begun or ceased to be heard. A virtual voice is not heard. */
  soundingChanged(sounding: boolean, time: number): void;
  /** The voice has run out of data. */
  starved(): void;
  /** The voice has data again. */
  refilled(): void;
  /** The crossfade into what follows has begun, and lasts `seconds`. */
  crossfading(handover: Handover, seconds: number): void;
  finished(reason: EndReason, handover: Handover, error: SonicEngineError | null): void;
  /** Gives null if the followers could start now with no gap, and else a promise of more data. */
  followersData(until: number): Promise<void> | null;
}
