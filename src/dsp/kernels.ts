// The loops of kernels.wat, and the memory that they work in. An offset is an index of `heap`.
// Code outside this folder uses a PlanarBuffer instead.
import { KERNELS_BASE64 } from "./kernels_wasm.ts";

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
/** Any function here may use the start of the memory as scratch space until it returns. */
export const SCRATCH = 0;
export const SCRATCH_FLOATS = 65_536;
/** A kernel may read or write this many floats past the end of its frames. */
export const OVERRUN = 80;

/** The kernels are ready once anything has been allocated. */
export let kernels: Record<Kernel, (...args: number[]) => void>;
/** The view of the whole memory, which is replaced whenever the memory grows. */
export let heap: Float32Array<ArrayBuffer> = new Float32Array(0);
/** The start of the scratch space, for settings that floats would hold too coarsely. */
export let doubles: Float64Array<ArrayBuffer>;

let memory: WebAssembly.Memory;
let top = SCRATCH_FLOATS + OVERRUN;
/** The offsets that have been freed, by their size. */
const freeLists = new Map<number, number[]>();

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

/** Sizes are rounded up to a few classes of whole cache lines, so that freed memory is soon reused. */
function sizeClass(floats: number): number {
  const grain = 2 ** Math.max(4, Math.ceil(Math.log2(floats)) - 3);
  return Math.ceil(floats / grain) * grain;
}

/** Gives the offset of so many zeros, which are the caller's until it frees them. */
export function allocate(floats: number): number {
  const size = sizeClass(floats);
  const used = freeLists.get(size)?.pop();
  if (used !== undefined) {
    heap.fill(0, used, used + size);
    return used;
  }
  top += size;
  growToTop();
  return top - size;
}

export function free(offset: number, floats: number): void {
  const size = sizeClass(floats);
  if (!freeLists.get(size)?.push(offset)) freeLists.set(size, [offset]);
}

/** Raises `peaks` to the largest magnitudes of the even and the odd samples in the scratch space. */
export function raisePeaks(length: number, peaks: Float32Array): void {
  heap.fill(0, SCRATCH + length, SCRATCH + length + 4);
  kernels.peaks(SCRATCH, length);
  peaks[0] = Math.max(peaks[0]!, heap[SCRATCH]!);
  peaks[1] = Math.max(peaks[1]!, heap[SCRATCH + 1]!);
}

/** Writes to `peaks` the largest magnitudes of the even and the odd samples, or NaN if one is. */
export function findPeaks(samples: Float32Array, count: number, peaks: Float32Array): void {
  growToTop();
  peaks.fill(0);
  for (let from = 0; from < count; from += SCRATCH_FLOATS) {
    const length = Math.min(count - from, SCRATCH_FLOATS);
    heap.set(length === samples.length ? samples : samples.subarray(from, from + length), SCRATCH);
    raisePeaks(length, peaks);
  }
}
