import type { Ramp } from "../../dsp/ramp.ts";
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

  constructor(readonly ramp: Ramp) {}

  get depth(): number {
    return this.#depth;
  }

  /** With a seed, it drifts the same way each time. */
  set(depth: number, seed?: number): void {
    if (depth === this.#depth) return;
    this.#depth = depth;
    this.#random ??= new Random(seed ?? anySeed());
    this.#move(CHANGE_SECONDS);
  }

  /** Call before each block. */
  keepMoving(): void {
    if (this.#depth > 0 && !this.ramp.moving) this.#move(this.#random!.between(...MOVE_SECONDS));
  }

  #move(seconds: number): void {
    this.ramp.to(
      10 ** (-DEEPEST_DB * this.#depth * this.#random!.next() ** 1.5 / 20),
      seconds,
      "smooth",
    );
  }
}
