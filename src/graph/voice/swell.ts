import type { Parameter } from "../../dsp/parameter.ts";
import { anySeed, Random } from "../../dsp/random.ts";

/** How far below its volume a sound sinks at the deepest swell. */
const DEEPEST_DB = 18;
const MOVE_SECONDS = [4, 16] as const;
/** A change of depth is heard this soon. */
const CHANGE_SECONDS = 1.5;

/** Lets a level drift slowly and irregularly, never above 1. */
export class Swell {
  #depth = 0;
  #random: Random | null = null;

  readonly #level: Parameter;

  constructor(level: Parameter) {
    this.#level = level;
  }

  /** With a seed, the level drifts the same way each time. */
  set(depth: number, now: number, seed?: number): void {
    if (depth === this.#depth) return;
    this.#depth = depth;
    this.#random ??= new Random(seed ?? anySeed());
    this.#move(now, CHANGE_SECONDS);
  }

  /** The time at which the next move is due. */
  get due(): number {
    return this.#depth > 0 ? this.#level.end : Infinity;
  }

  moveOn(now: number): void {
    this.#move(now, this.#random!.between(...MOVE_SECONDS));
  }

  #move(now: number, seconds: number): void {
    const level = 10 ** (-DEEPEST_DB * this.#depth * this.#random!.next() ** 1.5 / 20);
    this.#level.rampTo(level, now, { seconds, shape: "smooth" });
  }
}
