import { MixBuffer } from "./mix_buffer.ts";
import { MAX_FRAMES } from "./planar_buffer.ts";
import { Resampler } from "./resampler.ts";

/** Converts interleaved sound that arrives in blocks, at whatever rate each has, to one rate. */
export class RateConverter {
  #stream: { resampler: Resampler; output: MixBuffer; inputRate: number; written: number } | null =
    null;

  constructor(readonly outputRate: number, readonly channels = 2) {}

  /** Gives as much as can be made so far, in a new array. */
  convert(samples: Float32Array, inputRate: number): Float32Array<ArrayBuffer> {
    if (inputRate === this.outputRate) return samples.slice();
    if (inputRate !== this.#stream?.inputRate) this.reset();
    const stream = this.#stream ??= {
      resampler: new Resampler(this.channels, inputRate, this.outputRate),
      output: new MixBuffer("a rate converter's output", this.channels, 0),
      inputRate,
      written: 0,
    };
    for (let from = 0; from < samples.length; from += this.channels * MAX_FRAMES) {
      const part = samples.subarray(from, from + this.channels * MAX_FRAMES);
      const window = stream.resampler.input.window(stream.written, part.length / this.channels);
      window.addInterleaved(part);
      stream.written += window.frames;
    }
    const ready = stream.written - stream.resampler.inputNeeded(0) - 1;
    return this.#take(Math.floor(ready * this.outputRate / inputRate));
  }

  /** Gives what is left, now that the input has ended, and resets. */
  finish(): Float32Array<ArrayBuffer> {
    this.#stream?.resampler.finish(this.#stream.written);
    const rest = this.#take(Infinity);
    this.reset();
    return rest;
  }

  /** Forgets the stream and frees its memory. Call it when done. */
  reset(): void {
    this.#stream?.resampler.dispose();
    this.#stream?.output.dispose();
    this.#stream = null;
  }

  #take(maxFrames: number): Float32Array<ArrayBuffer> {
    if (!this.#stream) return new Float32Array(0);
    const { resampler, output } = this.#stream;
    const at = resampler.made;
    const samples = new Float32Array(this.channels * resampler.addTo(output, at, maxFrames));
    output.copyTo(samples, at);
    output.release(resampler.made);
    return samples;
  }
}
