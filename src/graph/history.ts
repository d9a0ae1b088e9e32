import type { PlanarBuffer } from "../dsp/planar_buffer.ts";

/** The latest frames that passed some point of the graph, for a meter to read if one is asked for. */
export class History {
  readonly #ring: Float32Array;
  /** The frame after the last that has been recorded. */
  end = 0;

  constructor(readonly channels: number, readonly frames: number) {
    this.#ring = new Float32Array(channels * frames);
  }

  /** Records the graph's frames from `frame` on. */
  record(frame: number, sound: PlanarBuffer): void {
    const samples = sound.interleave();
    if (this.end > 0 && frame > this.end) {
      this.#eachPart(this.end, Math.min(frame - this.end, this.frames), (part) => part.fill(0));
    }
    this.#eachPart(
      frame,
      sound.frames,
      (part, at) => part.set(samples.subarray(at, at + part.length)),
    );
    this.end = frame + sound.frames;
  }

  /** The `frames` before `end`, interleaved, with silence for any that it does not hold. */
  read(end: number, frames: number): Float32Array {
    const samples = new Float32Array(this.channels * frames), start = end - frames;
    const first = Math.max(start, this.end - this.frames, 0),
      skipped = this.channels * (first - start);
    this.#eachPart(
      first,
      Math.min(end, this.end) - first,
      (part, at) => samples.set(part, skipped + at),
    );
    return samples;
  }

  /** Raises `peaks` to the largest magnitude of each of the frames before `end` that it holds. */
  readPeaks(end: number, peaks: Float64Array): void {
    const { channels } = this, start = end - peaks.length, first = Math.max(start, 0);
    this.#eachPart(first, Math.min(end, this.end) - first, (part, at) => {
      for (let i = 0; i < part.length; i++) {
        const frame = first - start + (at + i) / channels | 0, magnitude = Math.abs(part[i]!);
        if (magnitude > peaks[frame]!) peaks[frame] = magnitude;
      }
    });
  }

  /** Visits the one or two parts of the ring that hold these frames. `at` counts the samples before. */
  #eachPart(frame: number, frames: number, use: (part: Float32Array, at: number) => void): void {
    const { channels } = this;
    for (let done = 0; done < frames;) {
      const slot = (frame + done) % this.frames,
        count = Math.min(frames - done, this.frames - slot);
      use(this.#ring.subarray(channels * slot, channels * (slot + count)), channels * done);
      done += count;
    }
  }
}
