import { heap } from "../dsp/kernels.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";
import { UNSET } from "../dsp/unset.ts";

/** Levels are worked in natural logarithms, which is cheaper than in decibels. */
const NEPERS_PER_DB = Math.LN10 / 20;
const NOTHING = 1e-9;
const SMALL_CHANGE = 0.005;

const float = new Float32Array(1), bits = new Int32Array(float.buffer);
const ROOT_HALF_BITS = 0x3f3504f3;

/** Within 1e-7 of `Math.log`, in a third of its time: the exponent, and a series for the rest. */
function quickLog(value: number): number {
  float[0] = value;
  const exponent = (bits[0]! - ROOT_HALF_BITS) >> 23;
  bits[0]! -= exponent << 23;
  const x = (float[0] - 1) / (float[0] + 1), square = x * x;
  return exponent * Math.LN2 + x * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))));
}

/**
 * Feed-forward, with a hard knee. The reduction that the peaks call for is held with the release time
 * and then smoothed with the attack time, so a steady tone is reduced by just what the curve says.
 */
export class CompressorStage implements Processor {
  readonly memorySeconds = 0;
  readonly #controls: EffectControls;
  readonly #format: Format;
  #held = UNSET;
  #reduction = UNSET;

  constructor(controls: EffectControls, format: Format) {
    this.#controls = controls;
    this.#format = format;
  }

  restart(): void {
    this.#held = this.#reduction = 0;
  }

  process(place: number, stride: number, frames: number, time: number): void {
    const samples = heap, controls = this.#controls, { channels, sampleRate } = this.#format;
    const logThreshold = NEPERS_PER_DB * controls.parameter("threshold_db").at(time);
    const threshold = Math.exp(logThreshold);
    const share = 1 - 1 / controls.parameter("ratio").at(time);
    const attack = Math.exp(-1000 / (sampleRate * controls.parameter("attack_ms").at(time)));
    const release = Math.exp(-1000 / (sampleRate * controls.parameter("release_ms").at(time)));
    let held = this.#held, reduction = this.#reduction, gain = Math.exp(-reduction);
    for (let first = place; first < place + frames; first++) {
      const end = first + channels * stride;
      let peak = 0;
      for (let i = first; i < end; i += stride) {
        const magnitude = Math.abs(samples[i]!);
        if (magnitude > peak) peak = magnitude;
      }
      const wanted = peak > threshold ? share * (quickLog(peak) - logThreshold) : 0;
      held = wanted > held ? wanted : wanted + release * (held - wanted);
      const change = (1 - attack) * (held - reduction);
      reduction += change;
      // A few terms of the series follow a small change as well as `Math.exp` does, and sooner.
      gain = Math.abs(change) < SMALL_CHANGE
        ? gain * (1 - change * (1 - change * (0.5 - change / 6)))
        : Math.exp(-reduction);
      if (reduction < NOTHING) continue;
      for (let i = first; i < end; i += stride) samples[i]! *= gain;
    }
    this.#held = held < NOTHING ? 0 : held;
    this.#reduction = reduction < NOTHING ? 0 : reduction;
  }
}
