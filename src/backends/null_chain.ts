import type { ChainEffect, EffectChanges } from "../api/chain.ts";
import { checkEffectChanges } from "../api/effect_checks.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import { type ChainBudget, ChainCharge } from "../effects/chain_budget.ts";
import { chainBytes } from "../effects/chain_bytes.ts";
import { EffectControls, valuesOf } from "../effects/effect_controls.ts";
import { tweenOf } from "../runtime/tween.ts";
import { NULL_RATE } from "./null_sound.ts";

/** The settings of a chain that never runs. It takes its share of the budget, but leaves no tail. */
export class NullChain {
  #effects: EffectControls[] = [];
  #charge: ChainCharge | null = null;

  constructor(readonly clock: Clock, readonly budget: ChainBudget) {}

  get settings(): ChainEffect[] {
    return this.#effects.map(({ settings }) => settings);
  }

  /** A chain of the same built-in effects takes the new values, and keeps its scheduled changes. */
  replace(command: string, chain: readonly ChainEffect[]): void {
    const same = chain.length === this.#effects.length &&
      chain.every(({ type }, i) => type !== "module" && type === this.#effects[i]!.type);
    const charge = same ? this.#charge : chain.length > 0 ? new ChainCharge(this.budget) : null;
    charge?.grow(command, chainBytes(chain, NULL_RATE, 2));
    if (same) return chain.forEach((effect, i) => this.#change(i, valuesOf(effect)));
    this.close();
    this.#charge = charge;
    this.#effects = chain.map(controlsOf);
  }

  adjust(index: number, changes: EffectChanges, timing: Timing | undefined): void {
    const values = checkEffectChanges(this.#effects, index, changes, NULL_RATE);
    if (this.#effects[index]!.type === "delay" && values.ms !== undefined) {
      const longer = this.settings.with(index, { type: "delay", ms: Number(values.ms) });
      this.#charge!.grow("set_effect", chainBytes(longer, NULL_RATE, 2));
    }
    this.#change(index, values, timing);
  }

  /** Gives back its share of the budget. */
  close(): void {
    this.#charge?.leaveSlot();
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
