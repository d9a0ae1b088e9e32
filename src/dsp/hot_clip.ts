// The kernels cannot read a clip where it lies, so voices copy each block in. A mono clip that is
// played over and over earns a copy in their memory. That memory can never shrink, so all the
// copies share one arena of a fixed size.
import { allocate, heap } from "./kernels.ts";
import { PlanarBuffer } from "./planar_buffer.ts";

const ARENA_FLOATS = 8 << 20;
/** A clip is copied in once it has been read so many times over. */
const EARNED_AFTER = 3;
/** A kernel may read this far past the end. */
const OVERRUN = 1024;

let arena = -1;
/** Counts the times that a clip has begun to earn a copy, which serves as a clock for reads. */
let era = 0;
/** The clips that have a copy, in the order of their offsets. */
let residents: HotClip[] = [];
const known = new WeakMap<Float32Array, HotClip>();

/** Counts how much one clip is read, and holds its copy once it has earned one. */
export class HotClip {
  readonly #window = new PlanarBuffer("a hot clip");
  #offset = -1;
  readonly #floats: number;
  #unearned = 0;
  #earningSince = 0;
  #lastRead = 0;

  private constructor(length: number) {
    this.#floats = length + OVERRUN;
    this.#window.channels = 1;
    this.#beginEarning();
  }

  static of(samples: Float32Array): HotClip {
    if (!known.has(samples)) known.set(samples, new HotClip(samples.length));
    return known.get(samples)!;
  }

  /** Counts a read of `frames` from `start` on, and gives them if the clip has a copy. */
  read(samples: Float32Array, start: number, frames: number): PlanarBuffer | null {
    if (this.offsetFor(samples, frames) < 0) return null;
    this.#window.offset = this.#offset + start;
    this.#window.frames = frames;
    return this.#window;
  }

  /** Counts a read of `frames`, and gives the offset of the clip's copy, or -1 if it has none. */
  offsetFor(samples: Float32Array, frames: number): number {
    this.#lastRead = era;
    if (this.#offset >= 0 || (this.#unearned -= frames) > 0) return this.#offset;
    this.#unearned = Infinity;
    // The copy is made between blocks, when nothing still points into a clip that it may evict.
    queueMicrotask(() => this.#admit(samples));
    return -1;
  }

  #beginEarning(): void {
    this.#offset = -1;
    this.#unearned = EARNED_AFTER * (this.#floats - OVERRUN);
    this.#earningSince = era++;
  }

  #admit(samples: Float32Array): void {
    if (this.#floats > ARENA_FLOATS) return;
    if (arena < 0) arena = allocate(ARENA_FLOATS);
    if (!this.#takeGap()) {
      // Only clips that went unread all the while that this one earned its copy make way for it.
      for (const other of residents) {
        if (other.#lastRead <= this.#earningSince) other.#beginEarning();
      }
      residents = residents.filter((other) => other.#offset >= 0);
      if (!this.#takeGap()) return this.#beginEarning();
    }
    heap.set(samples, this.#offset);
  }

  #takeGap(): boolean {
    for (let i = 0, start = arena; i <= residents.length; i++) {
      const next = residents[i];
      if ((next ? next.#offset : arena + ARENA_FLOATS) - start >= this.#floats) {
        this.#offset = start;
        residents.splice(i, 0, this);
        return true;
      }
      if (next) start = next.#offset + next.#floats;
    }
    return false;
  }
}
