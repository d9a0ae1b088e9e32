import { loops, SINES_SLOT } from "../loops.ts";
import { BLOCK, RATE } from "../scene.ts";

const TWO_PI = 2 * Math.PI;
const SILENT = 1e-4;

/**
 * A bank of sine waves, whose frequencies and gains may be set for each block. Their phases never
 * drift.
 */
export class Sines {
  readonly hertz: Float64Array;
  /** The left and right gain of each sine, to be reached by the end of the block. */
  readonly gains: Float64Array;
  /** The phase of each sine, in cycles. */
  readonly phases: Float64Array;
  readonly #reached: Float64Array;

  constructor(count: number) {
    const even = count + count % 2;
    this.hertz = new Float64Array(even);
    this.phases = new Float64Array(even);
    this.gains = new Float64Array(2 * even);
    this.#reached = new Float64Array(2 * even);
  }

  // Sines are rendered in pairs, because one alone would leave the processor waiting on its
  // previous sample.
  run(): void {
    const { hertz, gains, phases } = this;
    const reached = this.#reached;
    for (let n = 0; n < hertz.length; n += 2) {
      let size = 0;
      for (let k = 0, at = 2 * n; k < 4; k++, at++) {
        size += reached[at]! + gains[at]!;
        SINES_SLOT[6 + k] = reached[at]!;
        SINES_SLOT[10 + k] = (gains[at]! - reached[at]!) / BLOCK;
        reached[at] = gains[at]!;
      }
      for (let k = 0; k < 2; k++) {
        const phase = phases[n + k]!, step = hertz[n + k]! / RATE;
        const next = phase + BLOCK * step;
        phases[n + k] = next - Math.floor(next);
        if (size < SILENT) continue;
        SINES_SLOT[k] = 2 * Math.cos(TWO_PI * step);
        SINES_SLOT[2 + k] = Math.sin(TWO_PI * (phase - step));
        SINES_SLOT[4 + k] = Math.sin(TWO_PI * phase);
      }
      if (size >= SILENT) loops.sines();
    }
  }
}
