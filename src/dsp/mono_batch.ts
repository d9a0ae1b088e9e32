import { allocate, free, heap, kernels } from "./kernels.ts";
import type { MixBuffer } from "./mix_buffer.ts";
import { type GainPair, PlanarBuffer } from "./planar_buffer.ts";

/** The kernel `mix_four` takes this many sounds. */
export const BATCH_SIZE = 4;
const ROOM_FLOATS = 1200;
const GAINS = BATCH_SIZE * ROOM_FLOATS;
const FLOATS = GAINS + 2 * BATCH_SIZE;
export const MAX_BATCH_FRAMES = ROOM_FLOATS - 8;

/** Gathers mono sounds that are bound for the same frames of a buffer, and adds them four at a time. */
export class MonoBatch {
  /** How many times the kernel has run. A test reads it. */
  static runs = 0;
  readonly #buffer: MixBuffer;
  readonly #offset = allocate(FLOATS);
  readonly #sources = new Int32Array(BATCH_SIZE);
  readonly #room = new PlanarBuffer("a batched voice");
  #count = 0;
  #frame = 0;

  constructor(buffer: MixBuffer) {
    this.#buffer = buffer;
    this.#room.channels = 1;
  }

  /** Gives a buffer that the next sound, which is bound for these frames, may be written to. */
  room(frame: number, frames: number): PlanarBuffer {
    const room = this.#room;
    if (this.#count === BATCH_SIZE || frame !== this.#frame || frames !== room.frames) {
      this.flush();
      this.#frame = frame;
      room.frames = frames;
    }
    room.offset = this.#offset + ROOM_FLOATS * this.#count;
    return room;
  }

  /** Has the next `flush` add a sound with these gains. Its samples must hold until then. */
  add(source: PlanarBuffer, { left, right }: GainPair): void {
    const gains = this.#offset + GAINS + 2 * this.#count;
    heap[gains] = left;
    heap[gains + 1] = right;
    this.#sources[this.#count++] = source.offset;
  }

  flush(): void {
    const count = this.#count, { frames } = this.#room, from = this.#sources;
    if (count === 0) return;
    this.#count = 0;
    const { offset: left, stride } = this.#buffer.window(this.#frame, frames),
      right = left + stride;
    let gains = this.#offset + GAINS;
    if (count === BATCH_SIZE) {
      MonoBatch.runs++;
      return kernels.mix_four(from[0]!, from[1]!, from[2]!, from[3]!, gains, left, right, frames);
    }
    for (let i = 0; i < count; i++, gains += 2) {
      kernels.mix(from[i]!, from[i]!, left, right, frames, heap[gains]!, 0, heap[gains + 1]!, 0);
    }
  }

  dispose(): void {
    free(this.#offset, FLOATS);
  }
}
