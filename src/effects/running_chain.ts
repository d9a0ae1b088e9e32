import { silenceNonFinite } from "../dsp/limiter.ts";
import { PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { Chain } from "./chain_slot.ts";
import type { EffectControls } from "./effect_controls.ts";
import { type EffectContext, type Processor, SILENCE } from "./processor.ts";
import { PROCESSORS } from "./processors.ts";

/** Nothing louder than this, 60 dB above full scale, leaves a chain, so that no sum can overflow. */
const MAX_LEVEL = 1000;
/** While a setting ramps, its value is worked out after so many frames. */
const SLICE_FRAMES = 16;
/** A module cannot draw a line between two values, so it gets at least so many steps to a ramp. */
const MODULE_STEPS = 1024;

const slice = new PlanarBuffer("a slice of a chain's sound");

/** One chain at work on one stream of sound. */
export class RunningChain {
  /** Whether the last frames that the chain gave held any sound. */
  audible = false;
  readonly #processors: Processor[];
  #quietFrames = Infinity;

  /** The processors of modules are taken from `modules` if they are there, and put there if not. */
  constructor(
    readonly chain: Chain,
    readonly context: EffectContext,
    time: number,
    modules: WeakMap<EffectControls, Processor>,
  ) {
    this.#processors = chain.inserted.map((controls) => {
      const processor = modules.get(controls) ?? new PROCESSORS[controls.type](controls, context);
      if (controls.module) modules.set(controls, processor);
      processor.reset(time);
      return processor;
    });
    chain.charge?.addCopies(1);
  }

  get hasTail(): boolean {
    return this.#processors.some(({ hasTail }) => hasTail);
  }

  /** Whether more sound may come out, though no more goes in. */
  get ringing(): boolean {
    return this.#quietFrames < this.#memorySeconds * this.context.sampleRate;
  }

  /** The sum is infinite while some processor knows that it has more to give. */
  get #memorySeconds(): number {
    let seconds = 0;
    for (const { memorySeconds = 0 } of this.#processors) seconds += memorySeconds;
    return seconds;
  }

  /** `time` is that of the first frame. `fed` says whether the buffer may hold any sound. */
  process(buffer: PlanarBuffer, time: number, fed: boolean): void {
    if (this.#processors.length === 0) return;
    const { frames } = buffer, { sampleRate } = this.context;
    this.#processors.forEach((processor, i) => {
      for (let done = 0; done < frames;) {
        const count = Math.min(frames - done, this.#sliceAt(i, time + done / sampleRate));
        processor.process(slice.view(buffer, done, count), time + (done + count) / sampleRate);
        done += count;
      }
    });
    const peak = buffer.peak();
    this.audible = !(peak < SILENCE);
    // What has gone in may come out only later, so the quiet is counted from the end of both.
    const busy = this.audible || fed || this.#memorySeconds === Infinity;
    this.#quietFrames = busy ? 0 : this.#quietFrames + frames;
    if (!(peak <= MAX_LEVEL)) this.#clamp(buffer);
    if (!Number.isFinite(peak)) { for (const processor of this.#processors) processor.reset(time); }
  }

  dispose(): void {
    for (const processor of this.#processors) processor.dispose?.();
    this.chain.charge?.addCopies(-1);
  }

  /** For how many frames from `time` one effect's settings can be taken to move evenly. */
  #sliceAt(index: number, time: number): number {
    const { numbers, module } = this.chain.inserted[index]!, { sampleRate } = this.context;
    let frames = Infinity;
    for (const parameter of numbers.values()) {
      if (parameter.settled(time)) continue;
      const ramp = parameter.rampAt(time);
      if (ramp) frames = Math.min(frames, this.#processors[index]!.sliceFrames ?? SLICE_FRAMES);
      if (ramp && module) frames = Math.min(frames, ramp.seconds * sampleRate / MODULE_STEPS);
      frames = Math.min(frames, (parameter.nextBreakpoint(time) - time) * sampleRate);
    }
    return Math.max(1, Math.round(frames));
  }

  #clamp(buffer: PlanarBuffer): void {
    for (let channel = 0; channel < buffer.channels; channel++) {
      const samples = buffer.channel(channel);
      this.context.repairs.note(silenceNonFinite(samples), "a chain of effects");
      samples.forEach((sample, i) =>
        samples[i] = Math.max(-MAX_LEVEL, Math.min(MAX_LEVEL, sample))
      );
    }
  }
}
