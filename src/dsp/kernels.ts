// The loops of kernels.wat, and the memory that they work in. A place in it is an index of `heap`.
import { KERNELS_BASE64 } from "./kernels_wasm.ts";
import { MAX_CHANNELS } from "./speakers.ts";

type Kernel =
  | "mix"
  | "mix_four"
  | "deinterleave"
  | "interleave"
  | "downmix"
  | "peaks"
  | "interpolate"
  | "resample"
  | "filter";

const PAGE_FLOATS = 16_384;
/** How many frames each part of the scratch space holds. */
export const SCRATCH_FRAMES = 8192;
/** With room for a loop to overrun. It also keeps channels from sharing sets of the cache. */
export const PLANE = SCRATCH_FRAMES + 80;

/** Space that anything may use until it returns. */
export const SCRATCH = {
  interleaved: 0,
  /** The rest are planar, with `PLANE` from one channel to the next. */
  fetched: MAX_CHANNELS * PLANE,
  read: 2 * MAX_CHANNELS * PLANE,
  spare: 3 * MAX_CHANNELS * PLANE,
} as const;

/** Both are ready once anything has been allocated. `heap` is replaced whenever the memory grows. */
export let kernels: Record<Kernel, (...args: number[]) => void>;
export let heap: Float32Array<ArrayBuffer> = new Float32Array(0);
/** The start of `SCRATCH.interleaved`, for settings that floats would hold too coarsely. */
export let doubles: Float64Array<ArrayBuffer>;

let memory: WebAssembly.Memory;
let top = 4 * MAX_CHANNELS * PLANE;
/** Places that have been given back, by their size. */
const spare = new Map<number, number[]>();

function growToTop(): void {
  if (top <= heap.length) return;
  if (!memory) {
    const module = new WebAssembly.Module(Uint8Array.fromBase64(KERNELS_BASE64));
    const { exports } = new WebAssembly.Instance(module);
    kernels = exports as typeof kernels;
    memory = exports.memory as WebAssembly.Memory;
  }
  const missing = top - memory.buffer.byteLength / Float32Array.BYTES_PER_ELEMENT;
  // Growing takes a while, so it is done in large steps. Untouched pages cost nothing.
  memory.grow(Math.ceil(Math.max(missing, top / 2) / PAGE_FLOATS));
  heap = new Float32Array(memory.buffer as ArrayBuffer);
  doubles = new Float64Array(heap.buffer, 0, 32);
}

/** Sizes come in few classes, so that what is given back is soon used again. Each is whole cache lines. */
function sizeClass(floats: number): number {
  const grain = 2 ** Math.max(4, Math.ceil(Math.log2(floats)) - 3);
  return Math.ceil(floats / grain) * grain;
}

/** Gives the place of so many zeros, which are the caller's until it frees them. */
export function allocate(floats: number): number {
  const size = sizeClass(floats);
  const used = spare.get(size)?.pop();
  if (used !== undefined) {
    heap.fill(0, used, used + size);
    return used;
  }
  top += size;
  growToTop();
  return top - size;
}

export function free(place: number, floats: number): void {
  const size = sizeClass(floats);
  if (!spare.get(size)?.push(place)) spare.set(size, [place]);
}

/** Splits `SCRATCH.interleaved` into channels that lie `stride` apart. */
export function deinterleave(channels: number, to: number, stride: number, frames: number): void {
  const from = SCRATCH.interleaved;
  if (channels === 2) return kernels.deinterleave(from, to, to + stride, frames);
  for (let channel = 0; channel < channels; channel++, to += stride) {
    for (let i = 0; i < frames; i++) heap[to + i] = heap[from + i * channels + channel]!;
  }
}

/** The reverse. */
export function interleave(channels: number, from: number, stride: number, frames: number): void {
  const to = SCRATCH.interleaved;
  if (channels === 2) return kernels.interleave(from, from + stride, to, frames);
  for (let channel = 0; channel < channels; channel++, from += stride) {
    for (let i = 0; i < frames; i++) heap[to + i * channels + channel] = heap[from + i]!;
  }
}

/** Adds an even number of planar channels into others, with a gain that changes by `slope` each frame. */
export function addPlanes(
  channels: number,
  from: number,
  fromStride: number,
  to: number,
  toStride: number,
  frames: number,
  gain = 1,
  slope = 0,
): void {
  for (let pair = 0; pair < channels; pair += 2, from += 2 * fromStride, to += 2 * toStride) {
    kernels.mix(from, from + fromStride, to, to + toStride, frames, gain, slope, gain, slope);
  }
}

/** The largest magnitude in some planar channels, or NaN if one is. */
export function peakOfPlanes(
  channels: number,
  from: number,
  stride: number,
  frames: number,
): number {
  const at = SCRATCH.interleaved, length = channels * frames;
  for (let channel = 0; channel < channels; channel++, from += stride) {
    heap.copyWithin(at + channel * frames, from, from + frames);
  }
  heap.fill(0, at + length, at + length + 4);
  kernels.peaks(at, length);
  return Math.max(heap[at]!, heap[at + 1]!);
}

/** Writes to `peaks` the largest magnitudes of the even and the odd samples, or NaN if one is. */
export function findPeaks(samples: Float32Array, count: number, peaks: Float32Array): void {
  growToTop();
  const at = SCRATCH.interleaved;
  peaks.fill(0);
  for (let from = 0; from < count; from += 2 * SCRATCH_FRAMES) {
    const length = Math.min(count - from, 2 * SCRATCH_FRAMES);
    heap.set(length === samples.length ? samples : samples.subarray(from, from + length), at);
    heap.fill(0, at + length, at + length + 4);
    kernels.peaks(at, length);
    peaks[0] = Math.max(peaks[0]!, heap[at]!);
    peaks[1] = Math.max(peaks[1]!, heap[at + 1]!);
  }
}
