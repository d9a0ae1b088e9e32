import type { PcmSource } from "../decode/pcm_source.ts";

/** One URL's sound, open. */
export interface Tuned {
  source: PcmSource;
  /** Whether its end would be a break in a broadcast. */
  readonly live: boolean;
  /** It has no size and no length, so it may be a station that does not say so. */
  unmarked?: boolean;
  /** For HLS: the number of the first segment that has not been played. */
  readonly resumeAt?: number;
}
