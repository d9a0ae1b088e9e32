import { heap } from "../dsp/kernels.ts";
import type { Parameter } from "../dsp/parameter.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";
import { UNSET } from "../dsp/unset.ts";

export class GainStage implements Processor {
  readonly memorySeconds = 0;
  readonly #db: Parameter;
  readonly #channels: number;
  #gain = UNSET;

  constructor(controls: EffectControls, { channels }: Format) {
    this.#db = controls.parameter("db");
    this.#channels = channels;
  }

  restart(time: number): void {
    this.#gain = 10 ** (this.#db.at(time) / 20);
  }

  process(place: number, stride: number, frames: number, time: number): void {
    const from = this.#gain;
    this.restart(time);
    const samples = heap, slope = (this.#gain - from) / frames;
    for (let channel = 0; channel < this.#channels; channel++, place += stride) {
      for (let i = 0; i < frames; i++) samples[place + i]! *= from + slope * i;
    }
  }
}
