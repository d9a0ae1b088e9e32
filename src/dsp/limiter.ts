import { findPeaks } from "./kernels.ts";

/** The steepest that the gain falls, per frame: 6 dB in 64. */
const ATTACK = 2 ** (1 / 64);
const HOLD_SECONDS = 0.06;
const RELEASE_DB_PER_SECOND = 40;
/** The furthest below full scale that a peak is put. A slight excess is lowered only slightly. */
const CEILING = 0.98;

/**
 * Keeps interleaved sound within full scale, and leaves it untouched while it is. It looks ahead only inside
 * the block at hand, so it adds no delay.
 */
export class Limiter {
  /** The highest samples that have come out, of the even and the odd channels. The reader resets them. */
  readonly peaks = { left: 0, right: 0 };
  readonly #found = new Float32Array(2);
  readonly #allowed: Float32Array;
  readonly #channels: number;
  readonly #holdFrames: number;
  readonly #release: number;
  #gain = 1;
  #hold = 0;

  constructor(sampleRate: number, channels: number, mostFrames: number) {
    this.#channels = channels;
    this.#allowed = new Float32Array(mostFrames);
    this.#holdFrames = Math.round(HOLD_SECONDS * sampleRate);
    this.#release = 10 ** (RELEASE_DB_PER_SECOND / 20 / sampleRate);
  }

  /** Forgets a loud past, so that the next sound starts at its own level. */
  reset(): void {
    this.#gain = 1;
  }

  process(samples: Float32Array, frames: number): void {
    findPeaks(samples, this.#channels * frames, this.#found);
    const left = this.#found[0]!, right = this.#found[1]!;
    // A NaN would reach the device, and an infinity would bring the gain to nothing for good.
    if (!Number.isFinite(left + right)) {
      for (let i = 0; i < this.#channels * frames; i++) {
        if (!Number.isFinite(samples[i])) samples[i] = 0;
      }
      return this.process(samples, frames);
    }
    if (left > 1 || right > 1 || this.#gain < 1) this.#limit(samples, frames);
    this.peaks.left = Math.max(this.peaks.left, Math.min(1, left * this.#gain));
    this.peaks.right = Math.max(this.peaks.right, Math.min(1, right * this.#gain));
  }

  #limit(samples: Float32Array, frames: number): void {
    const allowed = this.#allowed, channels = this.#channels;
    let gain = this.#gain;
    // Backwards, so that each peak has a slope leading down to it.
    for (let frame = frames - 1, next = 1; frame >= 0; frame--) {
      let peak = 0;
      for (let i = channels * frame; i < channels * (frame + 1); i++) {
        peak = Math.max(peak, Math.abs(samples[i]!));
      }
      const own = peak > 1 ? Math.max(CEILING, 1 / peak) / peak : 1;
      allowed[frame] = next = Math.min(own, next * ATTACK);
    }
    for (let frame = 0; frame < frames; frame++) {
      const most = allowed[frame]!;
      if (most < 1 && most < 1.01 * gain) this.#hold = this.#holdFrames;
      if (this.#hold > 0) this.#hold--;
      else gain *= this.#release;
      gain = Math.min(gain, most);
      for (let i = channels * frame; i < channels * (frame + 1); i++) samples[i]! *= gain;
    }
    this.#gain = gain;
  }
}
