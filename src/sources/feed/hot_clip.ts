// The kernels cannot read a clip where it lies, so voices copy each block in. A mono clip that is
// played over and over earns a copy in their memory. That memory can never shrink, so all the
// copies share one arena of a fixed size.
import { allocate, heap } from "../../dsp/kernels.ts";

const ARENA_FLOATS = 8 << 20;
/** A clip is copied in once it has been read so many times over. */
const EARNED_AFTER = 3;
/** A kernel may read this far past the end. */
const OVERRUN = 1024;

let arena = -1;
/** Counts the reads of all clips, which tells which was read last. */
let reads = 0;
/** The clips that have a copy, in the order of their places. */
let residents: HotClip[] = [];
const known = new WeakMap<Float32Array, HotClip>();

/** How much one clip's samples are read, and their place in the kernels' memory if they have one. */
export class HotClip {
  place = -1;
  readonly #floats: number;
  #unearned = 0;
  #earningSince = 0;
  #lastRead = 0;

  private constructor(length: number) {
    this.#floats = length + OVERRUN;
    this.#beginEarning();
  }

  static of(samples: Float32Array): HotClip {
    if (!known.has(samples)) known.set(samples, new HotClip(samples.length));
    return known.get(samples)!;
  }

  noteRead(samples: Float32Array, count: number): void {
    this.#lastRead = ++reads;
    if (this.place >= 0 || (this.#unearned -= count) > 0) return;
    this.#unearned = Infinity;
    // The copy is made between blocks, when nothing still points into a clip that it may evict.
    queueMicrotask(() => this.#admit(samples));
  }

  #beginEarning(): void {
    this.place = -1;
    this.#unearned = EARNED_AFTER * (this.#floats - OVERRUN);
    this.#earningSince = reads;
  }

  #admit(samples: Float32Array): void {
    if (this.#floats > ARENA_FLOATS) return;
    if (arena < 0) arena = allocate(ARENA_FLOATS);
    if (!this.#takeGap()) {
      // Only clips that went unread all the while that this one earned its copy make way for it.
      for (const other of residents) {
        if (other.#lastRead <= this.#earningSince) other.#beginEarning();
      }
      residents = residents.filter(({ place }) => place >= 0);
      if (!this.#takeGap()) return this.#beginEarning();
    }
    heap.set(samples, this.place);
  }

  #takeGap(): boolean {
    for (let i = 0, start = arena; i <= residents.length; i++) {
      const next = residents[i];
      if ((next?.place ?? arena + ARENA_FLOATS) - start >= this.#floats) {
        this.place = start;
        residents.splice(i, 0, this);
        return true;
      }
      if (next) start = next.place + next.#floats;
    }
    return false;
  }
}
