import { type Control, quantity, type Setting } from "../controls/control.ts";
import { FILTER_SLOTS, loops } from "../loops.ts";
import { RATE, type Scene } from "../scene.ts";

const LAST_OUTPUTS = 14;
const MAX_HERTZ = 0.47 * RATE;

/** A two-pole filter for stereo, in direct form I, whose state survives a change of frequency. */
export class Filter {
  /** The filter's coefficients and state, laid out as in `FILTER_SLOTS`. */
  readonly numbers = new Float64Array(FILTER_SLOTS[0].length);
  readonly #tunedTo = Float64Array.of(NaN);
  readonly #damping: number;
  readonly #boost: number;

  /** A band-pass has a gain of 1 at its peak. */
  constructor(
    readonly kind: "low" | "high" | "band" | "peak",
    readonly hertz: Control,
    q: number = Math.SQRT1_2,
    decibels = 0,
  ) {
    this.#boost = 10 ** (decibels / 20);
    this.#damping = 1 / q / Math.sqrt(this.#boost);
  }

  /** Whether the filter has stopped ringing. */
  get still(): boolean {
    let size = 0;
    for (let i = LAST_OUTPUTS; i < this.numbers.length; i++) size += Math.abs(this.numbers[i]!);
    return size < 1e-7;
  }

  run(): void {
    this.loadInto(FILTER_SLOTS[0]);
    loops.filter();
    this.numbers.set(FILTER_SLOTS[0]);
  }

  loadInto(slot: Float64Array): void {
    if (this.#tunedTo[0] !== this.hertz.value) this.#tune();
    slot.set(this.numbers);
  }

  #tune(): void {
    const { kind, numbers } = this;
    const damping = this.#damping;
    const g = Math.tan(Math.PI * Math.min(MAX_HERTZ, this.#tunedTo[0] = this.hertz.value) / RATE);
    const scale = 1 / (1 + g * (g + damping));
    const b0 = scale * (kind === "low" ? g * g : kind === "high" ? 1 : g * damping);
    numbers[0] = numbers[1] = b0;
    numbers[2] = numbers[3] = kind === "low" ? 2 * b0 : kind === "high" ? -2 * b0 : 0;
    numbers[4] = numbers[5] = kind === "band" ? -b0 : b0;
    numbers[6] = numbers[7] = (1 + g * (g - damping)) * scale;
    numbers[8] = numbers[9] = 2 * (g * g - 1) * scale;
    if (kind !== "peak") return;
    numbers[0] = numbers[1] = (1 + g * (g + damping * this.#boost)) * scale;
    numbers[2] = numbers[3] = numbers[8];
    numbers[4] = numbers[5] = (1 + g * (g - damping * this.#boost)) * scale;
  }
}

/** Low-pass filters all the parts added so far, which dulls them as distance or a wall does. */
export function muffle(scene: Scene, hertz: Setting): void {
  scene.add(new Filter("low", quantity(scene, hertz)));
}

/** High-pass filters all the parts added so far, which takes out their bass. */
export function thin(scene: Scene, hertz: Setting): void {
  scene.add(new Filter("high", quantity(scene, hertz)));
}

/**
 * Applies peaking filters to all the parts added so far, for the resonances and dips of a body or a
 * room.
 */
export function colour(
  scene: Scene,
  ...peaks: [hertz: Setting, decibels: number, q: number][]
): void {
  for (const [hertz, decibels, q] of peaks) {
    scene.add(new Filter("peak", quantity(scene, hertz), q, decibels));
  }
}
