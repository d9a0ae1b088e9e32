import { findPeaks } from "./kernels.ts";

/** The gain falls by at most this factor in a frame, which is 6 dB in 64 frames. */
const ATTACK = 2 ** (1 / 64);
const HOLD_SECONDS = 0.06;
const RELEASE_DB_PER_SECOND = 40;
/** A large peak is lowered to this level. A slight excess is lowered only slightly. */
const CEILING = 0.98;

function gainFor(peak: number): number {
  return peak > 1 ? Math.max(CEILING, 1 / peak) / peak : 1;
}

/**
 * Keeps interleaved sound within full scale, leaves it untouched while it is, and adds no delay.
 *
 * All channels share one gain, which slopes down ahead of a peak. When a peak comes too soon for
 * that slope, only the channel that has it drops at once, on the sample that would be too loud.
 * The other channels follow down the usual slope, so they do not click.
 */
export class Limiter {
  /** The highest samples that have come out, in the even and the odd channels. A reader resets them. */
  readonly peaks = { left: 0, right: 0 };
  readonly #found = new Float32Array(2);
  readonly #holdFrames: number;
  readonly #release: number;
  readonly #onRepair: (samples: number) => void;
  readonly #channelGains: Float64Array;
  /** For each frame, the highest shared gain that still leaves a slope down to every later peak. */
  #allowed = new Float32Array(0);
  #gain = 1;
  #hold = 0;

  /** `onRepair` is told how many samples were not finite, and were silenced. */
  constructor(sampleRate: number, channels: number, onRepair: (samples: number) => void) {
    this.#channelGains = new Float64Array(channels).fill(1);
    this.#holdFrames = Math.round(HOLD_SECONDS * sampleRate);
    this.#release = 10 ** (RELEASE_DB_PER_SECOND / 20 / sampleRate);
    this.#onRepair = onRepair;
  }

  /** Forgets a loud past, so that the next sound starts at its own level. */
  reset(): void {
    this.#gain = 1;
    this.#channelGains.fill(1);
  }

  /** Limits the first `frames` in place. The rest of `samples` is look-ahead, to be given again. */
  process(samples: Float32Array, frames: number): void {
    findPeaks(samples, samples.length, this.#found);
    const left = this.#found[0]!, right = this.#found[1]!;
    // A NaN would reach the device, and an infinity would bring the gain to nothing for good.
    if (!Number.isFinite(left + right)) {
      this.#onRepair(silenceNonFinite(samples));
      return this.process(samples, frames);
    }
    if (left > 1 || right > 1 || this.#gain < 1) {
      this.#planGain(samples);
      this.#applyGain(samples, frames);
    }
    this.peaks.left = Math.max(this.peaks.left, Math.min(1, left * this.#gain));
    this.peaks.right = Math.max(this.peaks.right, Math.min(1, right * this.#gain));
  }

  #planGain(samples: Float32Array): void {
    const channels = this.#channelGains.length, frames = samples.length / channels;
    if (this.#allowed.length < frames) this.#allowed = new Float32Array(2 * frames);
    for (let frame = frames - 1, next = 1; frame >= 0; frame--) {
      let peak = 0;
      for (let i = channels * frame; i < channels * (frame + 1); i++) {
        peak = Math.max(peak, Math.abs(samples[i]!));
      }
      this.#allowed[frame] = next = Math.min(gainFor(peak), next * ATTACK);
    }
  }

  #applyGain(samples: Float32Array, frames: number): void {
    const gains = this.#channelGains, channels = gains.length;
    let gain = this.#gain;
    for (let frame = 0, i = 0; frame < frames; frame++) {
      const allowed = this.#allowed[frame]!;
      if (allowed < 1 && allowed < 1.01 * gain) this.#hold = this.#holdFrames;
      if (this.#hold > 0) this.#hold--;
      else gain *= this.#release;
      gain = Math.min(gain, allowed);
      for (let channel = 0; channel < channels; channel++, i++) {
        const sloped = Math.max(gain, gains[channel]! / ATTACK);
        samples[i]! *= gains[channel] = Math.min(sloped, gainFor(Math.abs(samples[i]!)));
      }
    }
    this.#gain = gain;
  }
}

/** Sets each NaN and infinity to 0, and says how many there were. */
export function silenceNonFinite(samples: Float32Array): number {
  let count = 0;
  for (let i = 0; i < samples.length; i++) {
    if (Number.isFinite(samples[i])) continue;
    samples[i] = 0;
    count++;
  }
  return count;
}
