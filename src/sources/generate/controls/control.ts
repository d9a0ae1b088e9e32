import { UNSET } from "../../../dsp/unset.ts";
import type { Part, Scene } from "../scene.ts";

/** A value that one part updates for each block, and other parts read. */
export class Control {
  /** The value starts midway between 0 and 1, and parts may read that before it first moves. */
  value = 0.5;
}

/** A fixed number, or one that moves from `at0` to `at1` as a control goes from 0 to 1. */
export type Setting = number | readonly [control: Control, at0: number, at1: number];
/** A minimum and a maximum. */
export type Range = readonly [number, number];

/**
 * Silence, in dB. As the low end of a level setting, it makes the gain proportional to the control.
 */
export const OFF = -Infinity;

class Follower implements Part {
  readonly output = new Control();
  readonly #at0 = UNSET;
  readonly #span = UNSET;

  constructor(readonly input: Control, at0: number, at1: number) {
    this.#at0 = at0;
    this.#span = at0 > 0 ? Math.log(at1 / at0) : at1;
    this.run();
  }

  run(): void {
    const amount = this.#span * this.input.value;
    this.output.value = this.#at0 > 0 ? this.#at0 * Math.exp(amount) : amount;
  }
}

/**
 * Turns a setting in hertz, or in events a second, into a control. It moves exponentially, as pitch
 * is heard.
 */
export function quantity(scene: Scene, setting: Setting): Control {
  if (typeof setting !== "number") return scene.add(new Follower(...setting)).output;
  const fixed = new Control();
  fixed.value = setting;
  return fixed;
}

/**
 * Turns a level in dB into a gain control. Every part is scaled so that 0 dB is a power of about 1.
 */
export function gain(scene: Scene, level: Setting = 0): Control {
  const ratio = (decibels: number): number => 10 ** (decibels / 20);
  return quantity(
    scene,
    typeof level === "number" ? ratio(level) : [level[0], ratio(level[1]), ratio(level[2])],
  );
}
