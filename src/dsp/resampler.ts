import { heap, kernels } from "./kernels.ts";
import { MixBuffer } from "./mix_buffer.ts";
import { resamplingFilter, type SincFilter } from "./sinc_filter.ts";

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/**
 * Converts sound between two different rates, in whole-number arithmetic, so it never drifts.
 * Output frame 0 falls on input frame 0.
 */
export class Resampler {
  /** Write the input here, from frame 0 on. */
  readonly input: MixBuffer;
  /** How many frames of output have been given. */
  made = 0;
  readonly #inputs: number;
  readonly #outputs: number;
  readonly #filter: SincFilter;
  /** How many input frames the filter sees on each side. */
  readonly #reach: number;
  /** The next output falls `#fraction / #outputs` of a frame after input `#frame`. */
  #frame = 0;
  #fraction = 0;
  #length = Infinity;
  #headPadded = false;

  constructor(channels: number, inputRate: number, outputRate: number) {
    const divisor = greatestCommonDivisor(inputRate, outputRate);
    this.#inputs = inputRate / divisor;
    this.#outputs = outputRate / divisor;
    this.#filter = resamplingFilter(this.#inputs, this.#outputs);
    this.#reach = this.#filter.taps / 2;
    this.input = new MixBuffer("a resampler's input", channels, -this.#reach);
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
  addTo(output: MixBuffer, at: number, frames: number): number {
    frames = Math.min(frames, this.#length - this.made);
    if (frames <= 0) return 0;
    this.#padHead();
    const first = this.#frame - this.#reach + 1;
    const input = this.input.window(first, this.inputNeeded(frames) - first + 1);
    const { offset: from, stride, channels } = input,
      { offset: to, stride: toStride } = output.window(at, frames);
    const { rows, taps, phases } = this.#filter;
    for (let channel = 0; channel < channels; channel += 2) {
      kernels.resample(
        from + channel * stride,
        from + (channel + 1) * stride,
        to + channel * toStride,
        to + (channel + 1) * toStride,
        frames,
        this.#inputs,
        this.#outputs,
        this.#fraction,
        rows,
        taps,
        phases,
      );
    }
    const travelled = this.#fraction + frames * this.#inputs;
    this.#frame += Math.floor(travelled / this.#outputs);
    this.#fraction = travelled % this.#outputs;
    this.made += frames;
    this.input.release(this.#frame - this.#reach);
    return frames;
  }

  dispose(): void {
    this.input.dispose();
  }

  #padHead(): void {
    if (!this.#headPadded) this.#mirror(0, -1);
    this.#headPadded = true;
  }

  // Against silence, a sound that starts or stops in mid-wave would ring. Turning it about its edge
  // frame continues the wave instead, so that the edge comes through as it is.
  #mirror(edge: number, direction: 1 | -1): void {
    const { offset: first, channels, stride } = this.input.window(edge, this.#reach + 1);
    for (let at = first; at < first + channels * stride; at += stride) {
      for (let i = 1; i <= this.#reach; i++) {
        heap[at + direction * i] = 2 * heap[at]! - heap[at - direction * i]!;
      }
    }
  }
}
