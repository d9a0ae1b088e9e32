import { type Control, quantity, type Setting } from "../controls/control.ts";
import { RATE, type Scene } from "../scene.ts";

const HIGHEST = 0.47 * RATE;

/** A two-pole filter for stereo, in direct form I, whose state survives a change of frequency. */
export class Filter {
  /** For each side: the last two inputs, and the last two outputs. */
  readonly #state = new Float64Array(8);
  readonly #damping: number;

  /** A band-pass has a gain of 1 at its peak. */
  constructor(
    readonly kind: "low" | "high" | "band",
    readonly hertz: Control,
    q: number = Math.SQRT1_2,
  ) {
    this.#damping = 1 / q;
  }

  run(block: Float64Array): void {
    const { kind } = this;
    const state = this.#state, damping = this.#damping;
    const g = Math.tan(Math.PI * Math.min(HIGHEST, this.hertz.value) / RATE);
    const scale = 1 / (1 + g * (g + damping));
    const a1 = 2 * (g * g - 1) * scale, a2 = (1 + g * (g - damping)) * scale;
    const b0 = scale * (kind === "low" ? g * g : kind === "high" ? 1 : g * damping);
    const b1 = kind === "low" ? 2 * b0 : kind === "high" ? -2 * b0 : 0;
    const b2 = kind === "band" ? -b0 : b0;
    let leftIn1 = state[0]!, leftIn2 = state[1]!, left1 = state[2]!, left2 = state[3]!;
    let rightIn1 = state[4]!, rightIn2 = state[5]!, right1 = state[6]!, right2 = state[7]!;
    // Two frames a turn, so that the last two values swap roles instead of being copied.
    for (let i = 0, end = block.length; i < end; i += 4) {
      const leftA = block[i]!,
        rightA = block[i + 1]!,
        leftB = block[i + 2]!,
        rightB = block[i + 3]!;
      block[i] = left2 = b0 * leftA + b1 * leftIn1 + b2 * leftIn2 - a2 * left2 - a1 * left1;
      block[i + 1] = right2 = b0 * rightA + b1 * rightIn1 + b2 * rightIn2 - a2 * right2 -
        a1 * right1;
      block[i + 2] = left1 = b0 * leftB + b1 * leftA + b2 * leftIn1 - a2 * left1 - a1 * left2;
      block[i + 3] = right1 = b0 * rightB + b1 * rightA + b2 * rightIn1 - a2 * right1 - a1 * right2;
      leftIn1 = leftB;
      leftIn2 = leftA;
      rightIn1 = rightB;
      rightIn2 = rightA;
    }
    state[0] = leftIn1;
    state[1] = leftIn2;
    state[2] = left1;
    state[3] = left2;
    state[4] = rightIn1;
    state[5] = rightIn2;
    state[6] = right1;
    state[7] = right2;
  }
}

/** Dulls all that has been added so far, as distance or a wall does. */
export function muffle(scene: Scene, hertz: Setting): void {
  scene.add(new Filter("low", quantity(scene, hertz)));
}
