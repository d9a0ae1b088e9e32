import { allocate, heap, kernels, OVERRUN, raisePeaks, SCRATCH } from "./kernels.ts";
import type { SincFilter } from "./sinc_filter.ts";
import { MAX_CHANNELS } from "./speakers.ts";
import { UNSET } from "./unset.ts";

/** The most frames that a work buffer holds, and that one call may interleave or deinterleave. */
export const MAX_FRAMES = 8192;

const peaks = new Float32Array(2);

/** The gains of two neighbouring channels, each of which changes by its slope with every frame. */
export class GainPair {
  left = UNSET;
  right = UNSET;
  leftSlope = UNSET;
  rightSlope = UNSET;
}

/**
 * Some frames of sound, with each channel's samples in a row of their own. It is a view of the
 * kernels' memory, and its owner points it at other frames for each block, so do not keep one.
 */
export class PlanarBuffer {
  /** What the buffer is for, as a debugger shows it. */
  readonly name: string;
  channels = 0;
  frames = 0;
  /** Where the first channel begins, and how far apart the channels lie. Only src/dsp uses these. */
  offset = 0;
  stride = 0;

  constructor(name: string) {
    this.name = name;
  }

  /** Points this buffer at `frames` of another, from its frame `start`. */
  view(whole: PlanarBuffer, start: number, frames: number): this {
    this.offset = whole.offset + start;
    this.stride = whole.stride;
    this.channels = whole.channels;
    this.frames = frames;
    return this;
  }

  /** One channel's samples, to read or change. Use the array at once, and do not keep it. */
  channel(index: number): Float32Array<ArrayBuffer> {
    const start = this.offset + index * this.stride;
    return heap.subarray(start, start + this.frames);
  }

  clear(): this {
    for (let i = 0, at = this.offset; i < this.channels; i++, at += this.stride) {
      heap.fill(0, at, at + this.frames);
    }
    return this;
  }

  copy(source: PlanarBuffer): this {
    for (let i = 0, from = source.offset; i < this.channels; i++, from += source.stride) {
      heap.copyWithin(this.offset + i * this.stride, from, from + this.frames);
    }
    return this;
  }

  /** Adds the first `frames` of an even number of channels, at a gain that changes by `slope` a frame. */
  add(source: PlanarBuffer, gain = 1, slope = 0, frames = this.frames): void {
    for (let i = 0; i < this.channels; i += 2) {
      const from = source.offset + i * source.stride, to = this.offset + i * this.stride;
      kernels.mix(
        from,
        from + source.stride,
        to,
        to + this.stride,
        frames,
        gain,
        slope,
        gain,
        slope,
      );
    }
  }

  /** Adds `frames` from `start` on into channels `2 * pair` and the next. Mono goes to both. */
  addPair(
    source: PlanarBuffer,
    pair: number,
    start: number,
    frames: number,
    gains: GainPair,
  ): void {
    const stride = source.channels === 1 ? 0 : source.stride;
    const from = source.offset + 2 * pair * stride + start;
    const to = this.offset + 2 * pair * this.stride + start;
    const { left, leftSlope, right, rightSlope } = gains;
    kernels.mix(
      from,
      from + stride,
      to,
      to + this.stride,
      frames,
      left,
      leftSlope,
      right,
      rightSlope,
    );
  }

  /** Adds interleaved samples of its own length, from outside the kernels' memory. */
  addInterleaved(samples: Float32Array): void {
    incoming.sized(this.channels, this.frames);
    heap.set(samples, SCRATCH);
    this.add(incoming.deinterleave());
  }

  /** The largest magnitude of any sample, or NaN if one is. */
  peak(): number {
    const { channels, frames } = this;
    for (let i = 0, from = this.offset; i < channels; i++, from += this.stride) {
      heap.copyWithin(SCRATCH + i * frames, from, from + frames);
    }
    raisePeaks(channels * frames, peaks.fill(0));
    return Math.max(peaks[0]!, peaks[1]!);
  }

  /** Fills this buffer from `source`, read `step` frames apart and starting `fraction` of one in. */
  interpolate(source: PlanarBuffer, fraction: number, step: number, filter: SincFilter): void {
    const { rows, taps, phases } = filter;
    for (let i = 0; i < this.channels; i++) {
      const from = source.offset + i * source.stride, to = this.offset + i * this.stride;
      kernels.interpolate(from, to, this.frames, fraction, step, rows, taps, phases);
    }
  }

  /** Fills this buffer from `interleavedSamples`. One channel gets the mean of a stereo pair. */
  deinterleave(): this {
    const { channels, offset, stride, frames } = this;
    if (channels === 1) kernels.downmix(SCRATCH, offset, frames);
    else if (channels === 2) kernels.deinterleave(SCRATCH, offset, offset + stride, frames);
    for (let i = 0; channels > 2 && i < channels; i++) {
      for (let frame = 0; frame < frames; frame++) {
        heap[offset + i * stride + frame] = heap[SCRATCH + frame * channels + i]!;
      }
    }
    return this;
  }

  /** Writes its first `channels` to `interleavedSamples`, and gives those. */
  interleave(channels = this.channels): Float32Array<ArrayBuffer> {
    const { offset, stride, frames } = this;
    if (channels === 1) return this.channel(0);
    if (channels === 2) kernels.interleave(offset, offset + stride, SCRATCH, frames);
    for (let i = 0; channels > 2 && i < channels; i++) {
      for (let frame = 0; frame < frames; frame++) {
        heap[SCRATCH + frame * channels + i] = heap[offset + i * stride + frame]!;
      }
    }
    return interleavedSamples(channels * frames);
  }
}

/** The one array through which interleaved sound enters and leaves planar buffers. Use it at once. */
export function interleavedSamples(length: number): Float32Array<ArrayBuffer> {
  return heap.subarray(SCRATCH, SCRATCH + length);
}

/** Memory for the intermediate results of one piece of code. It is allocated when first used. */
export class WorkBuffer extends PlanarBuffer {
  /** Sets its size, up to `MAX_FRAMES`. Its samples are whatever was left in it. */
  sized(channels: number, frames: number): this {
    if (this.stride === 0) {
      this.stride = MAX_FRAMES + OVERRUN;
      this.offset = allocate(MAX_CHANNELS * this.stride);
    }
    this.channels = channels;
    this.frames = frames;
    return this;
  }
}

const incoming = new WorkBuffer("sound that was interleaved");
