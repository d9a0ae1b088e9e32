// The loops of kernels.wat, for ordinary arrays. Copying the samples into WebAssembly's memory and
// out again costs far less than it saves, and leaves that memory with nothing to own.
import { KERNELS_BASE64 } from "./kernels_wasm.ts";
import type { SincKernel } from "./sinc_kernel.ts";

type Loops = Record<"add" | "peaks" | "resample", (...args: number[]) => void>;

const BYTES = 4;
const PAGE_BYTES = 65_536;
/** In floats: how far a loop may run past its data. */
const OVERRUN = 8;

let loops: Loops & { memory: WebAssembly.Memory };
let floats: Float32Array = new Float32Array(0);
/** The filter at the start of the memory, and where the room after it begins. */
let loaded: SincKernel | null = null;
let free = 0;

function makeRoom(end: number): void {
  if (end + OVERRUN <= floats.length) return;
  loops ??= new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.fromBase64(KERNELS_BASE64)))
    .exports as typeof loops;
  const { memory } = loops;
  memory.grow(
    Math.max(0, Math.ceil((BYTES * (end + OVERRUN) - memory.buffer.byteLength) / PAGE_BYTES)),
  );
  floats = new Float32Array(memory.buffer);
}

/** Copies in a loop's input, at `free`, and the output that it adds to. Gives where that is. */
function copyIn(input: Float32Array, output: Float32Array): number {
  const to = free + (input.length + OVERRUN & ~3);
  makeRoom(to + output.length);
  floats.set(input, free);
  floats.set(output, to);
  return to;
}

/** Adds mono or stereo `input` into stereo `output` of as many frames, with a gain for each side. */
export function addScaled(
  input: Float32Array,
  output: Float32Array,
  left: number,
  right: number,
): void {
  const frames = output.length / 2;
  if (frames === 0) return;
  const to = copyIn(input, output);
  loops.add(BYTES * free, input.length / frames, BYTES * to, frames, left, right);
  output.set(floats.subarray(to, to + output.length));
}

/** Writes to `peaks` the largest magnitudes of the even and the odd samples, or NaN if one is. */
export function findPeaks(samples: Float32Array, peaks: Float32Array): void {
  const end = free + samples.length;
  makeRoom(end);
  floats.set(samples, free);
  floats.fill(0, end, end + OVERRUN);
  loops.peaks(BYTES * free, samples.length);
  peaks[0] = floats[free]!;
  peaks[1] = floats[free + 1]!;
}

/** Adds `input`, filtered, into `output`, whose first frame falls `fraction / kernel.outputs` late. */
export function addResampled(
  input: Float32Array,
  output: Float32Array,
  kernel: SincKernel,
  fraction: number,
): void {
  const { inputs, outputs, taps, phases, rows } = kernel;
  if (output.length === 0) return;
  if (loaded !== kernel) {
    makeRoom(free = rows.length + taps);
    floats.set(rows);
    loaded = kernel;
  }
  const to = copyIn(input, output);
  loops.resample(
    BYTES * free,
    BYTES * to,
    output.length / 2,
    inputs,
    outputs,
    fraction,
    taps,
    phases,
    BYTES * rows.length,
  );
  output.set(floats.subarray(to, to + output.length));
}
