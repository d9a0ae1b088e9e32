// A state-variable filter, integrated by the trapezoid rule. It has the response of the usual
// biquads, and unlike their direct form it stays stable however fast its settings move.
import { doubles, kernels, SCRATCH } from "../dsp/kernels.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";

/** Of the sample rate. A frequency that was fine for one device may be too high for another. */
const HIGHEST = 0.4999;
/** A state that has decayed to this is dropped, before it gets small enough to be slow. */
const NOTHING = 1e-20;
/** How many of each the kernel has, for a pair of channels. */
const STATES = 4, COEFFICIENTS = 7;

export class Filter implements Processor {
  readonly memorySeconds = 0.05;
  readonly #controls: EffectControls;
  readonly #format: Format;
  /** Two for each channel. */
  readonly #state: Float64Array;
  /** In the kernel's order. */
  readonly #current = new Float64Array(COEFFICIENTS);
  readonly #goal = new Float64Array(COEFFICIENTS);

  constructor(controls: EffectControls, format: Format) {
    this.#controls = controls;
    this.#format = format;
    this.#state = new Float64Array(2 * format.channels);
  }

  restart(time: number): void {
    this.#state.fill(0);
    this.#design(time, this.#current);
  }

  process(place: number, stride: number, frames: number, time: number): void {
    this.#design(time, this.#goal);
    for (let channel = 0; channel < this.#format.channels; channel += 2) {
      this.#filterPair(place + channel * stride, stride, frames, 2 * channel);
    }
    this.#current.set(this.#goal);
  }

  #filterPair(place: number, stride: number, frames: number, at: number): void {
    const state = this.#state, from = this.#current, to = this.#goal;
    let moves = 0;
    for (let i = 0; i < STATES; i++) doubles[i] = state[at + i]!;
    for (let i = 0; i < COEFFICIENTS; i++) {
      doubles[STATES + i] = from[i]!;
      doubles[STATES + COEFFICIENTS + i] = (to[i]! - from[i]!) / frames;
      if (to[i] !== from[i]) moves = 1;
    }
    kernels.filter(place, place + stride, frames, SCRATCH.interleaved, moves);
    for (let i = 0; i < STATES; i++) {
      state[at + i] = Math.abs(doubles[i]!) > NOTHING ? doubles[i]! : 0;
    }
  }

  #design(time: number, into: Float64Array): void {
    const controls = this.#controls, { type } = controls;
    const part = Math.min(controls.parameter("hz").at(time) / this.#format.sampleRate, HIGHEST);
    const root = 10 ** ((controls.numbers.get("db")?.at(time) ?? 0) / 40), gain = root * root;
    let turn = Math.tan(Math.PI * part), damping = 1 / controls.parameter("q").at(time);
    let dry = 1, mid = -damping, bass = 0;
    if (type === "low_pass") dry = mid = 0, bass = 1;
    else if (type === "high_pass") bass = -1;
    else if (type === "band_pass") dry = 0, mid = damping;
    else if (type === "peak") damping /= root, mid = damping * (gain - 1);
    else if (type === "low_shelf") {
      turn /= Math.sqrt(root), mid = damping * (root - 1), bass = gain - 1;
    } else if (type === "high_shelf") {
      turn *= Math.sqrt(root), dry = gain, mid = damping * (1 - root) * root, bass = 1 - gain;
    }
    // Multiplied out, so that each frame waits for only two sums of the one before.
    const a1 = 1 / (1 + turn * (turn + damping)), a2 = turn * a1, a3 = turn * a2;
    into[0] = 2 * a1 - 1;
    into[1] = 2 * a2;
    into[2] = 2 * a3;
    into[3] = 1 - 2 * a3;
    into[4] = dry + mid * a2 + bass * a3;
    into[5] = mid * a1 + bass * a2;
    into[6] = bass * (1 - a3) - mid * a2;
  }
}
