import { allocate, free, heap, kernels } from "./kernels.ts";
import type { MixBuffer } from "./mix_buffer.ts";

/** As `mix_four` has them. */
export const BATCH_CHANNELS = 4;
const CHANNEL_FLOATS = 1200;
const GAINS = BATCH_CHANNELS * CHANNEL_FLOATS;
const FLOATS = GAINS + 2 * BATCH_CHANNELS;
export const MOST_BATCH_FRAMES = CHANNEL_FLOATS - 8;

/** Gathers mono sounds that are bound for the same frames of a buffer, and adds them four at a time. */
export class MonoBatch {
  readonly #buffer: MixBuffer;
  readonly #place = allocate(FLOATS);
  #count = 0;
  #frame = 0;
  #frames = 0;

  constructor(buffer: MixBuffer) {
    this.#buffer = buffer;
  }

  /** Gives the place to write a sound to. It is added, with these gains, by the next `flush`. */
  next(frame: number, frames: number, left: number, right: number): number {
    if (this.#count === BATCH_CHANNELS || frame !== this.#frame || frames !== this.#frames) {
      this.flush();
      this.#frame = frame;
      this.#frames = frames;
    }
    const gains = this.#place + GAINS + 2 * this.#count;
    heap[gains] = left;
    heap[gains + 1] = right;
    return this.#place + CHANNEL_FLOATS * this.#count++;
  }

  flush(): void {
    const count = this.#count, frames = this.#frames, place = this.#place;
    if (count === 0) return;
    this.#count = 0;
    const to = this.#buffer.reach(this.#frame, frames), { stride } = this.#buffer;
    for (let i = 0; i < count; i++) {
      const from = place + i * CHANNEL_FLOATS, gains = place + GAINS + 2 * i;
      if (count === BATCH_CHANNELS) {
        heap[from + frames] = heap[from + frames + 1] = heap[from + frames + 2] = 0;
      } else kernels.mix(from, from, to, to + stride, frames, heap[gains]!, 0, heap[gains + 1]!, 0);
    }
    if (count === BATCH_CHANNELS) kernels.mix_four(place, place + GAINS, to, to + stride, frames);
  }

  dispose(): void {
    free(this.#place, FLOATS);
  }
}
