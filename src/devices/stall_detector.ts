/**
 * A stream that has been flowing counts as stalled once its position has not moved for this long.
 */
const STALL_MS = 1200;
/**
 * The limit for a stream that has not begun to flow. An idle sink can hold two seconds of silence,
 * and a wireless one takes as long to wake.
 */
const SLOW_START_MS = 2500;
/**
 * No more than this is counted between two calls to `note`, because a longer gap means that this
 * thread was blocked too.
 */
const MAX_STEP_MS = 250;
/**
 * A stream is flowing once it has moved this far, which is more than a device takes at once as it
 * starts.
 */
const FLOWING_SECONDS = 0.5;

/** Notices a device that has stopped taking sound, which some sound servers never report. */
export class StallDetector {
  #position: number | null = null;
  #flowed = 0;
  #lookedAt = 0;
  #stillMs = 0;

  /** Whether the stream has moved on by enough to show that its device works. */
  get flowing(): boolean {
    return this.#flowed >= FLOWING_SECONDS;
  }

  reset(): void {
    this.#position = null;
    this.#flowed = this.#stillMs = 0;
  }

  /**
   * Records the stream's position and the device's period, in seconds. Returns whether the stream
   * has stalled.
   */
  note(position: number, period: number): boolean {
    const now = performance.now(), moved = position - (this.#position ?? position);
    if (moved > 0 || this.#position === null) this.#stillMs = 0;
    else this.#stillMs += Math.min(now - this.#lookedAt, MAX_STEP_MS);
    this.#flowed += Math.max(0, moved);
    this.#position = position;
    this.#lookedAt = now;
    return this.#stillMs > Math.max(this.flowing ? STALL_MS : SLOW_START_MS, 4000 * period);
  }
}
