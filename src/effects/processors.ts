// Each type of effect has a processor here. One that is more than a few lines has a file of its own.
import type { ChainEffect } from "../api/chain.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { UNSET } from "../dsp/unset.ts";
import { CompressorProcessor } from "./compressor.ts";
import { ConvolutionProcessor } from "./convolution.ts";
import { DelayProcessor } from "./delay.ts";
import type { EffectControls } from "./effect_controls.ts";
import { FilterProcessor } from "./filter.ts";
import { ModuleProcessor } from "./module.ts";
import type { EffectContext, Processor } from "./processor.ts";
import { ReverbProcessor } from "./reverb.ts";

class GainProcessor implements Processor {
  #gain = UNSET;

  constructor(readonly controls: EffectControls) {}

  reset(time: number): void {
    this.#gain = 10 ** (this.controls.parameter("db").at(time) / 20);
  }

  process(buffer: PlanarBuffer, time: number): void {
    const from = this.#gain;
    this.reset(time);
    const slope = (this.#gain - from) / buffer.frames;
    for (let channel = 0; channel < buffer.channels; channel++) {
      const samples = buffer.channel(channel);
      for (let i = 0; i < samples.length; i++) samples[i]! *= from + slope * i;
    }
  }
}

export const PROCESSORS: Record<
  ChainEffect["type"],
  new (controls: EffectControls, context: EffectContext) => Processor
> = {
  low_pass: FilterProcessor,
  high_pass: FilterProcessor,
  band_pass: FilterProcessor,
  notch: FilterProcessor,
  peak: FilterProcessor,
  low_shelf: FilterProcessor,
  high_shelf: FilterProcessor,
  gain: GainProcessor,
  compressor: CompressorProcessor,
  delay: DelayProcessor,
  reverb: ReverbProcessor,
  convolution: ConvolutionProcessor,
  module: ModuleProcessor,
};
