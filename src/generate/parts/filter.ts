import { type Control, quantity, type Setting } from "../controls/control.ts";
import { BLOCK, RATE, type Scene } from "../scene.ts";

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
    // Multiplied out, so that each sample waits for as few steps of the last as it can.
    const keep = 2 * a - 1, across = 2 * b, inward = 2 * c;
    const ofFirst = band * a + low * b, ofSecond = dry + low, ofGap = dry + band * b + low * c;
    let left1 = state[0]!, left2 = state[1]!, right1 = state[2]!, right2 = state[3]!;
    for (let i = 0; i < 2 * BLOCK; i += 2) {
      const leftGap = block[i]! - left2, rightGap = block[i + 1]! - right2;
      block[i] = ofFirst * left1 + ofSecond * left2 + ofGap * leftGap;
      block[i + 1] = ofFirst * right1 + ofSecond * right2 + ofGap * rightGap;
      left2 = left2 + across * left1 + inward * leftGap;
      right2 = right2 + across * right1 + inward * rightGap;
      left1 = keep * left1 + across * leftGap;
      right1 = keep * right1 + across * rightGap;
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
