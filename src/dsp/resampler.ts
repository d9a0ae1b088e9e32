import { addResampled, addScaled } from "./kernels.ts";
import { type SincKernel, sincKernel } from "./sinc_kernel.ts";
import { Tape } from "./tape.ts";

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * Converts stereo between two rates, in whole-number arithmetic, so it never drifts. Output frame 0
 * falls on input frame 0. Between equal rates it copies.
 */
export class Resampler {
  /** Write the input here, from frame 0 on. */
  readonly input: Tape;
  /** How many frames of output have been given. */
  made = 0;
  readonly #inputs: number;
  readonly #outputs: number;
  readonly #kernel: SincKernel | null;
  /** How many input frames the filter sees on each side. */
  readonly #reach: number;
  /** The next output falls `#fraction / #outputs` of a frame after input `#frame`. */
  #frame = 0;
  #fraction = 0;
  #length = Infinity;
  #headPadded = false;

  constructor(inputRate: number, outputRate: number) {
    const divisor = greatestCommonDivisor(inputRate, outputRate);
    this.#inputs = inputRate / divisor;
    this.#outputs = outputRate / divisor;
    this.#kernel = inputRate === outputRate ? null : sincKernel(this.#inputs, this.#outputs);
    this.#reach = (this.#kernel?.taps ?? 0) / 2;
    this.input = new Tape(-this.#reach);
  }

  get finished(): boolean {
    return this.#length !== Infinity;
  }

  /** Whether all output has been given. */
  get drained(): boolean {
    return this.made >= this.#length;
  }

  /** How far the input must have been written for `frames` more of output. */
  inputNeeded(frames: number): number {
    const ahead = Math.ceil((this.#fraction + frames * this.#inputs) / this.#outputs);
    return this.#frame + ahead + this.#reach;
  }

  /** Ends the input before frame `end`. The output ends at the same moment, with no ringing after. */
  finish(end: number): void {
    this.#length = Math.round(end * this.#outputs / this.#inputs);
    this.#padHead();
    // The filter has already seen silence past an end that far back.
    if (end > this.#frame) this.#mirror(end - 1, 1);
  }

  /** Adds up to `frames` into `output` from frame `at`, and says how many. */
  addTo(output: Float32Array, at: number, frames: number): number {
    frames = Math.max(0, Math.min(frames, this.#length - this.made));
    this.#padHead();
    const first = this.#frame - this.#reach;
    const length = this.inputNeeded(frames) - first + (this.#kernel ? 1 : 0);
    const index = this.input.reach(first, length);
    const input = this.input.samples.subarray(index, index + 2 * length);
    const part = output.subarray(2 * at, 2 * (at + frames));
    if (this.#kernel) addResampled(input.subarray(2), part, this.#kernel, this.#fraction);
    else addScaled(input, part, 1, 1);
    const travelled = this.#fraction + frames * this.#inputs;
    this.#frame += Math.floor(travelled / this.#outputs);
    this.#fraction = travelled % this.#outputs;
    this.made += frames;
    this.input.release(this.#frame - this.#reach);
    return frames;
  }

  #padHead(): void {
    if (!this.#headPadded) this.#mirror(0, -1);
    this.#headPadded = true;
  }

  // Against silence, a sound that starts or stops in mid-wave would ring. Turning it about its edge
  // frame continues the wave instead, so that the edge comes through as it is.
  #mirror(edge: number, direction: 1 | -1): void {
    const at = this.input.reach(edge, this.#reach + 1);
    const { samples } = this.input;
    for (let i = 2; i <= 2 * this.#reach; i += 2) {
      for (let channel = at; channel < at + 2; channel++) {
        samples[channel + direction * i] = 2 * samples[channel]! -
          samples[channel - direction * i]!;
      }
    }
  }
}
