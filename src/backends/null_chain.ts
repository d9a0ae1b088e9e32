import type { ChainEffect, EffectChanges } from "../api/chain.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import type { ChainBudget } from "../effects/chain_budget.ts";
import { type ChainHost, ChainSlot } from "../effects/chain_slot.ts";
import type { LoadedModule } from "../effects/effect_controls.ts";
import { tweenOf } from "../runtime/tween.ts";
import { NULL_RATE } from "./null_sound.ts";

/** The settings of a chain that never runs. It takes its share of the budget, but leaves no tail. */
export class NullChain extends ChainSlot implements ChainHost {
  readonly sampleRate = NULL_RATE;
  readonly channels = 2;

  constructor(owner: ChainSlot["owner"], readonly clock: Clock, readonly budget: ChainBudget) {
    super(owner);
  }

  get now(): number {
    return this.clock.now() / 1000;
  }

  /** Importing a module needs a permission, so its code is left out and only its URL is kept. */
  moduleAt(url: string): LoadedModule {
    return { url } as LoadedModule;
  }

  /** An impulse's file is not opened, so only its name is kept. */
  impulseOf(): null {
    return null;
  }

  set(command: string, chain: readonly ChainEffect[]): void {
    this.replace(command, this, chain);
  }

  change(index: number, changes: EffectChanges, timing: Timing | undefined): void {
    this.adjust(this, index, changes, tweenOf(timing));
  }
}
