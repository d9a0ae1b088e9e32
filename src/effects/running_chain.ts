import { heap, peakOfPlanes } from "../dsp/kernels.ts";
import { CompressorStage } from "./compressor.ts";
import { DelayLine } from "./delay.ts";
import type { EffectControls } from "./effect_controls.ts";
import { Filter } from "./filter.ts";
import { GainStage } from "./gain.ts";
import { ModuleStage } from "./module_stage.ts";
import type { Format, Processor } from "./processor.ts";

/** 100 dB below full scale. A tail that has fallen to this is over. */
const SILENCE = 1e-5;
/** 60 dB above it. Nothing louder leaves a chain, so no sum of chains can overflow. */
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
  readonly effects: readonly EffectControls[];
  /** Whether the last frames that it gave held any sound. */
  audible = false;
  readonly #format: Format;
  readonly #processors: Processor[];
  #quietFrames = Infinity;

  constructor(effects: readonly EffectControls[], format: Format) {
    this.effects = effects;
    this.#format = format;
    this.#processors = effects.map((controls) =>
      new (STAGES[controls.type as keyof typeof STAGES] ?? Filter)(controls, format)
    );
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

  restart(time: number): void {
    this.#quietFrames = Infinity;
    for (const processor of this.#processors) processor.restart(time);
  }

  /** `time` is that of the first frame. */
  process(place: number, stride: number, frames: number, time: number): void {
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
    this.#quietFrames = this.audible ? 0 : this.#quietFrames + frames;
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
      for (let i = place; i < place + frames; i++) {
        heap[i] = Math.max(-LOUDEST, Math.min(LOUDEST, heap[i]! || 0));
      }
    }
  }
}
