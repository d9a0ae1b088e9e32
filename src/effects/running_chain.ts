import { heap, peakOfPlanes } from "../dsp/kernels.ts";
import { silenceNonFinite } from "../dsp/limiter.ts";
import { CompressorStage } from "./compressor.ts";
import { DelayLine } from "./delay.ts";
import type { Chain, EffectControls } from "./effect_controls.ts";
import { Filter } from "./filter.ts";
import { GainStage } from "./gain.ts";
import { ModuleStage } from "./module_stage.ts";
import { type Format, type Processor, SILENCE } from "./processor.ts";

/** 60 dB above full scale. Nothing louder leaves a chain, so no sum of chains can overflow. */
const LOUDEST = 1000;
/** While a setting ramps, it is worked out this often. */
const SLICE_FRAMES = 16;
/** A module cannot draw a line between two values, so it gets at least so many steps to a ramp. */
const MODULE_STEPS = 1024;

const STAGES = {
  gain: GainStage,
  compressor: CompressorStage,
  delay: DelayLine,
  module: ModuleStage,
};

/** One chain at work on one stream. */
export class RunningChain {
  readonly source: Chain;
  /** Whether the last frames that it gave held any sound. */
  audible = false;
  readonly #format: Format;
  readonly #processors: Processor[];
  #quietFrames = Infinity;

  /** It takes its modules' copies from `modules`, and puts new ones there. */
  constructor(
    source: Chain,
    format: Format,
    time: number,
    modules: WeakMap<EffectControls, Processor>,
  ) {
    this.source = source;
    this.#format = format;
    this.#processors = source.effects.map((controls) => {
      const processor = modules.get(controls) ??
        new (STAGES[controls.type as keyof typeof STAGES] ?? Filter)(controls, format);
      if (controls.module) modules.set(controls, processor);
      processor.restart(time);
      return processor;
    });
    source.charge?.addCopies(1);
  }

  get effects(): readonly EffectControls[] {
    return this.source.effects;
  }

  get hasTail(): boolean {
    return this.effects.some(({ type }) => type === "delay" || type === "module");
  }

  /** Whether more may come out, though nothing more goes in. */
  get ringing(): boolean {
    let seconds = 0;
    for (const { memorySeconds } of this.#processors) seconds += memorySeconds;
    return this.#quietFrames < seconds * this.#format.sampleRate;
  }

  /** Whether it holds a module, which might never fall silent. */
  get unpredictable(): boolean {
    return this.effects.some(({ module }) => module);
  }

  dispose(): void {
    this.source.charge?.addCopies(-1);
  }

  /** `time` is that of the first frame. `fed` says whether its input may hold any sound. */
  process(place: number, stride: number, frames: number, time: number, fed: boolean): void {
    if (this.effects.length === 0) return;
    const { channels, sampleRate } = this.#format;
    for (let i = 0; i < this.effects.length; i++) {
      for (let done = 0; done < frames;) {
        const count = Math.min(
          frames - done,
          this.#sliceAt(this.effects[i]!, time + done / sampleRate),
        );
        this.#processors[i]!.process(
          place + done,
          stride,
          count,
          time + (done + count) / sampleRate,
        );
        done += count;
      }
    }
    const peak = peakOfPlanes(channels, place, stride, frames);
    this.audible = !(peak < SILENCE);
    // What has gone in may come out only later, so the quiet is counted from the end of both.
    this.#quietFrames = this.audible || fed ? 0 : this.#quietFrames + frames;
    if (!(peak <= LOUDEST)) this.#tame(place, stride, frames);
    if (!Number.isFinite(peak)) {
      for (const processor of this.#processors) {
        processor.restart(time);
      }
    }
  }

  /** For how many frames from `time` an effect's settings can be taken to move evenly. */
  #sliceAt({ numbers, module }: EffectControls, time: number): number {
    const { sampleRate } = this.#format;
    let frames = Infinity;
    for (const parameter of numbers.values()) {
      if (parameter.settled(time)) continue;
      const ramp = parameter.rampAt(time);
      if (ramp) {
        frames = Math.min(
          frames,
          SLICE_FRAMES,
          module ? ramp.seconds * sampleRate / MODULE_STEPS : Infinity,
        );
      }
      frames = Math.min(frames, (parameter.nextTurn(time) - time) * sampleRate);
    }
    return Math.max(1, Math.round(frames));
  }

  #tame(place: number, stride: number, frames: number): void {
    for (let channel = 0; channel < this.#format.channels; channel++, place += stride) {
      const samples = heap.subarray(place, place + frames);
      this.#format.repairs.note(silenceNonFinite(samples), "a chain of effects");
      samples.forEach((sample, i) => samples[i] = Math.max(-LOUDEST, Math.min(LOUDEST, sample)));
    }
  }
}
