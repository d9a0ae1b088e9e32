/** A window onto an endless stereo timeline. It starts silent, and sounds are added into it. */
export class Tape {
  /** Interleaved. Replaced when the window has to grow. */
  samples: Float32Array<ArrayBuffer> = new Float32Array(4096);
  /** The frame at `samples[0]`. */
  #first: number;
  /** Frames before this are no longer needed. */
  #needed: number;
  /** Frames from this on have not been touched. */
  #end: number;

  constructor(first = 0) {
    this.#first = this.#needed = this.#end = first;
  }

  /** Makes room for `frames` from `frame` on, and gives the index of that frame in `samples`. */
  reach(frame: number, frames: number): number {
    const end = frame + frames;
    if (2 * (end - this.#first) > this.samples.length) this.#slide(end);
    if (end > this.#end) this.#end = end;
    return 2 * (frame - this.#first);
  }

  /** Lets the window move on past everything before `frame`. */
  release(frame: number): void {
    this.#needed = Math.max(this.#needed, Math.min(frame, this.#end));
  }

  #slide(end: number): void {
    const from = 2 * (this.#needed - this.#first);
    const to = 2 * (this.#end - this.#first);
    const length = 2 * (end - this.#needed);
    if (length > this.samples.length) {
      const larger = new Float32Array(2 * length);
      larger.set(this.samples.subarray(from, to));
      this.samples = larger;
    } else {
      this.samples.copyWithin(0, from, to).fill(0, to - from, to);
    }
    this.#first = this.#needed;
  }
}
