import type { ChainEffect, Convolution, EffectChanges } from "../api/chain.ts";
import { checkEffectChanges } from "../api/effect_checks.ts";
import type { Tween } from "../dsp/ramp.ts";
import { type ChainBudget, ChainCharge } from "./chain_budget.ts";
import { ringFramesFor } from "./delay.ts";
import { EffectControls, type LoadedModule, valuesOf } from "./effect_controls.ts";
import type { Impulse } from "./impulse.ts";

/** Besides its effects, a chain takes a sum and a meter's history of about this many frames. */
const CHAIN_FRAMES = 24_576;
/** A reverb's delay lines hold about this much sound. */
const REVERB_SECONDS = 4;

/** A list of effects, and its share of the memory budget. */
export interface Chain {
  readonly effects: readonly EffectControls[];
  /** The effects that an insert runs. A playback's closing reverb is left to a shared send instead. */
  readonly inserted: readonly EffectControls[];
  readonly charge: ChainCharge | null;
}

export const NO_CHAIN: Chain = { effects: [], inserted: [], charge: null };

/** What all the chains of one engine have in common. */
export interface ChainHost {
  readonly budget: ChainBudget;
  readonly sampleRate: number;
  readonly channels: number;
  /** The earliest time, in seconds, at which a change can be heard. */
  readonly now: number;
  moduleAt(url: string): LoadedModule;
  /** The loaded impulse of an effect, or null for a host that opens no files. */
  impulseOf(effect: Convolution): Impulse | null;
}

/** Holds the chain of a playback or of a bus. With a null tween, a change is instant. */
export class ChainSlot {
  chain: Chain = NO_CHAIN;

  constructor(readonly owner: "playback" | "bus") {}

  get settings(): ChainEffect[] {
    return this.chain.effects.map(({ settings }) => settings);
  }

  /** Takes a checked chain. One of the same effects as before only ramps their numbers. */
  replace(command: string, host: ChainHost, chain: readonly ChainEffect[], tween?: null): void {
    const { effects, charge } = this.chain;
    const impulses = chain.map((effect) =>
      effect.type === "convolution" ? host.impulseOf(effect) : null
    );
    const bytes = this.#bytesOf(chain, impulses, host);
    if (
      chain.length === effects.length &&
      chain.every((effect, i) => effects[i]!.fits(effect, impulses[i]!))
    ) {
      charge?.grow(command, bytes);
      return chain.forEach((effect, i) => effects[i]!.change(valuesOf(effect), host.now, tween));
    }
    const shared = new Map(
      impulses.filter((impulse) => impulse !== null).map((
        impulse,
      ) => [impulse, impulse.sharedBytes(host.sampleRate)]),
    );
    const fresh = chain.length > 0 ? new ChainCharge(host.budget, shared) : null;
    fresh?.grow(command, bytes);
    this.close();
    const controls = chain.map((effect, i) =>
      new EffectControls(
        effect,
        effect.type === "module" ? host.moduleAt(String(effect.url)) : null,
        impulses[i]!,
      )
    );
    const inserted = this.#sharesReverb(chain) ? controls.slice(0, -1) : controls;
    this.chain = { effects: controls, inserted, charge: fresh };
  }

  adjust(host: ChainHost, index: number, changes: EffectChanges, tween?: Tween | null): void {
    const { effects, charge } = this.chain;
    const values = checkEffectChanges(effects, index, changes, host.sampleRate);
    if (effects[index]!.type === "delay" && values.ms !== undefined) {
      const longer = this.settings.with(index, { type: "delay", ms: Number(values.ms) });
      charge!.grow(
        "set_effect",
        this.#bytesOf(longer, effects.map(({ impulse }) => impulse), host),
      );
    }
    effects[index]!.change(values, host.now, tween);
  }

  /** Holds every number where it is at `now`, and drops the ramps that have not begun. */
  hold(now: number): void {
    for (const { numbers } of this.chain.effects) {
      numbers.forEach((parameter) => parameter.hold(now));
    }
  }

  /** Gives the chain's share of the budget back, as soon as its tail has ended. */
  close(): void {
    this.chain.charge?.leaveSlot();
  }

  #sharesReverb(chain: readonly ChainEffect[]): boolean {
    return this.owner === "playback" && chain.at(-1)?.type === "reverb";
  }

  /** The memory that one copy of a chain takes for itself, and then for each of its effects. */
  #bytesOf(
    chain: readonly ChainEffect[],
    impulses: (Impulse | null)[],
    { sampleRate, channels }: ChainHost,
  ): number[] {
    const frames = chain.slice(0, this.#sharesReverb(chain) ? -1 : undefined).map((effect, i) => {
      if (impulses[i]) return impulses[i].floatsPerSpeaker(sampleRate);
      if (effect.type === "delay") return ringFramesFor(effect.ms, sampleRate);
      return effect.type === "reverb" ? REVERB_SECONDS * sampleRate : 0;
    });
    return [CHAIN_FRAMES, ...frames].map((count) =>
      count * channels * Float32Array.BYTES_PER_ELEMENT
    );
  }
}
