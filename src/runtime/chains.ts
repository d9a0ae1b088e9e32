import { JobQueue } from "../support/job_queue.ts";
import type { ChainEffect, EffectChanges, EffectFactory } from "../api/chain.ts";
import { checkChain, checkEffectChanges } from "../api/effect_checks.ts";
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
import { chainBytes } from "../effects/chain_bytes.ts";
import { instantiate } from "../effects/module_stage.ts";
import { quote } from "../support/text.ts";

/** What a frequency is checked against before any device has been opened. */
const DEFAULT_RATE = 48_000;

/** Checks, loads and changes chains of effects. */
export class Chains {
  readonly #factories = new Map<string, EffectFactory>();
  readonly #jobs = new JobQueue();
  readonly #budget = new ChainBudget();
  #waiting = 0;

  constructor(
    readonly host: Host,
    readonly channels: number,
    readonly warn: (message: string) => void,
  ) {}

  /** Null unless some change waits for a module. */
  get loading(): Promise<void> | null {
    return this.#waiting > 0 ? this.#jobs.done : null;
  }

  /** Runs a change once the modules of `chain` are loaded, and after any change before it. */
  inOrder(
    chain: readonly ChainEffect[] | null | undefined,
    change: () => void,
  ): void | Promise<void> {
    if (this.#waiting === 0 && this.isLoaded(chain)) return change();
    this.#waiting++;
    return this.#jobs.run(() => this.load(chain).then(change).finally(() => this.#waiting--));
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
    checkChain(command, chain, this.#sampleRate);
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
    const checked = checkEffectChanges(slot?.effects ?? [], index, changes, this.#sampleRate);
    const effect = slot!.effects[index]!;
    if (effect.type === "delay" && checked.ms !== undefined) {
      const chain = slot!.effects.map((other) =>
        other === effect ? { type: "delay" as const, ms: checked.ms as number } : other.settings
      );
      slot!.chain.charge!.grow("set_effect", this.#bytesOf(chain));
    }
    effect.change(
      checked,
      this.host.unmixed,
      heard || tween?.seconds || tween?.at !== undefined ? tween : null,
    );
  }

  #bytesOf(chain: readonly ChainEffect[]): number[] {
    return chainBytes(chain, this.#sampleRate, this.channels);
  }

  /** The highest rate of any output. */
  get #sampleRate(): number {
    const rates = [...this.host.outputs].map(({ graph }) => graph.clock.sampleRate);
    return Math.max(...rates, rates.length > 0 ? 0 : DEFAULT_RATE);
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
