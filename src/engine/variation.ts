import type { LoadOptions } from "../api/handles.ts";
import type { PlayOptions } from "../api/playback.ts";
import { rate as rateSchema } from "../api/schemas.ts";
import { anySeed, Random } from "../dsp/random.ts";

/** Times that are a rounding error short of the cooldown apart still count as far enough. */
const SLACK_MS = 1e-6;

/** Makes the choices for each play of a sound: its variant, rate and volume, and its cooldown. */
export class Variation {
  readonly #random: Random;
  #last = -1;
  /** The starts that can still hold back another. Plays may be scheduled in any order. */
  #starts: number[] = [];

  constructor(readonly count: number, readonly options: LoadOptions) {
    this.#random = new Random(options.seed ?? anySeed());
  }

  /** Chooses the index of the next variant. */
  pick(): number {
    const { count, options: { pick = "no_repeat" } } = this;
    if (count === 1) return 0;
    if (pick === "in_order") return this.#last = (this.#last + 1) % count;
    const skip = Number(pick === "no_repeat" && this.#last >= 0);
    const steps = 1 + Math.floor(this.#random.next() * (count - skip));
    return this.#last = (this.#last + steps) % count;
  }

  /** Multiplies the rate and the volume of checked options, in place. */
  vary(options: PlayOptions): void {
    const { rate, volume } = this.options;
    if (rate) {
      const varied = (options.rate ?? 1) * this.#random.between(...rate);
      options.rate = Math.min(Math.max(varied, rateSchema.minValue!), rateSchema.maxValue!);
    }
    if (volume) {
      options.initial_volume = (options.initial_volume ?? 1) * this.#random.between(...volume);
    }
  }

  /** Whether a play would start within the cooldown of another. */
  isTooSoon(options: PlayOptions, nowMs: number): boolean {
    const { cooldown_ms = 0 } = this.options, start = startOf(options, nowMs);
    this.#starts = this.#starts.filter((other) => other > nowMs - cooldown_ms);
    return this.#starts.some((other) => Math.abs(start - other) < cooldown_ms - SLACK_MS);
  }

  noteStart(options: PlayOptions, nowMs: number): void {
    this.#starts.push(startOf(options, nowMs));
  }
}

function startOf({ at_ms = -Infinity, delay_start_ms = 0 }: PlayOptions, nowMs: number): number {
  return Math.max(at_ms, nowMs) + delay_start_ms;
}
