import { heap } from "../dsp/kernels.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";

/** Levels are worked in natural logarithms, which is cheaper than in decibels. */
const NEPERS_PER_DB = Math.LN10 / 20;
const NOTHING = 1e-9;

/**
 * Feed-forward, with a hard knee. The reduction that the peaks call for is held with the release time
 * and then smoothed with the attack time, so a steady tone is reduced by just what the curve says.
 */
export class CompressorStage implements Processor {
  readonly memorySeconds = 0;
  readonly #controls: EffectControls;
  readonly #format: Format;
  #held = 0.5;
  #reduction = 0.5;

  constructor(controls: EffectControls, format: Format) {
    this.#controls = controls;
    this.#format = format;
  }

  restart(): void {
    this.#held = this.#reduction = 0;
  }

  process(place: number, stride: number, frames: number, time: number): void {
    const samples = heap, controls = this.#controls, { channels, sampleRate } = this.#format;
    const threshold = Math.exp(NEPERS_PER_DB * controls.parameter("threshold_db").at(time));
    const share = 1 - 1 / controls.parameter("ratio").at(time);
    const attack = Math.exp(-1000 / (sampleRate * controls.parameter("attack_ms").at(time)));
    const release = Math.exp(-1000 / (sampleRate * controls.parameter("release_ms").at(time)));
    let held = this.#held, reduction = this.#reduction;
    for (let first = place; first < place + frames; first++) {
      const end = first + channels * stride;
      let peak = 0;
      for (let i = first; i < end; i += stride) peak = Math.max(peak, Math.abs(samples[i]!));
      const wanted = peak > threshold ? share * Math.log(peak / threshold) : 0;
      held = Math.max(wanted, wanted + release * (held - wanted));
      reduction = held + attack * (reduction - held);
      if (reduction < NOTHING) continue;
      const gain = Math.exp(-reduction);
      for (let i = first; i < end; i += stride) samples[i]! *= gain;
    }
    this.#held = held < NOTHING ? 0 : held;
    this.#reduction = reduction < NOTHING ? 0 : reduction;
  }
}
