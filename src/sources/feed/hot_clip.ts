// The kernels cannot read a clip where it lies, so voices copy each block in. A mono clip that is
// played over and over earns a copy in their memory, which can never shrink and so is rationed.
import { allocate, free, heap } from "../../dsp/kernels.ts";

const MOST_FLOATS = 8 << 20;
/** A clip is copied in once it has been read so many times over. */
const EARNED_AFTER = 3;
/** A kernel may read this far past the end. */
const OVERRUN = 1024;

let held = 0;
const known = new WeakMap<Float32Array, HotClip>();
const collected = new FinalizationRegistry<{ place: number; floats: number }>(
  ({ place, floats }) => {
    free(place, floats);
    held -= floats;
  },
);

/** How much one clip's samples are read, and their place in the kernels' memory if they have one. */
export class HotClip {
  place = -1;
  #unearned: number;

  private constructor(length: number) {
    this.#unearned = EARNED_AFTER * length;
  }

  static of(samples: Float32Array): HotClip {
    if (!known.has(samples)) known.set(samples, new HotClip(samples.length));
    return known.get(samples)!;
  }

  /** Counts a read. It may replace `heap`. */
  noteRead(samples: Float32Array, count: number): void {
    if ((this.#unearned -= count) > 0) return;
    const floats = samples.length + OVERRUN;
    this.#unearned = EARNED_AFTER * samples.length;
    if (held + floats > MOST_FLOATS) return;
    held += floats;
    this.place = allocate(floats);
    heap.set(samples, this.place);
    collected.register(this, { place: this.place, floats });
  }
}
