import type { Random } from "../../../dsp/random.ts";
import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Control } from "./control.ts";

class Wander implements Part {
  readonly output = new Control();
  readonly #dice = new Float64Array(2);
  #from = UNSET;
  #to = UNSET;
  #progress = UNSET;
  #step = UNSET;
  readonly #random: Random;
  readonly #seconds: number;

  constructor(random: Random, seconds: number) {
    this.#random = random;
    this.#seconds = seconds;
    this.#to = random.between(0.35, 0.65);
    this.#progress = 1;
    this.run();
  }

  run(): void {
    if (this.#progress >= 1) {
      this.#random.roll(this.#dice);
      this.#from = this.#to;
      this.#to = this.#dice[0]!;
      this.#step = BLOCK_SECONDS / (this.#seconds * (0.4 + 1.2 * this.#dice[1]!));
      this.#progress = 0;
    }
    const x = this.#progress = Math.min(1, this.#progress + this.#step);
    this.output.value = this.#from + (this.#to - this.#from) * x * x * (3 - 2 * x);
  }
}

class Blend implements Part {
  readonly output = new Control();

  constructor(readonly first: Control, readonly second: Control, readonly share: number) {}

  run(): void {
    this.output.value = this.first.value + this.share * (this.second.value - this.first.value);
  }
}

class Cycle implements Part {
  readonly output = new Control();
  #phase = UNSET;
  readonly #hertz: number;

  constructor(hertz: number, phase: number) {
    this.#hertz = hertz;
    this.#phase = phase;
  }

  run(): void {
    this.#phase += this.#hertz * BLOCK_SECONDS;
    this.#phase -= Math.floor(this.#phase);
    this.output.value = 0.5 + 0.5 * Math.sin(2 * Math.PI * this.#phase);
  }
}

/** Returns a control that glides to a new random value about every `seconds`, at uneven times. */
export function wander(scene: Scene, seconds: number): Control {
  return scene.add(new Wander(scene.random, seconds)).output;
}

/** Returns a control that mixes two others: `share` of `second`, and the rest of `first`. */
export function blend(scene: Scene, first: Control, second: Control, share: number): Control {
  return scene.add(new Blend(first, second, share)).output;
}

/** Returns a control with slow swings and quicker flurries on top, like the speed of wind. */
export function gusts(scene: Scene, seconds: number): Control {
  const flurries = blend(scene, wander(scene, seconds / 3), wander(scene, seconds / 11), 0.3);
  return blend(scene, wander(scene, seconds), flurries, 0.35);
}

/** Returns a control that follows a sine wave between 0 and 1, for things that rotate. */
export function cycle(scene: Scene, hertz: number): Control {
  return scene.add(new Cycle(hertz, scene.random.next())).output;
}
