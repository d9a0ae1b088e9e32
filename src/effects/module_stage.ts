import type { EffectProcessor } from "../api/chain.ts";
import { messageOf } from "../api/error.ts";
import { heap, peakOfPlanes, PLANE, SCRATCH } from "../dsp/kernels.ts";
import { silenceNonFinite } from "../dsp/limiter.ts";
import { quote } from "../support/text.ts";
import type { EffectControls, LoadedModule } from "./effect_controls.ts";
import { type Format, type Processor, SILENCE } from "./processor.ts";

/** A module that gives no `tail_ms` is run for this long after it falls silent, on top of its lag. */
const MEMORY_SECONDS = 2;
/** A module that has been given sound and has given none is waited for this long. */
const MAX_LAG_SECONDS = 10;
/** When it is bypassed, the step from its last sample to the plain sound is spread over this time. */
const BYPASS_SECONDS = 0.005;
/** Arrays of these lengths are kept. Most calls are of the few lengths that blocks and ramps have. */
const MAX_LENGTHS = 32;

function fail(module: LoadedModule, cause: string): void {
  if (!module.failed) {
    module.warn(`The effect ${quote(module.url)} is bypassed, because it ${cause}`);
  }
  module.failed = true;
}

/** Makes a running copy of a module, or reports why it could not. */
export function instantiate(
  module: LoadedModule,
  { sampleRate, channels }: Omit<Format, "repairs">,
): EffectProcessor | null {
  const { spare } = module;
  module.spare = null;
  if (spare?.format.sampleRate === sampleRate && spare.format.channels === channels) {
    return spare.processor;
  }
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
export class ModuleStage implements Processor {
  readonly #controls: EffectControls;
  readonly #module: LoadedModule;
  readonly #format: Format;
  readonly #processor: EffectProcessor | null;
  readonly #arrays = new Map<number, Float32Array[]>();
  #params: Record<string, unknown> = {};
  #changes = -1;
  /** For each channel: how far its last sample was from the plain sound. */
  readonly #offsets: Float64Array;
  #offsetShare = 1;
  /** How long its first sound took to come out, or has taken so far. */
  #lagSeconds = 0;
  #lag: "unknown" | "measuring" | "known" = "unknown";

  constructor(controls: EffectControls, format: Format) {
    this.#controls = controls;
    this.#module = controls.module!;
    this.#format = format;
    this.#processor = instantiate(this.#module, format);
    this.#offsets = new Float64Array(format.channels);
  }

  get memorySeconds(): number {
    if (this.#module.failed) return 0;
    const declared = this.#processor?.tail_ms;
    if (typeof declared === "number" && declared >= 0) return declared / 1000;
    return MEMORY_SECONDS + Math.min(this.#lagSeconds, MAX_LAG_SECONDS);
  }

  restart(): void {}

  process(place: number, stride: number, frames: number, time: number): void {
    if (this.#module.failed || !this.#run(place, stride, frames, time)) {
      this.#bypass(place, stride, frames);
    }
  }

  #run(place: number, stride: number, frames: number, time: number): boolean {
    const arrays = this.#arraysOf(frames), { channels } = this.#format;
    arrays.forEach((array, i) =>
      array.set(heap.subarray(place + i * stride, place + i * stride + frames))
    );
    try {
      const result: unknown = this.#processor!.process(arrays, this.#paramsAt(time));
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new Error("process must not be async");
      }
      // It may have put arrays of its own in the list, and those count.
      for (let i = 0; i < channels; i++) {
        if (arrays[i]?.length !== frames) {
          throw new Error("process changed the length of a channel");
        }
        heap.set(arrays[i]!, SCRATCH.read + i * PLANE);
      }
    } catch (error) {
      fail(this.#module, `threw: ${messageOf(error)}`);
      return false;
    }
    const peak = peakOfPlanes(channels, SCRATCH.read, PLANE, frames);
    if (!Number.isFinite(peak)) {
      // Its own warning says more than the one for repairs would.
      for (const array of arrays.slice(0, channels)) {
        this.#format.repairs.samples += silenceNonFinite(array);
      }
      fail(this.#module, "gave NaN or infinity.");
      return false;
    }
    if (this.#lag === "unknown" && peakOfPlanes(channels, place, stride, frames) > SILENCE) {
      this.#lag = "measuring";
    }
    if (this.#lag === "measuring" && peak > SILENCE) this.#lag = "known";
    if (this.#lag === "measuring") this.#lagSeconds += frames / this.#format.sampleRate;
    for (let i = 0; i < channels; i++) {
      const from = SCRATCH.read + i * PLANE, to = place + i * stride;
      this.#offsets[i] = heap[from + frames - 1]! - heap[to + frames - 1]!;
      heap.copyWithin(to, from, from + frames);
    }
    return true;
  }

  #bypass(place: number, stride: number, frames: number): void {
    const step = 1 / (BYPASS_SECONDS * this.#format.sampleRate);
    for (let i = 0; i < frames && this.#offsetShare > 0; i++, this.#offsetShare -= step) {
      this.#offsets.forEach((offset, channel) =>
        heap[place + channel * stride + i]! += offset * this.#offsetShare
      );
    }
  }

  #paramsAt(time: number): Record<string, unknown> {
    const { group, data, numbers } = this.#controls;
    if (group.changes !== this.#changes) this.#params = Object.fromEntries(data);
    this.#changes = group.changes;
    for (const [name, parameter] of numbers) this.#params[name] = parameter.at(time);
    return this.#params;
  }

  /** A new list each time, since the module may change it. */
  #arraysOf(frames: number): Float32Array[] {
    if (!this.#arrays.has(frames)) {
      if (this.#arrays.size >= MAX_LENGTHS) this.#arrays.clear();
      this.#arrays.set(
        frames,
        Array.from({ length: this.#format.channels }, () => new Float32Array(frames)),
      );
    }
    return this.#arrays.get(frames)!.slice();
  }
}
