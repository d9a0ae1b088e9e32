import { MixBuffer } from "./mix_buffer.ts";
import { Resampler } from "./resampler.ts";

/** Converts interleaved stereo that arrives in blocks, at whatever rate each has, to one rate. */
export class RateConverter {
  #stream: { resampler: Resampler; output: MixBuffer; inputRate: number; written: number } | null =
    null;

  constructor(readonly outputRate: number) {}

  /** Gives as much as can be made so far, in a new array. */
  convert(stereo: Float32Array, inputRate: number): Float32Array<ArrayBuffer> {
    if (inputRate === this.outputRate) return stereo.slice();
    if (inputRate !== this.#stream?.inputRate) this.reset();
    const stream = this.#stream ??= {
      resampler: new Resampler(inputRate, this.outputRate),
      output: new MixBuffer(0),
      inputRate,
      written: 0,
    };
    stream.resampler.input.add(stream.written, stereo);
    stream.written += stereo.length / 2;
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

  #take(most: number): Float32Array<ArrayBuffer> {
    if (!this.#stream) return new Float32Array(0);
    const { resampler, output } = this.#stream;
    const at = resampler.made;
    const stereo = new Float32Array(2 * resampler.addTo(output, at, most));
    output.take(at, stereo.length / 2, stereo);
    return stereo;
  }
}
