import { BLOCK, RATE } from "../scene.ts";

const TURN = 2 * Math.PI;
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
  run(block: Float64Array): void {
    const { hertz, gains, phases } = this;
    const reached = this.#reached;
    for (let n = 0, at = 0; n < hertz.length; n += 2, at += 4) {
      const phaseA = TURN * phases[n]!, stepA = TURN * hertz[n]! / RATE;
      const phaseB = TURN * phases[n + 1]!, stepB = TURN * hertz[n + 1]! / RATE;
      for (let k = n; k < n + 2; k++) {
        const next = phases[k]! + BLOCK * hertz[k]! / RATE;
        phases[k] = next - Math.floor(next);
      }
      let leftA = reached[at]!,
        rightA = reached[at + 1]!,
        leftB = reached[at + 2]!,
        rightB = reached[at + 3]!;
      const leftStepA = (gains[at]! - leftA) / BLOCK,
        rightStepA = (gains[at + 1]! - rightA) / BLOCK;
      const leftStepB = (gains[at + 2]! - leftB) / BLOCK,
        rightStepB = (gains[at + 3]! - rightB) / BLOCK;
      let size = leftA + rightA + leftB + rightB;
      for (let k = at; k < at + 4; k++) size += reached[k] = gains[k]!;
      if (size < SILENT) continue;

      const pullA = 2 * Math.cos(stepA), pullB = 2 * Math.cos(stepB);
      let lastA = Math.sin(phaseA - stepA), a = Math.sin(phaseA);
      let lastB = Math.sin(phaseB - stepB), b = Math.sin(phaseB);
      for (let i = 0; i < 2 * BLOCK; i += 2) {
        block[i]! += a * (leftA += leftStepA) + b * (leftB += leftStepB);
        block[i + 1]! += a * (rightA += rightStepA) + b * (rightB += rightStepB);
        const nextA = pullA * a - lastA, nextB = pullB * b - lastB;
        lastA = a;
        lastB = b;
        a = nextA;
        b = nextB;
      }
    }
  }
}
