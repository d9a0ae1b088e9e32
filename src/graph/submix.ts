import type { MixBuffer } from "../dsp/mix_buffer.ts";
import { Resampler } from "../dsp/resampler.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";

/**
 * The voices on one bus that play at their own speed and share a sample rate. They are summed first
 * and resampled once, which is cheap, and which lets one continue another with no seam.
 */
export class Submix extends Input {
  readonly resampler: Resampler;

  constructor(clock: FrameClock, channels: number, sampleRate: number, origin: number) {
    const resampler = new Resampler(channels, sampleRate, clock.sampleRate);
    super(clock, resampler.input, sampleRate, origin);
    this.resampler = resampler;
  }

  override horizonFor(outputFrame: number): number {
    return this.resampler.inputNeeded(outputFrame - this.origin - this.resampler.made);
  }

  /** Adds its part of the block that begins at the clock's frame into `output`, from frame `at`. */
  addTo(output: MixBuffer, at: number, frames: number): void {
    this.flush();
    if (this.voices === 0 && !this.resampler.finished) this.resampler.finish(this.end);
    const late = Math.max(0, this.origin - this.clock.frame);
    this.resampler.addTo(output, at + late, frames - late);
  }
}
