import type { ChainEffect, EffectFactory, EffectProcessor, ModuleEffect } from "../api/chain.ts";
import { EFFECT_RANGES } from "../api/effect_ranges.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import type { ChainCharge } from "./chain_budget.ts";
import type { Format } from "./processor.ts";

/** One output may be this far behind another. */
const OUTPUT_LAG_SECONDS = 1;

/** The code of a module effect, and what has become of it. */
export interface LoadedModule {
  readonly url: string;
  readonly factory: EffectFactory;
  /** A copy that was made while the output could spare the time. */
  spare: { format: Omit<Format, "repairs">; processor: EffectProcessor } | null;
  failed: boolean;
  warn(message: string): void;
}

/** One effect's settings, which every output that runs it shares. */
export class EffectControls {
  readonly type: ChainEffect["type"];
  readonly group = new ParameterGroup(OUTPUT_LAG_SECONDS);
  readonly numbers = new Map<string, Parameter>();
  /** A module's params that are not numbers. */
  readonly data = new Map<string, unknown>();
  readonly module: LoadedModule | null;

  constructor(effect: ChainEffect, module: LoadedModule | null) {
    this.type = effect.type;
    this.module = module;
    this.change(valuesOf(effect), 0, null);
  }

  /** As a caller would write it, with each number where it is going. */
  get settings(): ChainEffect {
    const numbers = Object.fromEntries(
      this.numbers.entries().map(([name, { target }]) => [name, target]),
    );
    if (!this.module) return { type: this.type, ...numbers } as ChainEffect;
    return {
      type: "module",
      url: this.module.url,
      params: { ...Object.fromEntries(this.data), ...numbers },
    };
  }

  parameter(name: string): Parameter {
    return this.numbers.get(name)!;
  }

  /** With `tween` null, the change is instant. */
  change(values: Record<string, unknown>, now: number, tween: Tween | null | undefined): void {
    for (const [name, value] of Object.entries(values)) {
      if (value === undefined) continue;
      const parameter = this.numbers.get(name);
      if (typeof value !== "number") {
        this.numbers.delete(name);
        this.data.set(name, value);
      } else if (!parameter) {
        const signed = this.module ? value < 0 : name.endsWith("db");
        this.data.delete(name);
        this.numbers.set(name, signed ? this.group.signed(value) : this.group.magnitude(value));
      } else if (tween === null) {
        parameter.jump(value, now);
      } else {
        const crossesZero = Math.min(value, parameter.target) < 0 && tween?.shape === "decibel";
        parameter.rampTo(value, now, crossesZero ? { ...tween, shape: "linear" } : tween);
      }
    }
    this.group.changes++;
  }
}

/** An effect's values by name, with those that it leaves out filled in. */
export function valuesOf(effect: ChainEffect): Record<string, unknown> {
  if (effect.type === "module") return (effect as ModuleEffect).params ?? {};
  return Object.fromEntries(
    Object.entries(EFFECT_RANGES[effect.type]).map((
      [name, { usual }],
    ) => [name, Object(effect)[name] ?? usual]),
  );
}

/** A list of effects, and its share of the budget. */
export interface Chain {
  readonly effects: readonly EffectControls[];
  readonly charge: ChainCharge | null;
}

export const NO_CHAIN: Chain = { effects: [], charge: null };

/** Where a chain goes: on a playback, a bus or the master. */
export class ChainSlot {
  chain: Chain = NO_CHAIN;

  get effects(): readonly EffectControls[] {
    return this.chain.effects;
  }
}
