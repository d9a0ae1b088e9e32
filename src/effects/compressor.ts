import { MAX_FRAMES, type PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { EffectContext, Processor } from "./processor.ts";
import { UNSET } from "../dsp/unset.ts";

/** Levels are worked in natural logarithms, which is cheaper than in decibels. */
const NEPERS_PER_DB = Math.LN10 / 20;
const NEGLIGIBLE = 1e-9;
const SMALL_CHANGE = 0.005;

/** Holds each frame's peak, and then its gain. */
const curve = new Float64Array(MAX_FRAMES);
const float = new Float32Array(1), bits = new Int32Array(float.buffer);
const ROOT_HALF_BITS = 0x3f3504f3;

/** Comes within 1e-7 of `Math.log` in a third of its time, from the exponent and a short series. */
function quickLog(value: number): number {
  float[0] = value;
  const exponent = (bits[0]! - ROOT_HALF_BITS) >> 23;
  bits[0]! -= exponent << 23;
  const x = (float[0] - 1) / (float[0] + 1), square = x * x;
  return exponent * Math.LN2 + x * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))));
}

/**
 * A feed-forward compressor with a hard knee. The reduction that the peaks call for is held with the release time
 * and then smoothed with the attack time, so a steady tone is reduced by just what the curve says.
 */
export class CompressorProcessor implements Processor {
  #held = UNSET;
  #reduction = UNSET;

  constructor(readonly controls: EffectControls, readonly context: EffectContext) {}

  reset(): void {
    this.#held = this.#reduction = 0;
  }

  process(buffer: PlanarBuffer, time: number): void {
    const { frames } = buffer;
    const sidechain = this.controls.data.get("sidechain") as string | undefined;
    curve.fill(0, 0, frames);
    if (sidechain !== undefined) this.context.readPeaks(sidechain, time, curve.subarray(0, frames));
    for (let channel = 0; sidechain === undefined && channel < buffer.channels; channel++) {
      const samples = buffer.channel(channel);
      for (let i = 0; i < frames; i++) {
        const magnitude = Math.abs(samples[i]!);
        if (magnitude > curve[i]!) curve[i] = magnitude;
      }
    }
    this.#turnPeaksToGains(frames, time);
    for (let channel = 0; channel < buffer.channels; channel++) {
      const samples = buffer.channel(channel);
      for (let i = 0; i < frames; i++) samples[i]! *= curve[i]!;
    }
  }

  #turnPeaksToGains(frames: number, time: number): void {
    const { controls } = this, { sampleRate } = this.context;
    const logThreshold = NEPERS_PER_DB * controls.parameter("threshold_db").at(time);
    const threshold = Math.exp(logThreshold);
    const share = 1 - 1 / controls.parameter("ratio").at(time);
    const attack = Math.exp(-1000 / (sampleRate * controls.parameter("attack_ms").at(time)));
    const release = Math.exp(-1000 / (sampleRate * controls.parameter("release_ms").at(time)));
    let held = this.#held, reduction = this.#reduction, gain = Math.exp(-reduction);
    for (let i = 0; i < frames; i++) {
      const peak = curve[i]!;
      const wanted = peak > threshold ? share * (quickLog(peak) - logThreshold) : 0;
      held = wanted > held ? wanted : wanted + release * (held - wanted);
      const change = (1 - attack) * (held - reduction);
      reduction += change;
      // A few terms of the series follow a small change as well as `Math.exp` does, and sooner.
      gain = Math.abs(change) < SMALL_CHANGE
        ? gain * (1 - change * (1 - change * (0.5 - change / 6)))
        : Math.exp(-reduction);
      curve[i] = reduction < NEGLIGIBLE ? 1 : gain;
    }
    this.#held = held < NEGLIGIBLE ? 0 : held;
    this.#reduction = reduction < NEGLIGIBLE ? 0 : reduction;
  }
}
