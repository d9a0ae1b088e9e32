import { Resampler } from "../../dsp/resampler.ts";
import type { Tape } from "../../dsp/tape.ts";
import type { Lane } from "./lane.ts";

/**
 * The lane that all plain voices of one sample rate share. They are summed first and resampled
 * once, which is cheap, and which lets one continue another with no seam.
 */
export class PlainLane implements Lane {
  readonly tape: Tape;
  readonly speed: number;
  readonly positioned = false;
  voices = 0;
  end = 0;
  readonly #resampler: Resampler;

  /** `origin` is the time of the tape's frame 0. */
  constructor(readonly sampleRate: number, readonly outputRate: number, readonly origin: number) {
    this.#resampler = new Resampler(sampleRate, outputRate);
    this.tape = this.#resampler.input;
    this.speed = sampleRate;
  }

  /** Whether another voice can still join. */
  get open(): boolean {
    return !this.#resampler.finished;
  }

  get drained(): boolean {
    return this.#resampler.drained;
  }

  frameAt(time: number): number {
    return (time - this.origin) * this.sampleRate / this.outputRate;
  }

  timeOf(frame: number): number {
    return this.origin + frame * this.outputRate / this.sampleRate;
  }

  horizon(time: number): number {
    return this.#resampler.inputNeeded(time - this.origin - this.#resampler.made);
  }

  /** Adds its part of the block that begins at `time` into `output`. */
  render(output: Float32Array, time: number, frames: number): void {
    if (this.voices === 0 && this.open) this.#resampler.finish(this.end);
    const late = Math.max(0, this.origin - time);
    if (late < frames) this.#resampler.addTo(output, late, frames - late);
  }
}
