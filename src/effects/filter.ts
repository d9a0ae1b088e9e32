// A state-variable filter, integrated by the trapezoid rule. It has the response of the usual
// biquads, and unlike their direct form it stays stable however fast its settings move.
import { heap } from "../dsp/kernels.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";

/** Of the sample rate. A frequency that was fine for one device may be too high for another. */
const HIGHEST = 0.4999;
/** A state that has decayed to this is dropped, before it gets small enough to be slow. */
const NOTHING = 1e-20;

export class Filter implements Processor {
  readonly memorySeconds = 0.05;
  readonly #controls: EffectControls;
  readonly #format: Format;
  /** Two for each channel. */
  readonly #state: Float64Array;
  /** Three for the integrators, then the shares of the input, the band and the lows in the output. */
  readonly #current = new Float64Array(6);
  readonly #goal = new Float64Array(6);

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

  // Two channels go through one loop, so that the processor can overlap their chains of sums.
  #filterPair(place: number, stride: number, frames: number, at: number): void {
    const samples = heap, state = this.#state, from = this.#current, to = this.#goal;
    let a1 = from[0]!,
      a2 = from[1]!,
      a3 = from[2]!,
      dry = from[3]!,
      mid = from[4]!,
      bass = from[5]!;
    const da1 = (to[0]! - a1) / frames, da2 = (to[1]! - a2) / frames, da3 = (to[2]! - a3) / frames;
    const dDry = (to[3]! - dry) / frames,
      dMid = (to[4]! - mid) / frames,
      dBass = (to[5]! - bass) / frames;
    const moves = da1 !== 0 || da2 !== 0 || dDry !== 0 || dMid !== 0 || dBass !== 0;
    let left1 = state[at]!,
      left2 = state[at + 1]!,
      right1 = state[at + 2]!,
      right2 = state[at + 3]!;
    for (let i = place, end = place + frames; i < end; i++) {
      const left = samples[i]!, right = samples[i + stride]!;
      const leftRest = left - left2, rightRest = right - right2;
      const leftBand = a1 * left1 + a2 * leftRest, rightBand = a1 * right1 + a2 * rightRest;
      const leftLow = left2 + a2 * left1 + a3 * leftRest,
        rightLow = right2 + a2 * right1 + a3 * rightRest;
      left1 = 2 * leftBand - left1;
      right1 = 2 * rightBand - right1;
      left2 = 2 * leftLow - left2;
      right2 = 2 * rightLow - right2;
      samples[i] = dry * left + mid * leftBand + bass * leftLow;
      samples[i + stride] = dry * right + mid * rightBand + bass * rightLow;
      if (moves) a1 += da1, a2 += da2, a3 += da3, dry += dDry, mid += dMid, bass += dBass;
    }
    state[at] = Math.abs(left1) > NOTHING ? left1 : 0;
    state[at + 1] = Math.abs(left2) > NOTHING ? left2 : 0;
    state[at + 2] = Math.abs(right1) > NOTHING ? right1 : 0;
    state[at + 3] = Math.abs(right2) > NOTHING ? right2 : 0;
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
    into[0] = 1 / (1 + turn * (turn + damping));
    into[1] = turn * into[0];
    into[2] = turn * into[1];
    into[3] = dry;
    into[4] = mid;
    into[5] = bass;
  }
}
