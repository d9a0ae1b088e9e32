import type { Random } from "../../../dsp/random.ts";
import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Control, type Range } from "./control.ts";

/** Controls for a lane of vehicles, each of which approaches, passes and leaves before the next. */
class Passing implements Part {
  /** The vehicle's amplitude, which falls with distance. */
  readonly nearness = new Control();
  /**
   * Near 1 while the vehicle approaches and near 0 as it leaves. Recipes map this to a Doppler
   * shift.
   */
  readonly approach = new Control();
  /** The vehicle's direction, from 0 (left) to 1 (right). */
  readonly pan = new Control();
  readonly #dice = new Float64Array(2);
  readonly #random: Random;
  readonly #every: Range;
  readonly #rightwards: boolean;
  /** The seconds that a vehicle takes to travel as far as the lane is from the listener. */
  readonly #crossing = UNSET;
  #progress = UNSET;
  #seconds = UNSET;
  #size = 0.9;

  constructor(random: Random, every: Range, crossing: number, rightwards: boolean) {
    this.#random = random;
    this.#every = every;
    this.#crossing = crossing;
    this.#rightwards = rightwards;
    this.#progress = 0.5 * random.next();
    this.#seconds = random.between(...every);
  }

  run(): void {
    if ((this.#progress += BLOCK_SECONDS / this.#seconds) >= 1) {
      this.#random.roll(this.#dice);
      this.#progress = 0;
      this.#seconds = this.#every[0] + (this.#every[1] - this.#every[0]) * this.#dice[0]!;
      this.#size = 0.6 + 0.4 * this.#dice[1]!;
    }
    const x = 2 * this.#progress - 1, along = x * this.#seconds / 2 / this.#crossing;
    const distance = Math.sqrt(1 + along * along), side = 0.5 + 0.5 * along / distance;
    this.nearness.value = this.#size / distance * (1 - x * x * x * x) + 1e-6;
    this.approach.value = 1 - side;
    this.pan.value = this.#rightwards ? side : 1 - side;
  }
}

/** Adds a lane of passing vehicles. `every` is the seconds from one vehicle to the next. */
export function passing(
  scene: Scene,
  every: Range,
  crossing: number,
  rightwards: boolean,
): Passing {
  return scene.add(new Passing(scene.random, every, crossing, rightwards));
}
