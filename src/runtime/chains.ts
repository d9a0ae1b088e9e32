import type { ChainEffect, Convolution, EffectFactory } from "../api/chain.ts";
import { convolutionsOf } from "../api/convolutions.ts";
import { checkChain } from "../api/effect_checks.ts";
import { failure, toEngineError } from "../api/error.ts";
import type { Host, Output } from "../devices/host.ts";
import { ChainBudget } from "../effects/chain_budget.ts";
import type { ChainHost } from "../effects/chain_slot.ts";
import type { LoadedModule } from "../effects/effect_controls.ts";
import type { Impulse } from "../effects/impulse.ts";
import { instantiate } from "../effects/module.ts";
import { JobQueue } from "../support/job_queue.ts";
import { quote } from "../support/text.ts";
import { unlessAborted } from "../support/unless_aborted.ts";
import type { Impulses } from "./impulses.ts";

/** A chain is checked against this rate until a device has been opened. */
const DEFAULT_RATE = 48_000;

type MaybeChain = readonly ChainEffect[] | null | undefined;

/** Checks chains against the outputs, and loads their modules and impulses. */
export class Chains implements ChainHost {
  readonly budget = new ChainBudget();
  readonly #factories = new Map<string, EffectFactory>();
  readonly #jobs = new JobQueue();
  #waiting = 0;
  /** Resolves once the changes that bring an impulse have been made. It is null if none waits. */
  #arriving: Promise<void> | null = null;

  constructor(
    readonly host: Host,
    readonly channels: number,
    readonly warn: (message: string) => void,
    readonly impulses: Impulses,
  ) {}

  /** The highest rate of any output. */
  get sampleRate(): number {
    const rates = [...this.host.outputs].map(({ graph }) => graph.clock.sampleRate);
    return Math.max(...rates, rates.length > 0 ? 0 : DEFAULT_RATE);
  }

  get now(): number {
    return this.host.unmixed;
  }

  /** Resolves when no change waits for loading any more, or is null if none does. */
  get loading(): Promise<void> | null {
    return this.#waiting > 0 ? this.#jobs.done : null;
  }

  /** Runs a change once all that `chain` needs is loaded, and after any change before it. */
  inOrder(chain: MaybeChain, change: () => void): void | Promise<void> {
    if (this.#waiting === 0 && this.isLoaded(chain)) return change();
    this.#waiting++;
    // The impulses are asked for now, since their sounds may be disposed before the job's turn.
    const decoding = this.#decode(chain);
    decoding.catch(() => {});
    const job = this.#jobs.run(() =>
      Promise.all([decoding, this.#import(chain)]).then(() => this.#prepare(chain)).then(change)
        .finally(() => --this.#waiting === 0 && (this.#arriving = null))
    );
    if (convolutionsOf(chain).length > 0) this.#arriving = this.#jobs.done;
    return job;
  }

  /** Whether `chain`, and those that are in use, can run on every output with no wait. */
  isLoaded(chain: MaybeChain): boolean {
    if (!chain && this.budget.impulses.size === 0) return true;
    return urlsOf(chain ?? []).every((url) => this.#factories.has(url)) &&
      convolutionsOf(chain).every((effect) => this.impulses.find(effect)) &&
      this.#unprepared(chain).length === 0;
  }

  /**
   * Gives a playback's output, once its own chain and the buses' can run there. A sound that breaks
   * a silence also waits for impulses that are on their way, as they are after a restart.
   */
  readyOn(opening: Promise<Output>, chain: MaybeChain, signal: AbortSignal): Promise<Output> {
    if (!chain && !this.#arriving && this.budget.impulses.size === 0) return opening;
    const silent = ![...this.host.outputs].some(({ graph }) => graph.sounding);
    const arriving = silent && this.#arriving && unlessAborted(this.#arriving, signal);
    return Promise.all([opening, this.#import(chain), this.#decode(chain, signal), arriving]).then(
      async ([output]) => {
        this.check("play", chain);
        await this.#prepare(chain);
        return output;
      },
    );
  }

  impulseOf(effect: Convolution): Impulse {
    return this.impulses.find(effect)!;
  }

  #decode(chain: MaybeChain, signal?: AbortSignal): Promise<unknown> {
    return Promise.all(convolutionsOf(chain).map((effect) => this.impulses.load(effect, signal)));
  }

  async #prepare(chain: MaybeChain): Promise<void> {
    // An output may be opened meanwhile, so the list is made afresh each time.
    for (let next; ([next] = this.#unprepared(chain), next);) await next.impulse.prepare(next.rate);
  }

  /** The transforms that the outputs lack, for `chain` and for the impulses in use. */
  #unprepared(chain: MaybeChain): { impulse: Impulse; rate: number }[] {
    const own = convolutionsOf(chain).map((effect) => this.impulseOf(effect));
    return [...own, ...this.budget.impulses.keys()].flatMap((impulse) =>
      [...this.host.outputs].map(({ graph }) => ({ impulse, rate: graph.sampleRate }))
    ).filter(({ impulse, rate }) => !impulse.isReady(rate));
  }

  async #import(chain: MaybeChain): Promise<void> {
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
