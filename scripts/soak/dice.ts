import type { ChainEffect, SonicEngine, Timing, Vector3 } from "../../mod.ts";
import { EFFECT_SETTINGS, type Setting } from "../../src/api/chain.ts";
import type { Random } from "../../src/dsp/random.ts";

export type BuiltInType = keyof typeof EFFECT_SETTINGS;

/** Nothing is scheduled further than this past the engine's lead. */
export const MAX_AHEAD_MS = 150;
/** The highest frequency that an output at 48 kHz accepts, near enough. */
const MAX_HZ = 23_999;
/** The denormals of both widths of float, and the ends of the range. */
const EXTREME_LEVELS = [0, Number.MIN_VALUE, 2e-323, 1e-300, 1e-45, 1e-39, 1];
const EFFECTS = [null, { reverb: "closet" }, { echo: { delay_ms: 30 } }, {
  low_pass_db: 20,
}] as const;

/** Random arguments that are all legal, and now and then extreme. */
export class Dice {
  constructor(readonly random: Random, readonly engine: SonicEngine) {}

  chance(share: number): boolean {
    return this.random.next() < share;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random.next() * items.length)]!;
  }

  maybe<Value>(share: number, value: Value): Value | undefined {
    return this.chance(share) ? value : undefined;
  }

  fade(): number | undefined {
    return this.pick([undefined, 0, 3, 40, 200]);
  }

  /** A time that has just gone by, that is too near to be kept exactly, or that is ahead. */
  time(): number {
    const { engine } = this;
    return engine.now_ms() + engine.lead_ms() + this.random.between(-50, MAX_AHEAD_MS);
  }

  timing(): Timing | undefined {
    if (this.chance(0.6)) return this.fade();
    const curve = this.pick([undefined, "linear", "smooth", "decibel", "decibel"] as const);
    return { ms: this.fade(), at_ms: this.maybe(0.4, this.time()), curve };
  }

  level(): number {
    return this.chance(0.15) ? this.pick(EXTREME_LEVELS) : this.random.next();
  }

  pan(): number {
    return this.pick([-1, 1]) * this.level();
  }

  rate(): number {
    return this.pick(this.chance(0.1) ? [0.125, 8, 1 + Number.EPSILON] : [0.5, 1, 1, 1.3, 4]);
  }

  /** A position or a velocity. The extremes lie on the listener, or pass the speed of sound. */
  point(): Vector3 {
    if (this.chance(0.1)) return [this.pick([0, Number.MIN_VALUE, 1e-30, 343.3, -1e6]), 0, 0];
    return [this.random.between(-5, 5), this.random.between(-5, 5), -1];
  }

  effects(): typeof EFFECTS[number] {
    return this.pick(EFFECTS);
  }

  chain(): ChainEffect[] {
    return Array.from({ length: this.pick([0, 1, 1, 2, 3]) }, () => {
      // A convolution is left out, since it needs a file.
      const types = Object.keys(EFFECT_SETTINGS).filter((type) => type !== "convolution");
      const type = this.pick(types as BuiltInType[]);
      const room = type === "reverb" && { room: this.pick(["closet", "room", "hall"]) };
      return { type, ...this.settings(type), ...room } as ChainEffect;
    });
  }

  /** A value for each of an effect's numbers. */
  settings(type: BuiltInType): Record<string, number> {
    return Object.fromEntries(
      Object.entries<Setting>(EFFECT_SETTINGS[type]).flatMap(([name, setting]) =>
        "min" in setting ? [[name, this.#within(name, setting)]] : []
      ),
    );
  }

  #within(name: string, { min, max }: { min: number; max: number }): number {
    if (name === "hz") max = MAX_HZ;
    if (this.chance(0.1)) return this.pick([min || Number.MIN_VALUE, min, max]);
    // Most times, frequencies and ratios in use lie near the low end of their range.
    return min + (max - min) * this.random.next() ** (min < 0 || max <= 1 ? 1 : 4);
  }
}
