import { loops, SINES_SLOT } from "../loops.ts";
import { BLOCK, RATE } from "../scene.ts";

const TWO_PI = 2 * Math.PI;
const SILENT = 1e-4;

/** Sine waves whose frequencies and gains may be set afresh for each block. They never drift. */
export class Sines {
  readonly hertz: Float64Array;
  /** Left and right for each, to be reached by the end of the block. */
  readonly gains: Float64Array;
  /** In turns. */
  readonly phases: Float64Array;
  readonly #reached: Float64Array;

  constructor(count: number) {
    const even = count + count % 2;
    this.hertz = new Float64Array(even);
    this.phases = new Float64Array(even);
    this.gains = new Float64Array(2 * even);
    this.#reached = new Float64Array(2 * even);
  }

  // Two at a time, because each alone would leave the processor waiting on its own last sample.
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
