import { Resampler } from "./resampler.ts";

/** Converts stereo that arrives in blocks, at whatever rate each has, to one rate. */
export class RateConverter {
  #resampler: Resampler | null = null;
  #inputRate = 0;
  #written = 0;

  constructor(readonly outputRate: number) {}

  /** Gives as much as can be made so far, in a new array. */
  convert(stereo: Float32Array, inputRate: number): Float32Array<ArrayBuffer> {
    if (inputRate === this.outputRate) return stereo.slice();
    if (inputRate !== this.#inputRate) {
      [this.#resampler, this.#inputRate, this.#written] = [
        new Resampler(inputRate, this.outputRate),
        inputRate,
        0,
      ];
    }
    const resampler = this.#resampler!;
    const at = resampler.input.reach(this.#written, stereo.length / 2);
    resampler.input.samples.set(stereo, at);
    this.#written += stereo.length / 2;
    const frames = Math.max(
      0,
      Math.floor((this.#written - resampler.inputNeeded(0) - 1) * this.outputRate / inputRate),
    );
    const output = new Float32Array(2 * frames);
    if (frames > 0) resampler.addTo(output, 0, frames);
    return output;
  }
}
