import type { ChainEffect, EffectFactory } from "../api/chain.ts";
import { checkChain } from "../api/effect_checks.ts";
import { failure, toEngineError } from "../api/error.ts";
import type { Host } from "../devices/host.ts";
import { ChainBudget } from "../effects/chain_budget.ts";
import type { ChainHost } from "../effects/chain_slot.ts";
import type { LoadedModule } from "../effects/effect_controls.ts";
import { instantiate } from "../effects/module.ts";
import { JobQueue } from "../support/job_queue.ts";
import { quote } from "../support/text.ts";

/** A chain is checked against this rate until a device has been opened. */
const DEFAULT_RATE = 48_000;

type MaybeChain = readonly ChainEffect[] | null | undefined;

/** Checks chains against the outputs, and loads their modules. */
export class Chains implements ChainHost {
  readonly budget = new ChainBudget();
  readonly #factories = new Map<string, EffectFactory>();
  readonly #jobs = new JobQueue();
  #waiting = 0;

  constructor(
    readonly host: Host,
    readonly channels: number,
    readonly warn: (message: string) => void,
  ) {}

  /** The highest rate of any output. */
  get sampleRate(): number {
    const rates = [...this.host.outputs].map(({ graph }) => graph.clock.sampleRate);
    return Math.max(...rates, rates.length > 0 ? 0 : DEFAULT_RATE);
  }

  get now(): number {
    return this.host.unmixed;
  }

  /** Resolves when no change waits for a module any more, or is null if none does. */
  get loading(): Promise<void> | null {
    return this.#waiting > 0 ? this.#jobs.done : null;
  }

  /** Runs a change once the modules of `chain` are loaded, and after any change before it. */
  inOrder(chain: MaybeChain, change: () => void): void | Promise<void> {
    if (this.#waiting === 0 && this.isLoaded(chain)) return change();
    this.#waiting++;
    return this.#jobs.run(() => this.load(chain).then(change).finally(() => this.#waiting--));
  }

  isLoaded(chain: MaybeChain): boolean {
    return !chain || urlsOf(chain).every((url) => this.#factories.has(url));
  }

  async load(chain: MaybeChain): Promise<void> {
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

  /** Throws for a setting that the outputs' sample rate cannot carry. */
  check(command: string, chain: MaybeChain): void {
    if (chain) checkChain(command, chain, this.sampleRate);
  }

  moduleAt(url: string): LoadedModule {
    const factory = this.#factories.get(url)!, [output] = this.host.outputs;
    const module: LoadedModule = { url, factory, spare: null, failed: false, warn: this.warn };
    const processor = output && instantiate(module, output.graph);
    if (processor) module.spare = { sampleRate: output.graph.sampleRate, processor };
    return module;
  }
}

function urlsOf(chain: readonly ChainEffect[]): string[] {
  return chain.flatMap((effect) => effect.type === "module" ? [String(effect.url)] : []);
}
