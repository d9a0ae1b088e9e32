import type { Random } from "../../../dsp/random.ts";
import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Control, type Range } from "./control.ts";

/** Decaying values stop at this, so that they never become denormal numbers, which are slow. */
const FLOOR = 1e-6;

/**
 * Controls for thunder, which is one long bolt heard from its nearer parts and then its farther
 * ones: a few sharp arrivals, and then many late, dull ones. `crack` and `roll` are amplitudes.
 */
class Lightning implements Part {
  readonly crack = new Control();
  readonly roll = new Control();
  /** The bolt's direction, from 0 (left) to 1 (right). */
  readonly pan = new Control();
  readonly #dice = new Float64Array(4);
  #untilNext = UNSET;
  /**
   * The age and the length of the latest strike, in seconds. They begin as one that is long over.
   */
  #age = 100.5;
  #length = 0.5;
  #strength = UNSET;
  #nearness = UNSET;
  /** The pan that the thunder is moving towards. It is the centre until the first strike. */
  #heading = 0.5;
  /** Seconds until the next peal. It counts down from the start, but no peal precedes a strike. */
  #untilPeal = 0.5;
  #peal = FLOOR;
  #isFirst = true;
  readonly #random: Random;
  readonly #every: Range;

  /** `every` is the seconds between strikes. The first strike comes within three seconds. */
  constructor(random: Random, every: Range) {
    this.#random = random;
    this.#every = every;
    this.#untilNext = random.between(1, 3);
    this.crack.value = this.roll.value = FLOOR;
  }

  run(): void {
    if ((this.#untilNext -= BLOCK_SECONDS) <= 0) this.#strike();
    this.#age += BLOCK_SECONDS;
    if ((this.#untilPeal -= BLOCK_SECONDS) <= 0 && this.#age < this.#length) this.#arrive();
    this.crack.value = Math.max(FLOOR, this.crack.value * (1 - BLOCK_SECONDS / 0.11));
    this.#peal = Math.max(
      FLOOR,
      this.#peal * (1 - BLOCK_SECONDS / (0.5 + 0.1 * Math.min(10, this.#age))),
    );
    this.roll.value += BLOCK_SECONDS / (0.04 + 0.03 * Math.min(10, this.#age)) *
      (this.#peal - this.roll.value);
    this.pan.value += BLOCK_SECONDS / 0.7 * (this.#heading - this.pan.value);
  }

  #strike(): void {
    const dice = this.#dice;
    this.#random.roll(dice);
    this.#untilNext = this.#every[0] + (this.#every[1] - this.#every[0]) * dice[0]! ** 2;
    this.#length = 6 + 7 * dice[1]!;
    this.#nearness = this.#isFirst ? 0.8 : dice[2]!;
    this.#strength = 0.6 + 0.4 * this.#nearness;
    this.#heading = dice[3]!;
    this.#age = this.#untilPeal = 0;
    this.#isFirst = false;
  }

  #arrive(): void {
    const dice = this.#dice;
    this.#random.roll(dice);
    const left = 1 - this.#age / this.#length;
    const size = this.#strength * left ** 1.3 *
      (this.#age < 0.01 ? 0.9 : 0.3 + 0.9 * dice[0]! ** 2);
    this.#peal = Math.max(this.#peal, size);
    this.crack.value = Math.max(
      this.crack.value,
      size * this.#nearness * Math.exp(-this.#age / 0.9),
    );
    this.#untilPeal = 0.04 + (0.35 + 0.12 * this.#age) * dice[1]!;
    this.#heading += 0.3 * (dice[2]! - this.#heading);
  }
}

export function lightning(scene: Scene, every: Range): Lightning {
  return scene.add(new Lightning(scene.random, every));
}
