// Nothing that runs for each block may allocate. V8 boxes a fraction that is passed to or returned
// from a function it has not inlined, so parts hand numbers over in fields and typed arrays. It
// also boxes fractions stored in a field that began undefined, as all fields do in a class with
// parameter properties. So a class whose fractions change has no parameter properties, and starts
// each such field at `UNSET` or another fraction.
import type { Random } from "../../dsp/random.ts";
import { SHARED_BLOCK } from "./loops.ts";

/**
 * Every sound is made at this rate and resampled by the graph, so it sounds the same at any output
 * rate.
 */
export const RATE = 48000;
/**
 * The frames in a block. Controls are updated once for each block, and loops.wat assumes this size.
 */
export const BLOCK = 128;
export const BLOCK_SECONDS: number = BLOCK / RATE;

/**
 * One step of a scene. It adds to a block of interleaved stereo, filters the block, or only updates
 * some controls.
 */
export interface Part {
  run(block: Float64Array): void;
}

/** One sound's parts, which run in the order in which they were added. */
export class Scene {
  /** The frame of the coming block that the running performance has reached. */
  frame = 0;
  readonly #parts: Part[] = [];

  constructor(readonly random: Random) {}

  add<Added extends Part>(part: Added): Added {
    this.#parts.push(part);
    return part;
  }

  /** Renders the next block into `SHARED_BLOCK`. */
  render(): void {
    const block = SHARED_BLOCK.fill(0);
    for (let i = 0; i < this.#parts.length; i++) this.#parts[i]!.run(block);
  }
}

/**
 * Adds a group of parts whose filters and echoes do not affect the parts added before the group.
 */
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
