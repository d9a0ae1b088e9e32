import { DEFAULT_RAMP_SECONDS, type Tween } from "../dsp/ramp.ts";

/** Updates further apart than this are separate moves. */
const SLOWEST_STREAM_SECONDS = 0.06;

/**
 * Chooses the ramp for a move that names none. Moves that follow one another closely, as from a
 * game's loop, each take until the next is due. Ramps of 10 ms would make the path a staircase.
 */
export class Glide {
  #movedAt = -Infinity;
  readonly #tween = { seconds: Infinity, shape: "linear" as const };

  tweenAt(now: number): Tween | undefined {
    const gap = now - this.#movedAt;
    this.#movedAt = now;
    if (gap > 0) this.#tween.seconds = Math.max(gap, DEFAULT_RAMP_SECONDS);
    return this.#tween.seconds <= SLOWEST_STREAM_SECONDS ? this.#tween : undefined;
  }
}
