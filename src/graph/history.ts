import type { MixBuffer } from "../dsp/mix_buffer.ts";

/** The latest frames that passed some point of the graph, for a meter to look at if one is asked for. */
export class History {
  readonly channels: number;
  readonly #frames: number;
  readonly #ring: Float32Array;
  /** The frame after the last that it holds. */
  #end = 0;

  constructor(channels: number, frames: number) {
    this.channels = channels;
    this.#frames = frames;
    this.#ring = new Float32Array(channels * frames);
  }

  /** Takes the graph's frames from `frame` on: from interleaved samples, or from `at` in a buffer. */
  record(frame: number, frames: number, from: Float32Array | MixBuffer, at = 0): void {
    const { channels } = this;
    if (this.#end > 0 && frame > this.#end) {
      this.#eachPart(this.#end, Math.min(frame - this.#end, this.#frames), (part) => part.fill(0));
    }
    this.#eachPart(frame, frames, (part, done) => {
      if (from instanceof Float32Array) {
        part.set(from.subarray(channels * done, channels * done + part.length));
      } else from.copyTo(part, at + done);
    });
    this.#end = frame + frames;
  }

  /** The `frames` before `end`, interleaved, with silence for any that it does not hold. */
  read(end: number, frames: number): Float32Array {
    const samples = new Float32Array(this.channels * frames), start = end - frames;
    const first = Math.max(start, this.#end - this.#frames, 0);
    this.#eachPart(
      first,
      Math.min(end, this.#end) - first,
      (part, done) => samples.set(part, this.channels * (first - start + done)),
    );
    return samples;
  }

  #eachPart(frame: number, frames: number, use: (part: Float32Array, done: number) => void): void {
    for (let done = 0; done < frames;) {
      const slot = (frame + done) % this.#frames,
        count = Math.min(frames - done, this.#frames - slot);
      use(this.#ring.subarray(this.channels * slot, this.channels * (slot + count)), done);
      done += count;
    }
  }
}
