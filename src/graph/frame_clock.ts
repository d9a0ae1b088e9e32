/** Counts one output's frames, and says where they fall in the engine's time, which is in seconds. */
export class FrameClock {
  readonly sampleRate: number;
  /** The next frame to be made. */
  frame = 0;
  /** Frames of the engine's time that have passed with none being made. */
  skipped = 0;

  constructor(sampleRate: number) {
    this.sampleRate = sampleRate;
  }

  /** The time of the next frame to be made. */
  get now(): number {
    return this.timeOf(this.frame);
  }

  timeOf(frame: number): number {
    return (frame + this.skipped) / this.sampleRate;
  }

  /** The frame at `time`, which may have a fraction. */
  frameAt(time: number): number {
    return time * this.sampleRate - this.skipped;
  }

  /** The time of the frame nearest to `time`. */
  nearest(time: number): number {
    return Math.round(time * this.sampleRate) / this.sampleRate;
  }
}
