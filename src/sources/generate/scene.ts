// Nothing that runs for each block may allocate. V8 boxes a fraction that is passed to or returned
// from a function it has not inlined, so parts hand numbers over in fields and typed arrays.
// It also boxes those stored in a field that began undefined, as all do in a class with parameter
// properties. So a class whose fractions change has none, and starts each field with a fraction.
import type { Random } from "../../dsp/random.ts";
import { SHARED_BLOCK } from "./loops.ts";

/** Every sound is made at this rate, and resampled by the graph, so it is the same at any other. */
export const RATE = 48000;
/** Controls move once in this many frames. loops.wat is written for it. */
export const BLOCK = 128;
export const BLOCK_SECONDS: number = BLOCK / RATE;

/** Adds to a block of interleaved stereo, changes what is in it, or only moves some controls. */
export interface Part {
  run(block: Float64Array): void;
}

/** One sound's parts, which run in the order in which they were added. */
export class Scene {
  /** While a performance acts: the frame of the coming block that it has reached. */
  frame = 0;
  readonly #parts: Part[] = [];

  constructor(readonly random: Random) {}

  add<Added extends Part>(part: Added): Added {
    this.#parts.push(part);
    return part;
  }

  /** Leaves the next block in `SHARED_BLOCK`. */
  render(): void {
    const block = SHARED_BLOCK.fill(0);
    for (let i = 0; i < this.#parts.length; i++) this.#parts[i]!.run(block);
  }
}

/** Adds parts whose filters and echoes leave alone all that was added before them. */
export function group(scene: Scene, addParts: () => void): void {
  const before = new Float64Array(2 * BLOCK);
  scene.add({
    run(block) {
      before.set(block);
      block.fill(0);
    },
  });
  addParts();
  scene.add({
    run(block) {
      for (let i = 0; i < block.length; i++) block[i]! += before[i]!;
    },
  });
}
