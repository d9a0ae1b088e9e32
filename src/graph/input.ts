import type { MixBuffer } from "../dsp/mix_buffer.ts";
import { BATCH_CHANNELS, MonoBatch } from "../dsp/mono_batch.ts";
import type { FrameClock } from "./frame_clock.ts";

/** Less than any part of a frame that matters, and more than rounding can come to. */
export const SLIVER = 1e-4;

/** A buffer that voices add to, a little ahead of the output. It counts frames at a rate of its own. */
export class Input {
  readonly clock: FrameClock;
  readonly buffer: MixBuffer;
  readonly sampleRate: number;
  /** The output's frame on which its frame 0 falls. */
  readonly origin: number;
  /** How many voices are writing to it. With none, it plays out and is dropped. */
  voices = 0;
  /** The frame after the last that has been written. */
  end = 0;
  /** How far it must be written for the block in hand. */
  horizon = 0;
  #batch: MonoBatch | null = null;

  constructor(clock: FrameClock, buffer: MixBuffer, sampleRate: number, origin: number) {
    this.clock = clock;
    this.buffer = buffer;
    this.sampleRate = sampleRate;
    this.origin = origin;
  }

  /** How far it must be written for the output to reach `outputFrame`. */
  horizonFor(outputFrame: number): number {
    return outputFrame - this.origin;
  }

  /** Null while it has too few voices for one to pay. */
  get batch(): MonoBatch | null {
    return this.voices < BATCH_CHANNELS ? null : this.#batch ??= new MonoBatch(this.buffer);
  }

  /** Call before reading its buffer. */
  flush(): void {
    this.#batch?.flush();
  }

  dispose(): void {
    this.#batch?.dispose();
    this.buffer.dispose();
  }

  outputFrameOf(frame: number): number {
    return this.origin + frame * this.clock.sampleRate / this.sampleRate;
  }

  timeOf(frame: number): number {
    return this.clock.timeOf(this.outputFrameOf(frame));
  }

  /** It may be a fraction. */
  frameAt(time: number): number {
    return (this.clock.frameAt(time) - this.origin) * this.sampleRate / this.clock.sampleRate;
  }

  /** The first frame that is not before `time`. */
  frameFrom(time: number): number {
    return Math.ceil(this.frameAt(time) - SLIVER);
  }
}
