import type { PcmSource } from "../decode/pcm_source.ts";

/** The opened sound of one URL. */
export interface Tuned {
  source: PcmSource;
  /** Whether the sound is a broadcast, whose end would be a dropped connection. */
  readonly live: boolean;
  /** True if the sound has no size and no length, so it may be a station that does not say so. */
  unmarked?: boolean;
  /** For HLS: the number of the first segment that has not been played. */
  readonly resumeAt?: number;
}
