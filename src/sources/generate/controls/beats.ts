import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Control, quantity, type Setting } from "./control.ts";

/** One thump within a beat. */
export interface Thump {
  /** When the thump starts, in seconds after the beat. */
  at: number;
  /** Seconds until the thump peaks. It is over in about six times that. */
  rise: number;
}

class Beats implements Part {
  readonly outputs: Control[];
  readonly #starts: Float64Array;
  readonly #rises: Float64Array;
  #since = -0.15;
  readonly #perMinute: Control;

  constructor(perMinute: Control, thumps: Thump[]) {
    this.#perMinute = perMinute;
    this.outputs = thumps.map(() => new Control());
    this.#starts = Float64Array.from(thumps, ({ at }) => at);
    this.#rises = Float64Array.from(thumps, ({ rise }) => rise);
    this.run();
  }

  run(): void {
    if ((this.#since += BLOCK_SECONDS) > 60 / this.#perMinute.value) this.#since = 0;
    for (let i = 0; i < this.outputs.length; i++) {
      const x = Math.max(0, this.#since - this.#starts[i]!) / this.#rises[i]!;
      this.outputs[i]!.value = (x * Math.exp(1 - x)) ** 2;
    }
  }
}

/** Adds a steady beat, and returns an amplitude control for each of its thumps. */
export function beats<const Thumps extends Thump[]>(
  scene: Scene,
  perMinute: Setting,
  ...thumps: Thumps
): { [Index in keyof Thumps]: Control } {
  return scene.add(new Beats(quantity(scene, perMinute), thumps)).outputs as never;
}
