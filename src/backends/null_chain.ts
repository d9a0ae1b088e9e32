import type { ChainEffect, EffectChanges } from "../api/chain.ts";
import { checkEffectChanges } from "../api/effect_checks.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import { EffectControls, valuesOf } from "../effects/effect_controls.ts";
import { tweenOf } from "../runtime/tween.ts";
import { NULL_RATE } from "./null_sound.ts";

/** The settings of a chain that never runs. */
export class NullChain {
  #effects: EffectControls[] = [];

  constructor(readonly clock: Clock) {}

  get settings(): ChainEffect[] {
    return this.#effects.map(({ settings }) => settings);
  }

  /** A chain of the same built-in effects takes the new values, and keeps its scheduled changes. */
  replace(chain: readonly ChainEffect[]): void {
    const same = chain.length === this.#effects.length &&
      chain.every(({ type }, i) => type !== "module" && type === this.#effects[i]!.type);
    if (!same) return void (this.#effects = chain.map(controlsOf));
    chain.forEach((effect, i) => this.#change(i, valuesOf(effect)));
  }

  adjust(index: number, changes: EffectChanges, timing: Timing | undefined): void {
    this.#change(index, checkEffectChanges(this.#effects, index, changes, NULL_RATE), timing);
  }

  #change(index: number, values: Record<string, unknown>, timing?: Timing): void {
    this.#effects[index]!.change(values, this.clock.now() / 1000, tweenOf(timing));
  }
}

/** Importing a module needs a permission, so its code is left out and only its URL is kept. */
function controlsOf(effect: ChainEffect): EffectControls {
  if (effect.type !== "module") return new EffectControls(effect, null);
  return new EffectControls(effect, { url: String(effect.url) } as EffectControls["module"]);
}
