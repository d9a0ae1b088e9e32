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
  readonly #blended: Float32Array;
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
    this.#blended = new Float32Array(2 * this.#reach);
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
    const index = this.input.reach(first, this.inputNeeded(frames) - first);
    if (this.#kernel) {
      this.#filter(this.#kernel, index + 2, output, 2 * at, frames);
    } else {
      const { samples } = this.input;
      for (let i = 0; i < 2 * frames; i++) output[2 * at + i]! += samples[index + i]!;
      this.#frame += frames;
    }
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

  #filter(
    kernel: SincKernel,
    index: number,
    output: Float32Array,
    at: number,
    frames: number,
  ): void {
    const { taps, phases } = kernel;
    const { samples } = this.input;
    const outputs = this.#outputs;
    const exact = phases === outputs;
    const rows = exact ? kernel.rows : this.#blended;
    const wholeStep = Math.floor(this.#inputs / outputs);
    const fractionStep = this.#inputs % outputs;
    const startIndex = index;
    let fraction = this.#fraction;
    for (const end = at + 2 * frames; at < end; at += 2) {
      if (!exact) this.#blend(kernel, fraction * phases / outputs);
      let left = 0, right = 0, left2 = 0, right2 = 0;
      // Two sums a side let the processor overlap the additions.
      for (
        let tap = exact ? fraction * taps : 0, last = tap + taps, i = index;
        tap < last;
        tap += 2, i += 4
      ) {
        const weight = rows[tap]!, weight2 = rows[tap + 1]!;
        left += samples[i]! * weight;
        right += samples[i + 1]! * weight;
        left2 += samples[i + 2]! * weight2;
        right2 += samples[i + 3]! * weight2;
      }
      output[at]! += left + left2;
      output[at + 1]! += right + right2;
      index += 2 * wholeStep;
      if ((fraction += fractionStep) >= outputs) {
        fraction -= outputs;
        index += 2;
      }
    }
    this.#frame += (index - startIndex) / 2;
    this.#fraction = fraction;
  }

  #blend({ taps, rows }: SincKernel, phase: number): void {
    const row = Math.floor(phase) * taps;
    const weight = phase % 1;
    for (let tap = 0; tap < taps; tap++) {
      const below = rows[row + tap]!;
      this.#blended[tap] = below + (rows[row + taps + tap]! - below) * weight;
    }
  }
}
