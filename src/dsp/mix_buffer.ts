import {
  addPlanes,
  allocate,
  deinterleave,
  free,
  heap,
  interleave,
  PLANE,
  SCRATCH,
  SCRATCH_FRAMES,
} from "./kernels.ts";

const MIN_FRAMES = 2048;
/** After each channel: room for a kernel to read on, which also keeps channels apart in the cache. */
const GAP = 80;

/** A window onto endless planar sound, in the kernels' memory. It starts silent, and is added into. */
export class MixBuffer {
  /** From a frame of one channel to the same frame of the next. */
  stride = MIN_FRAMES + GAP;
  readonly channels: number;
  #place: number;
  /** The frame at `#place`. */
  #first = 0;
  /** Frames before this are no longer needed. */
  #needed = 0;
  /** Frames from this on have not been touched. */
  #end = 0;

  /** It has an even number of channels. */
  constructor(channels: number, first: number) {
    this.channels = channels;
    this.#place = allocate(channels * this.stride);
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

  /** Adds interleaved frames, from `frame` on. */
  add(frame: number, samples: Float32Array): void {
    const { channels } = this;
    for (let from = 0; from < samples.length; from += channels * SCRATCH_FRAMES) {
      const part = samples.subarray(from, from + channels * SCRATCH_FRAMES);
      const frames = part.length / channels;
      const to = this.reach(frame + from / channels, frames);
      heap.set(part, SCRATCH.interleaved);
      deinterleave(channels, SCRATCH.fetched, PLANE, frames);
      addPlanes(channels, SCRATCH.fetched, PLANE, to, this.stride, frames);
    }
  }

  /** Fills `samples` with its first `channels`, interleaved, from `frame` on. */
  copyTo(samples: Float32Array, frame: number, channels: number = this.channels): void {
    const frames = samples.length / channels;
    for (let done = 0; done < frames; done += SCRATCH_FRAMES) {
      const count = Math.min(frames - done, SCRATCH_FRAMES);
      interleave(channels, this.reach(frame + done, count), this.stride, count);
      samples.set(
        heap.subarray(SCRATCH.interleaved, SCRATCH.interleaved + channels * count),
        channels * done,
      );
    }
  }

  dispose(): void {
    free(this.#place, this.channels * this.stride);
  }

  #slide(end: number): void {
    const from = this.#place + this.#needed - this.#first;
    const kept = this.#end - this.#needed;
    const { stride } = this;
    if (end - this.#needed > stride - GAP) {
      const larger = 2 * (end - this.#needed) + GAP;
      const place = allocate(this.channels * larger);
      for (let channel = 0; channel < this.channels; channel++) {
        const start = from + channel * stride;
        heap.copyWithin(place + channel * larger, start, start + kept);
      }
      this.dispose();
      this.#place = place;
      this.stride = larger;
    } else {
      for (let offset = 0; offset < this.channels * stride; offset += stride) {
        heap.copyWithin(this.#place + offset, from + offset, from + offset + kept);
        heap.fill(0, this.#place + offset + kept, from + offset + kept);
      }
    }
    this.#first = this.#needed;
  }
}
