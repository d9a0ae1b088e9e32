import {
  type ChainEffect,
  EFFECT_SETTINGS,
  type EffectFactory,
  type EffectProcessor,
  type Setting,
} from "../api/chain.ts";
import { OUTPUT_LAG_SECONDS, type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import type { Tween } from "../dsp/ramp.ts";
import type { Impulse } from "./impulse.ts";

/** The code of a module effect, and what has become of it. */
export interface LoadedModule {
  readonly url: string;
  readonly factory: EffectFactory;
  /** A copy that was made ahead of time, while the output could spare it. */
  spare: { sampleRate: number; processor: EffectProcessor } | null;
  failed: boolean;
  warn(message: string): void;
}

/** One effect's settings, which every output that runs the effect shares. */
export class EffectControls {
  readonly type: ChainEffect["type"];
  readonly group = new ParameterGroup(OUTPUT_LAG_SECONDS);
  readonly numbers = new Map<string, Parameter>();
  /** The settings that are not numbers, and so cannot ramp. */
  readonly data = new Map<string, unknown>();

  constructor(
    effect: ChainEffect,
    readonly module: LoadedModule | null,
    readonly impulse: Impulse | null,
  ) {
    this.type = effect.type;
    this.change(valuesOf(effect), 0, null);
  }

  /** The effect as a caller would write it, with each number at the end of its ramps. */
  get settings(): ChainEffect {
    const values = Object.fromEntries([
      ...this.data,
      ...this.numbers.entries().map(([name, { target }]) => [name, target]),
    ]);
    if (this.module) return { type: "module", url: this.module.url, params: values };
    return { type: this.type, ...values };
  }

  /** Whether `effect`, with its `impulse`, differs from this one only in numbers that can ramp. */
  fits(effect: ChainEffect, impulse: Impulse | null): boolean {
    if (impulse) return impulse === this.impulse;
    return effect.type === this.type && !this.module &&
      Object.entries(valuesOf(effect)).every(([name, value]) =>
        typeof value === "number" || value === this.data.get(name)
      );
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
        const signed = this.type === "module"
          ? value < 0
          : Object(EFFECT_SETTINGS[this.type])[name].min < 0;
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

/** An effect's values by name, with defaults for those that it leaves out. */
export function valuesOf(effect: ChainEffect): Record<string, unknown> {
  if (effect.type === "module") return effect.params ?? {};
  return Object.fromEntries(
    Object.entries<Setting>(EFFECT_SETTINGS[effect.type]).map((
      [name, setting],
    ) => [name, Object(effect)[name] ?? setting.default]),
  );
}
