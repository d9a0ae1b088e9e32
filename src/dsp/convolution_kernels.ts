// The loops of convolution.wat. Their FFT takes 2n real samples as n complex ones, with the second
// half as the imaginary parts, and evaluates that polynomial at the nth roots of i. A product of such
// spectra is a negacyclic convolution, which serves overlap-save as well as a cyclic one. It needs
// neither the extra pass of a real FFT nor a bit reversal, since the order of the bins is no matter.
import { CONVOLUTION_BASE64 } from "./convolution_wasm.ts";

type Kernels = Record<"transpose" | "pass" | "multiply" | "convolve", (...args: number[]) => void>;

/** The sizes of transform, in complex numbers. Each is a power of four. */
export const SIZES = [64, 1024, 16_384] as const;

const PAGE_FLOATS = 16_384;

/** One pass of a transform: its butterflies' spacing, and where their twiddle factors lie. */
interface Pass {
  quarter: number;
  twiddles: number;
}

let shared: { module: WebAssembly.Module; table: Float32Array; plans: Map<number, Pass[]> };

/** Appends six vectors to `table`: the cosines and sines of one, two and three times each angle. */
function addTwiddles(table: number[], angles: number[]): void {
  for (let power = 1; power <= 3; power++) {
    for (const angle of angles) table.push(Math.cos(power * angle));
    for (const angle of angles) table.push(Math.sin(power * angle));
  }
}

/** Compiles the kernels and plans each size of transform, with a pause after each bit of work. */
export function* prepareKernels(): Generator<void> {
  if (shared) return;
  const table: number[] = [], plans = new Map<number, Pass[]>();
  for (const size of SIZES) {
    const passes: Pass[] = [];
    for (let quarter = size / 4, angles = [Math.PI / 8];; quarter /= 4) {
      // The last pass works on transposed data, so each lane of a vector has a factor of its own.
      const last = quarter === 1;
      passes.push({ quarter: last ? 4 : quarter, twiddles: table.length });
      for (let i = 0; i < angles.length; i += last ? 4 : 1) {
        addTwiddles(table, last ? angles.slice(i, i + 4) : Array(4).fill(angles[i]));
        if (i % 64 === 0) yield;
      }
      if (last) break;
      angles = angles.flatMap((angle) => [0, 1, 2, 3].map((i) => (angle + i * Math.PI / 2) / 4));
    }
    plans.set(size, passes);
  }
  const module = new WebAssembly.Module(Uint8Array.fromBase64(CONVOLUTION_BASE64));
  shared ??= { module, table: new Float32Array(table), plans };
}

/** How many steps a transform of this size takes. They cost about the same. */
export function stepsOf(size: number): number {
  return Math.log2(size) / 2 + 1;
}

/**
 * The kernels, with a memory of their own. A WebAssembly memory cannot shrink, so each impulse
 * response has one, which is collected with it. `prepareKernels` must have run.
 */
export class ConvolutionMemory {
  readonly kernels: Kernels;
  /** The view of the whole memory, which is replaced whenever the memory grows. */
  heap: Float32Array<ArrayBuffer>;
  readonly #memory: WebAssembly.Memory;
  #top = shared.table.length;

  /** `floats` is the room to begin with. Untouched pages cost nothing. */
  constructor(floats: number) {
    const initial = Math.ceil((this.#top + floats) / PAGE_FLOATS);
    const memory = this.#memory = new WebAssembly.Memory({ initial });
    this.kernels = new WebAssembly.Instance(shared.module, { host: { memory } }).exports as Kernels;
    this.heap = new Float32Array(memory.buffer as ArrayBuffer);
    this.heap.set(shared.table);
  }

  /** Gives the offset of so many zeros. */
  allocate(floats: number): number {
    const missing = (this.#top += floats) - this.heap.length;
    if (missing > 0) {
      this.#memory.grow(Math.ceil(Math.max(missing, this.#top / 2) / PAGE_FLOATS));
      this.heap = new Float32Array(this.#memory.buffer as ArrayBuffer);
    }
    return this.#top - floats;
  }

  /** Does one step of a transform in place. The inverse leaves a gain of `size`. */
  transform(at: number, size: number, step: number, inverse: boolean): void {
    const passes = shared.plans.get(size)!, index = inverse ? passes.length - step : step;
    if (index === passes.length - 1) return this.kernels.transpose(at, 2 * size);
    const { quarter, twiddles } = passes[Math.min(index, passes.length - 1)]!;
    this.kernels.pass(at, size, quarter, twiddles, Number(inverse));
  }
}
