import { type Control, quantity, type Setting } from "../controls/control.ts";
import { RATE, type Scene } from "../scene.ts";

const HIGHEST = 0.47 * RATE;

/** A two-pole state-variable filter for stereo, which stays stable while its frequency moves. */
export class Filter {
  readonly #state = new Float64Array(4);
  /** How much of the input, the band and the low output it gives. */
  readonly #mix: Float64Array;
  readonly #damping: number = 0.5;

  /** A band-pass has a gain of 1 at its peak. */
  constructor(kind: "low" | "high" | "band", readonly hertz: Control, q: number = Math.SQRT1_2) {
    const damping = this.#damping = 1 / q;
    this.#mix = Float64Array.from(
      { low: [0, 0, 1], high: [1, -damping, -1], band: [0, damping, 0] }[kind],
    );
  }

  run(block: Float64Array): void {
    const state = this.#state;
    const g = Math.tan(Math.PI * Math.min(HIGHEST, this.hertz.value) / RATE);
    const a = 1 / (1 + g * (g + this.#damping)), b = g * a, c = g * b;
    const dry = this.#mix[0]!, band = this.#mix[1]!, low = this.#mix[2]!;
    let left1 = state[0]!, left2 = state[1]!, right1 = state[2]!, right2 = state[3]!;
    for (let i = 0; i < block.length; i += 2) {
      const left = block[i]!, right = block[i + 1]!;
      const leftIn = left - left2, rightIn = right - right2;
      const leftBand = a * left1 + b * leftIn, leftLow = left2 + b * left1 + c * leftIn;
      const rightBand = a * right1 + b * rightIn, rightLow = right2 + b * right1 + c * rightIn;
      left1 = 2 * leftBand - left1;
      left2 = 2 * leftLow - left2;
      right1 = 2 * rightBand - right1;
      right2 = 2 * rightLow - right2;
      block[i] = dry * left + band * leftBand + low * leftLow;
      block[i + 1] = dry * right + band * rightBand + low * rightLow;
    }
    state[0] = left1;
    state[1] = left2;
    state[2] = right1;
    state[3] = right2;
  }
}

/** Dulls all that has been added so far, as distance or a wall does. */
export function muffle(scene: Scene, hertz: Setting): void {
  scene.add(new Filter("low", quantity(scene, hertz)));
}
