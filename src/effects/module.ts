import type { EffectProcessor } from "../api/chain.ts";
import { messageOf } from "../api/error.ts";
import { type PlanarBuffer, WorkBuffer } from "../dsp/planar_buffer.ts";
import { silenceNonFinite } from "../dsp/limiter.ts";
import { quote } from "../support/text.ts";
import type { EffectControls, LoadedModule } from "./effect_controls.ts";
import { type EffectContext, type Processor, SILENCE } from "./processor.ts";

/** A module that gives no `tail_ms` is run for this long after it falls silent, on top of its lag. */
const MEMORY_SECONDS = 2;
/** A module that has been given sound and has given none is waited for this long. */
const MAX_LAG_SECONDS = 10;
/** When a module is bypassed, the step from its last sample to the plain sound is spread over this time. */
const BYPASS_SECONDS = 0.005;
/** Arrays of up to this many lengths are kept. Most calls have one of the few lengths that blocks and ramps have. */
const MAX_LENGTHS = 32;

const output = new WorkBuffer("a module's output");

function fail(module: LoadedModule, cause: string): void {
  if (!module.failed) {
    module.warn(`The effect ${quote(module.url)} is bypassed, because it ${cause}`);
  }
  module.failed = true;
}

/** Makes a running copy of a module, or reports why it could not. */
export function instantiate(
  module: LoadedModule,
  { sampleRate, channels }: EffectContext,
): EffectProcessor | null {
  const { spare } = module;
  module.spare = null;
  if (spare?.sampleRate === sampleRate) return spare.processor;
  if (module.failed) return null;
  try {
    const processor = module.factory({ sample_rate: sampleRate, channels });
    if (typeof processor?.process === "function") return processor;
    Promise.resolve(processor).catch(() => {});
    fail(module, "gave no object with a process method.");
  } catch (error) {
    fail(module, `threw: ${messageOf(error)}`);
  }
  return null;
}

/** Runs a user's effect on copies of the channels, so that a fault in it can be undone. */
export class ModuleProcessor implements Processor {
  readonly hasTail = true;
  readonly #controls: EffectControls;
  readonly #module: LoadedModule;
  readonly #context: EffectContext;
  readonly #processor: EffectProcessor | null;
  readonly #arrays = new Map<number, Float32Array[]>();
  #params: Record<string, unknown> = {};
  #changes = -1;
  /** For each channel: how far its last sample was from the plain sound. */
  readonly #steps: Float64Array;
  #stepShare = 1;
  /** How long its first sound took to come out, or has taken so far. */
  #lagSeconds = 0;
  #lag: "unknown" | "measuring" | "known" = "unknown";

  constructor(controls: EffectControls, context: EffectContext) {
    this.#controls = controls;
    this.#module = controls.module!;
    this.#context = context;
    this.#processor = instantiate(this.#module, context);
    this.#steps = new Float64Array(context.channels);
  }

  get memorySeconds(): number {
    if (this.#module.failed) return 0;
    const declared = this.#processor?.tail_ms;
    if (typeof declared === "number" && declared >= 0) return declared / 1000;
    return MEMORY_SECONDS + Math.min(this.#lagSeconds, MAX_LAG_SECONDS);
  }

  reset(): void {}

  process(buffer: PlanarBuffer, time: number): void {
    if (this.#module.failed || !this.#run(buffer, time)) this.#bypass(buffer);
  }

  #run(buffer: PlanarBuffer, time: number): boolean {
    const { channels, frames } = buffer, arrays = this.#arraysOf(frames);
    output.sized(channels, frames);
    arrays.forEach((array, i) => array.set(buffer.channel(i)));
    try {
      const result: unknown = this.#processor!.process(arrays, this.#paramsAt(time));
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new Error("process must not be async");
      }
      // The module may have put arrays of its own in the list, and those count.
      for (let i = 0; i < channels; i++) {
        if (arrays[i]?.length !== frames) {
          throw new Error("process changed the length of a channel");
        }
        output.channel(i).set(arrays[i]!);
      }
    } catch (error) {
      fail(this.#module, `threw: ${messageOf(error)}`);
      return false;
    }
    const peak = output.peak();
    if (!Number.isFinite(peak)) {
      // Its own warning says more than the one for repairs would.
      for (const array of arrays.slice(0, channels)) {
        this.#context.repairs.samples += silenceNonFinite(array);
      }
      fail(this.#module, "gave NaN or infinity.");
      return false;
    }
    if (this.#lag === "unknown" && buffer.peak() > SILENCE) {
      this.#lag = "measuring";
    }
    if (this.#lag === "measuring" && peak > SILENCE) this.#lag = "known";
    if (this.#lag === "measuring") this.#lagSeconds += frames / this.#context.sampleRate;
    for (let i = 0; i < channels; i++) {
      this.#steps[i] = arrays[i]![frames - 1]! - buffer.channel(i)[frames - 1]!;
    }
    buffer.copy(output);
    return true;
  }

  #bypass(buffer: PlanarBuffer): void {
    const slope = 1 / (BYPASS_SECONDS * this.#context.sampleRate), share = this.#stepShare;
    if (share <= 0) return;
    this.#steps.forEach((step, channel) =>
      buffer.channel(channel).forEach((_, i, samples) =>
        samples[i]! += step * Math.max(0, share - i * slope)
      )
    );
    this.#stepShare -= buffer.frames * slope;
  }

  #paramsAt(time: number): Record<string, unknown> {
    const { group, data, numbers } = this.#controls;
    if (group.changes !== this.#changes) this.#params = Object.fromEntries(data);
    this.#changes = group.changes;
    for (const [name, parameter] of numbers) this.#params[name] = parameter.at(time);
    return this.#params;
  }

  /** Gives a new list each time, since the module may change it. */
  #arraysOf(frames: number): Float32Array[] {
    if (!this.#arrays.has(frames)) {
      if (this.#arrays.size >= MAX_LENGTHS) this.#arrays.clear();
      this.#arrays.set(
        frames,
        Array.from({ length: this.#context.channels }, () => new Float32Array(frames)),
      );
    }
    return this.#arrays.get(frames)!.slice();
  }
}
