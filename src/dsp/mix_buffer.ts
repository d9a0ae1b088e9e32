import { allocate, free, heap, kernels, SCRATCH, SCRATCH_FRAMES } from "./kernels.ts";

const CHANNELS = 2;
const LEAST_FRAMES = 2048;
/** After each channel: room for a kernel to read on, which also keeps channels apart in the cache. */
const GAP = 80;

/** A window onto endless planar sound, in the kernels' memory. It starts silent, and is added into. */
export class MixBuffer {
  /** From a frame of one channel to the same frame of the next. */
  stride = LEAST_FRAMES + GAP;
  #place = allocate(CHANNELS * this.stride);
  /** The frame at `#place`. */
  #first = 0;
  /** Frames before this are no longer needed. */
  #needed = 0;
  /** Frames from this on have not been touched. */
  #end = 0;

  constructor(first: number) {
    this.#first = this.#needed = this.#end = first;
  }

  /** Makes room for `frames` from `frame` on, and gives the place of that frame's first channel. */
  reach(frame: number, frames: number): number {
    const end = frame + frames;
    if (end - this.#first > this.stride - GAP) this.#slide(end);
    if (end > this.#end) this.#end = end;
    return this.#place + frame - this.#first;
  }

  /** Lets the window move on past everything before `frame`. */
  release(frame: number): void {
    this.#needed = Math.max(this.#needed, Math.min(frame, this.#end));
  }

  /** Adds interleaved stereo, from `frame` on. */
  add(frame: number, stereo: Float32Array): void {
    for (let from = 0; from < stereo.length; from += 2 * SCRATCH_FRAMES) {
      const part = stereo.subarray(from, from + 2 * SCRATCH_FRAMES);
      const frames = part.length / 2;
      const to = this.reach(frame + from / 2, frames);
      heap.set(part, SCRATCH.interleaved);
      kernels.deinterleave(SCRATCH.interleaved, SCRATCH.left, SCRATCH.right, frames);
      kernels.mix(SCRATCH.left, SCRATCH.right, to, to + this.stride, frames, 1, 0, 1, 0);
    }
  }

  /** Moves `frames` from `frame` on into `stereo`, interleaved, and releases them. */
  take(frame: number, frames: number, stereo: Float32Array): void {
    for (let done = 0; done < frames; done += SCRATCH_FRAMES) {
      const count = Math.min(frames - done, SCRATCH_FRAMES);
      const from = this.reach(frame + done, count);
      kernels.interleave(from, from + this.stride, SCRATCH.interleaved, count);
      stereo.set(heap.subarray(SCRATCH.interleaved, SCRATCH.interleaved + 2 * count), 2 * done);
    }
    this.release(frame + frames);
  }

  dispose(): void {
    free(this.#place, CHANNELS * this.stride);
  }

  #slide(end: number): void {
    const from = this.#place + this.#needed - this.#first;
    const kept = this.#end - this.#needed;
    const { stride } = this;
    if (end - this.#needed > stride - GAP) {
      const larger = 2 * (end - this.#needed) + GAP;
      const place = allocate(CHANNELS * larger);
      for (let channel = 0; channel < CHANNELS; channel++) {
        const start = from + channel * stride;
        heap.copyWithin(place + channel * larger, start, start + kept);
      }
      this.dispose();
      this.#place = place;
      this.stride = larger;
    } else {
      for (let offset = 0; offset < CHANNELS * stride; offset += stride) {
        heap.copyWithin(this.#place + offset, from + offset, from + offset + kept);
        heap.fill(0, this.#place + offset + kept, from + offset + kept);
      }
    }
    this.#first = this.#needed;
  }
}
