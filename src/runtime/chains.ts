import { Turns } from "../../ffi/turns.ts";
import type { ChainEffect, EffectChanges, EffectFactory } from "../api/chain.ts";
import { type BuiltInType, EFFECT_RANGES } from "../api/effect_ranges.ts";
import { failure, toEngineError } from "../api/error.ts";
import type { Host } from "../devices/host.ts";
import type { Tween } from "../dsp/ramp.ts";
import {
  type Chain,
  type ChainSlot,
  EffectControls,
  type LoadedModule,
  NO_CHAIN,
  valuesOf,
} from "../effects/effect_controls.ts";
import { ChainBudget, ChainCharge } from "../effects/chain_budget.ts";
import { ringFramesFor } from "../effects/delay.ts";
import { instantiate } from "../effects/module_stage.ts";
import { quote } from "../support/text.ts";

/** What a frequency is checked against before any device has been opened. */
const USUAL_RATE = 48_000;

/** Besides its delay lines, a chain takes a sum and a meter's history of about this many frames. */
const CHAIN_FRAMES = 24_576;

/** Checks, loads and changes chains of effects. */
export class Chains {
  readonly #factories = new Map<string, EffectFactory>();
  readonly #turns = new Turns();
  readonly #budget = new ChainBudget();
  #waiting = 0;

  constructor(
    readonly host: Host,
    readonly channels: number,
    readonly warn: (message: string) => void,
  ) {}

  /** Null unless some change waits for a module. */
  get loading(): Promise<void> | null {
    return this.#waiting > 0 ? this.#turns.done : null;
  }

