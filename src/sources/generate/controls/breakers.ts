import type { Random } from "../../../dsp/random.ts";
import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Control, type Range } from "./control.ts";

export interface BreakerSettings {
  /** Seconds from one wave to the next. */
  every: Range;
  /** Seconds that a wave takes to fall over. */
  fall: number;
  /** How far through its first wave the shore starts, from 0 to 1. A wave breaks at 0.3. */
  start: number;
}

const BREAKS_AT = 0.3;

/** Controls for one stretch of shore, where each wave builds, breaks and drains. */
class Breakers implements Part {
  /** The level of the moving water, which rises before the break and is gone soon after. */
  readonly body = new Control();
  /** The level of the crash, which leaps at the break and dies away. */
  readonly crash = new Control();
  /** The level of the foam and shingle, which come after the break and last until the next wave. */
  readonly drain = new Control();
  readonly #dice = new Float64Array(2);
  #progress = UNSET;
  #seconds = UNSET;
  #size = 0.9;
  readonly #random: Random;
  readonly #settings: BreakerSettings;

  constructor(random: Random, settings: BreakerSettings) {
    this.#random = random;
    this.#settings = settings;
    this.#progress = settings.start;
    this.#seconds = random.between(settings.every[0], (settings.every[0] + settings.every[1]) / 2);
    this.body.value = this.crash.value = this.drain.value = 0.3;
  }

  run(): void {
    const { every, fall } = this.#settings;
    if ((this.#progress += BLOCK_SECONDS / this.#seconds) >= 1) {
      this.#random.roll(this.#dice);
      this.#progress = 0;
      this.#seconds = every[0] + (every[1] - every[0]) * this.#dice[0]!;
      // Each wave's size is somewhat like the last one's, so large waves come in sets.
      this.#size += 0.7 * (0.6 + 0.4 * this.#dice[1]! - this.#size);
    }
    const size = this.#size;
    const after = (this.#progress - BREAKS_AT) / (1 - BREAKS_AT);
    const rising = this.#progress / BREAKS_AT;
    const body = after < 0 ? 0.15 + 0.7 * rising : Math.max(0.1, 1.05 - 1.9 * after);
    const crash = after < 0 ? 0.1 + 0.35 * rising * rising : Math.max(0.1, 1.1 - 1.2 * after);
    const drain = after < 0 ? 0.35 - 0.3 * rising : Math.min(0.3 + 3 * after, 1.2 - 0.85 * after);
    const quick = BLOCK_SECONDS / fall;
    this.body.value += quick * (size * body - this.body.value);
    this.crash.value += quick * (size * crash - this.crash.value);
    this.drain.value += quick * (size * drain - this.drain.value);
  }
}

export function breakers(scene: Scene, settings: BreakerSettings): Breakers {
  return scene.add(new Breakers(scene.random, settings));
}
