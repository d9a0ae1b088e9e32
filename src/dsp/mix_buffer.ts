import { allocate, free, heap, OVERRUN } from "./kernels.ts";
import { MAX_FRAMES, PlanarBuffer } from "./planar_buffer.ts";

const MIN_FRAMES = 2048;

/** Holds the latest stretch of an endless sum, by frame number. It starts silent, and is added into. */
export class MixBuffer {
  readonly channels: number;
  readonly #window: PlanarBuffer;
  #offset: number;
  /** The frame that lies at `#offset`. */
  #first = 0;
  /** Frames before this one are no longer needed. */
  #needed = 0;
  /** Frames from this one on have not been touched. */
  #end = 0;

  /** `channels` is even, and `first` is the number of the first frame. */
  constructor(name: string, channels: number, first: number) {
    const window = this.#window = new PlanarBuffer(name);
    window.channels = this.channels = channels;
    window.stride = MIN_FRAMES + OVERRUN;
    this.#offset = allocate(channels * window.stride);
    this.#first = this.#needed = this.#end = first;
  }

  /** Gives `frames` from `frame` on. Each call moves the same window, so use it before the next. */
  window(frame: number, frames: number): PlanarBuffer {
    const window = this.#window, end = frame + frames;
    if (end - this.#first > window.stride - OVERRUN) this.#slide(end);
    if (end > this.#end) this.#end = end;
    window.offset = this.#offset + frame - this.#first;
    window.frames = frames;
    return window;
  }

  /** Lets the memory of everything before `frame` be used again. */
  release(frame: number): void {
    this.#needed = Math.max(this.#needed, Math.min(frame, this.#end));
  }

  /** Forgets all that it holds, and goes on from a later frame. */
  skipTo(frame: number): void {
    heap.fill(0, this.#offset, this.#offset + this.channels * this.#window.stride);
    this.#first = this.#needed = this.#end = frame;
  }

  /** Fills `samples` with the frames from `frame` on, interleaved. */
  copyTo(samples: Float32Array, frame: number): void {
    const frames = samples.length / this.channels;
    for (let done = 0; done < frames; done += MAX_FRAMES) {
      const window = this.window(frame + done, Math.min(frames - done, MAX_FRAMES));
      samples.set(window.interleave(), this.channels * done);
    }
  }

  dispose(): void {
    free(this.#offset, this.channels * this.#window.stride);
  }

  /** Moves the frames that are still needed to the start of the memory, or to a larger one. */
  #slide(end: number): void {
    const from = this.#offset + this.#needed - this.#first;
    const kept = this.#end - this.#needed;
    const { stride } = this.#window;
    if (end - this.#needed > stride - OVERRUN) {
      const larger = 2 * (end - this.#needed) + OVERRUN;
      const offset = allocate(this.channels * larger);
      for (let channel = 0; channel < this.channels; channel++) {
        const start = from + channel * stride;
        heap.copyWithin(offset + channel * larger, start, start + kept);
      }
      this.dispose();
      this.#offset = offset;
      this.#window.stride = larger;
    } else {
      for (let row = 0; row < this.channels * stride; row += stride) {
        heap.copyWithin(this.#offset + row, from + row, from + row + kept);
        heap.fill(0, this.#offset + row + kept, from + row + kept);
      }
    }
    this.#first = this.#needed;
  }
}