  /** Runs a change once the modules of `chain` are loaded, and after any change before it. */
  inOrder(
    chain: readonly ChainEffect[] | null | undefined,
    change: () => void,
  ): void | Promise<void> {
    if (this.#waiting === 0 && this.isLoaded(chain)) return change();
    this.#waiting++;
    return this.#turns.take(() => this.load(chain).then(change).finally(() => this.#waiting--));
  }

  isLoaded(chain: readonly ChainEffect[] | null | undefined): boolean {
    return !chain || urlsOf(chain).every((url) => this.#factories.has(url));
  }

  async load(chain: readonly ChainEffect[] | null | undefined): Promise<void> {
    for (const url of urlsOf(chain ?? [])) {
      if (this.#factories.has(url)) continue;
      const { default: factory } = await (this.host.mixingAhead?.(() => import(url)) ?? import(url))
        .catch((error) =>
          Promise.reject(
            toEngineError(error, "invalid_params", `Could not load the effect ${quote(url)}`),
          )
        );
      if (typeof factory !== "function") {
        throw failure(
          "invalid_params",
          `The effect ${quote(url)} must export a function by default.`,
        );
      }
      this.#factories.set(url, factory);
    }
  }

  /** Throws for what only the output's sample rate can tell is wrong. */
  check(command: string, chain: readonly ChainEffect[] | null | undefined): void {
    chain?.forEach((effect, index) =>
      "hz" in effect && this.#checkFrequency(`${command}: chain[${index}].hz`, effect.hz)
    );
  }

  /** The chain has been checked and loaded. One of the same effects as before just takes the new values. */
  replace(command: string, slot: ChainSlot, chain: readonly ChainEffect[], heard: boolean): void {
    const same = chain.length === slot.effects.length && chain.every((effect, i) => {
      const { type, module } = slot.effects[i]!;
      return effect.type === type && !module;
    });
    if (same) {
      slot.chain.charge?.grow(command, this.#bytesOf(chain));
      return chain.forEach((effect, i) =>
        slot.effects[i]!.change(valuesOf(effect), this.host.unmixed, heard ? undefined : null)
      );
    }
    const next = this.make(command, chain);
    slot.chain.charge?.leaveSlot();
    slot.chain = next;
  }

  /** Makes a chain that has been checked and loaded. It is charged for until it leaves its slot. */
  make(command: string, chain: readonly ChainEffect[]): Chain {
    if (chain.length === 0) return NO_CHAIN;
    const charge = new ChainCharge(this.#budget);
    charge.grow(command, this.#bytesOf(chain));
    return {
      effects: chain.map((effect) => new EffectControls(effect, this.#moduleOf(effect))),
      charge,
    };
  }

  adjust(
    slot: ChainSlot | null,
    index: number,
    changes: EffectChanges,
    tween: Tween | undefined,
    heard: boolean,
  ): void {
    const effect = slot?.effects[index];
    if (!effect) {
      const count = slot?.effects.length ?? 0;
      throw failure(
        "invalid_params",
        `set_effect: index is ${index}, but the chain has ${count} effect${
          count === 1 ? "" : "s"
        }.`,
      );
    }
    const { type = effect.type, ...values } = changes;
    if (type !== effect.type) {
      throw failure(
        "invalid_params",
        `set_effect: effect ${index} is a ${quote(effect.type)}, not a ${
          quote(type)
        }. set_chain replaces it.`,
      );
    }
    const { params, ...rest } = values;
    const checked = effect.module ? { ...rest, ...Object(params) } : values;
    for (const [name, value] of Object.entries(checked)) this.#checkValue(effect, name, value);
    if (effect.type === "delay" && checked.ms !== undefined) {
      const chain = slot!.effects.map((other) =>
        other === effect ? { type: "delay" as const, ms: checked.ms } : other.settings
      );
      slot!.chain.charge!.grow("set_effect", this.#bytesOf(chain));
    }
    effect.change(
      checked,
      this.host.unmixed,
      heard || tween?.seconds || tween?.at !== undefined ? tween : null,
    );
  }

  #checkValue({ type, module }: EffectControls, name: string, value: unknown): void {
    const refuse = (problem: string): Error =>
      failure("invalid_params", `set_effect: settings${problem}.`);
    if (module) {
      if (typeof value !== "number" || Number.isFinite(value)) return;
      throw refuse(`.${name} must be finite, but it is ${value}`);
    }
    const ranges = EFFECT_RANGES[type as BuiltInType];
    if (!Object.hasOwn(ranges, name)) {
      throw refuse(
        ` has no field ${quote(name)}. A ${quote(type)} has ${Object.keys(ranges).join(", ")}`,
      );
    }
    const { least, most } = ranges[name]!;
    if (value === undefined) return;
    if (typeof value !== "number" || !(value >= least && value <= most)) {
      throw refuse(`.${name} must be a number from ${least} to ${most}, but it is ${quote(value)}`);
    }
    if (name === "hz") this.#checkFrequency("set_effect: settings.hz", value);
  }

  /** The memory of one copy, and then of each of its effects. */
  #bytesOf(chain: readonly ChainEffect[]): number[] {
    const frames = chain.map((effect) =>
      effect.type === "delay" ? ringFramesFor(effect.ms, this.#sampleRate) : 0
    );
    return [CHAIN_FRAMES, ...frames].map((count) =>
      count * this.channels * Float32Array.BYTES_PER_ELEMENT
    );
  }

  /** The highest rate of any output. */
  get #sampleRate(): number {
    const rates = [...this.host.outputs].map(({ graph }) => graph.clock.sampleRate);
    return Math.max(...rates, rates.length > 0 ? 0 : USUAL_RATE);
  }

  #checkFrequency(what: string, hz: number): void {
    const nyquist = this.#sampleRate / 2;
    if (hz < nyquist) return;
    throw failure(
      "invalid_params",
      `${what} must be below ${nyquist}, the Nyquist frequency of the output, but it is ${hz}.`,
    );
  }

  #moduleOf(effect: ChainEffect): LoadedModule | null {
    if (effect.type !== "module") return null;
    const url = String(effect.url), [output] = this.host.outputs;
    const module: LoadedModule = {
      url,
      factory: this.#factories.get(url)!,
      spare: null,
      failed: false,
      warn: this.warn,
    };
    if (output) {
      const format = { sampleRate: output.graph.clock.sampleRate, channels: output.graph.channels };
      const processor = instantiate(module, format);
      module.spare = processor && { format, processor };
    }
    return module;
  }
}

function urlsOf(chain: readonly ChainEffect[]): string[] {
  return chain.flatMap((effect) => effect.type === "module" ? [String(effect.url)] : []);
}
