import { doubles, kernels, SCRATCH } from "./kernels.ts";
import type { PlanarBuffer } from "./planar_buffer.ts";

/** A state that has decayed to this is dropped, before it gets small enough to be slow. */
const NEGLIGIBLE = 1e-20;
/** The kernel has so many of each for a pair of channels. */
const STATES = 4, COEFFICIENTS = 7;

/**
 * A second-order filter, integrated by the trapezoid rule. It has the response of the usual biquads,
 * and unlike their direct form it stays stable however fast its settings move.
 */
export class StateVariableFilter {
  readonly #state: Float64Array;
  /** The coefficients as they are, and as they will be after the next frames, in the kernel's order. */
  readonly #current = new Float64Array(COEFFICIENTS);
  readonly #target = new Float64Array(COEFFICIENTS);

  constructor(channels: number) {
    this.#state = new Float64Array(2 * channels);
  }

  /**
   * Sets the response to move to. `warp` is the tangent of half the corner's angle a frame. The
   * output is the sum of the input, its band-pass and its low-pass, each with the gain given.
   */
  aim(warp: number, damping: number, input: number, band: number, low: number): void {
    // The terms are multiplied out, so that each frame waits for only two sums of the one before.
    const a1 = 1 / (1 + warp * (warp + damping)), a2 = warp * a1, a3 = warp * a2;
    const target = this.#target;
    target[0] = 2 * a1 - 1;
    target[1] = 2 * a2;
    target[2] = 2 * a3;
    target[3] = 1 - 2 * a3;
    target[4] = input + band * a2 + low * a3;
    target[5] = band * a1 + low * a2;
    target[6] = low * (1 - a3) - band * a2;
  }

  /** Forgets its past, and takes up the response that it was aimed at. */
  reset(): void {
    this.#state.fill(0);
    this.#current.set(this.#target);
  }

  /** Filters an even number of channels in place, while the response moves evenly to its target. */
  process({ offset, stride, channels, frames }: PlanarBuffer): void {
    const state = this.#state, from = this.#current, to = this.#target;
    for (let first = 0; first < 2 * channels; first += STATES, offset += 2 * stride) {
      let moves = 0;
      for (let i = 0; i < STATES; i++) doubles[i] = state[first + i]!;
      for (let i = 0; i < COEFFICIENTS; i++) {
        doubles[STATES + i] = from[i]!;
        doubles[STATES + COEFFICIENTS + i] = (to[i]! - from[i]!) / frames;
        if (to[i] !== from[i]) moves = 1;
      }
      kernels.filter(offset, offset + stride, frames, SCRATCH, moves);
      for (let i = 0; i < STATES; i++) {
        state[first + i] = Math.abs(doubles[i]!) > NEGLIGIBLE ? doubles[i]! : 0;
      }
    }
    from.set(to);
  }
}
