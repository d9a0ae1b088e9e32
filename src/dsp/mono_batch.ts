import { allocate, free, heap, kernels } from "./kernels.ts";
import type { MixBuffer } from "./mix_buffer.ts";

/** As `mix_four` has them. */
export const BATCH_CHANNELS = 4;
const CHANNEL_FLOATS = 1200;
const GAINS = BATCH_CHANNELS * CHANNEL_FLOATS;
const FLOATS = GAINS + 2 * BATCH_CHANNELS;
export const MAX_BATCH_FRAMES = CHANNEL_FLOATS - 8;

/** Gathers mono sounds that are bound for the same frames of a buffer, and adds them four at a time. */
export class MonoBatch {
  readonly #buffer: MixBuffer;
  readonly #place = allocate(FLOATS);
  readonly #from = new Int32Array(BATCH_CHANNELS);
  #count = 0;
  #frame = 0;
  #frames = 0;

  constructor(buffer: MixBuffer) {
    this.#buffer = buffer;
  }

  /** Gives a place that the next sound, which is bound for these frames, may be written to. */
  room(frame: number, frames: number): number {
    if (this.#count === BATCH_CHANNELS || frame !== this.#frame || frames !== this.#frames) {
      this.flush();
      this.#frame = frame;
      this.#frames = frames;
    }
    return this.#place + CHANNEL_FLOATS * this.#count;
  }

  /** The sound at `from` is added, with these gains, by the next `flush`. */
  add(from: number, { left, right }: { left: number; right: number }): void {
    const gains = this.#place + GAINS + 2 * this.#count;
    heap[gains] = left;
    heap[gains + 1] = right;
    this.#from[this.#count++] = from;
  }

  flush(): void {
    const count = this.#count, frames = this.#frames, from = this.#from;
    if (count === 0) return;
    this.#count = 0;
    const left = this.#buffer.reach(this.#frame, frames), right = left + this.#buffer.stride;
    let gains = this.#place + GAINS;
    if (count === BATCH_CHANNELS) {
      return kernels.mix_four(from[0]!, from[1]!, from[2]!, from[3]!, gains, left, right, frames);
    }
    for (let i = 0; i < count; i++, gains += 2) {
      kernels.mix(from[i]!, from[i]!, left, right, frames, heap[gains]!, 0, heap[gains + 1]!, 0);
    }
  }

  dispose(): void {
    free(this.#place, FLOATS);
  }
}
