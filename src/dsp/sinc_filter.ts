import { allocate, free, heap } from "./kernels.ts";

/** When a rate is raised, the band is flat to 20 kHz of 44.1, and its images fall above 24 kHz. */
const UP = { taps: 64, cutoff: 1 };
/** When a rate is lowered, the filter must be closed by the new Nyquist frequency, or it would alias. */
const DOWN = { taps: 128, cutoff: 0.95 };
/** These windows give about 100 dB of rejection for a fixed ratio, and 74 dB for one that can change. */
const BETA = { fixed: 9.8, varying: 7.2 };
const MAX_COEFFICIENTS = 1 << 17;

/** Up to this step, whatever folds back from above 24 kHz lands above 20 kHz. */
const FASTEST_UNFILTERED = 7 / 6;
/** Past that step, there are this many filters for each doubling of the step. */
const FILTERS_PER_OCTAVE = 6;
/** At a 48 kHz output, the filters for those steps pass 19 kHz and stop 26 kHz. */
const FAST = { taps: 32, cutoff: 0.94 };
const PHASES = 2048;

/** The most source frames that one frame of output can stand for. */
export const FASTEST_STEP = 64;
/** The most frames that an interpolating filter sees on each side. */
export const WIDEST_REACH = FAST.taps * FASTEST_STEP / 2;

const WINDOW_STEPS = 4096;
const MAX_TABULATED = 48;

const windows = new Map<number, Float64Array>();
const tabulated = new Set<SincFilter>();

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-10; k++) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

/** Half a Kaiser window, from its middle out. Looking it up keeps a new filter from causing a gap. */
function kaiser(beta: number): Float64Array {
  let window = windows.get(beta);
  if (!window) {
    windows.set(beta, window = new Float64Array(WINDOW_STEPS + 2));
    for (let i = 0; i <= WINDOW_STEPS; i++) {
      window[i] = besselI0(beta * Math.sqrt(1 - (i / WINDOW_STEPS) ** 2));
    }
  }
  return window;
}

/** A Kaiser-windowed sinc filter, tabulated at even steps between two input frames. */
export class SincFilter {
  #offset = -1;

  /** `taps` is a multiple of 8, and `cutoff` a part of the input's Nyquist frequency. */
  constructor(
    readonly taps: number,
    readonly phases: number,
    readonly cutoff: number,
    readonly beta: number,
  ) {}

  /** The offset of `phases + 1` rows and a spare one. Asking for another filter's rows may free them. */
  get rows(): number {
    if (this.#offset < 0) this.#tabulate();
    return this.#offset;
  }

  get #floats(): number {
    return (this.phases + 2) * this.taps;
  }

  #tabulate(): void {
    if (tabulated.size >= MAX_TABULATED) {
      const oldest = tabulated.values().next().value!;
      tabulated.delete(oldest);
      free(oldest.#offset, oldest.#floats);
      oldest.#offset = -1;
    }
    tabulated.add(this);
    const offset = this.#offset = allocate(this.#floats);
    const { taps, phases } = this;
    const last = offset + (phases + 1) * taps - 1;
    const row = new Float64Array(taps);
    // The second half of the table is the first, backwards.
    for (let phase = 0; phase <= phases / 2; phase++) {
      const scale = 1 / this.#weigh(row, phase / phases);
      for (let tap = 0, at = phase * taps; tap < taps; tap++, at++) {
        heap[offset + at] = heap[last - at] = row[tap]! * scale;
      }
    }
  }

  /** Fills `row` for an output that falls `late` of a frame after the middle, and gives its sum. */
  #weigh(row: Float64Array, late: number): number {
    const { taps } = this;
    const window = kaiser(this.beta);
    const angle = Math.PI * this.cutoff;
    const twiceCosine = 2 * Math.cos(angle);
    let distance = 1 - taps / 2 - late;
    let sine = Math.sin(angle * distance), before = Math.sin(angle * (distance - 1));
    let sum = 0;
    for (let tap = 0; tap < taps; tap++, distance++) {
      const at = Math.abs(distance) * 2 * WINDOW_STEPS / taps;
      const below = Math.floor(at);
      const weight = window[below]! + (at - below) * (window[below + 1]! - window[below]!);
      sum += row[tap] = weight * (distance === 0 ? 1 : sine / (angle * distance));
      const next = twiceCosine * sine - before;
      before = sine;
      sine = next;
    }
    return sum;
  }
}

const fixed = new Map<string, SincFilter>();

/** The filter that turns `inputs` frames into `outputs`, a ratio in its lowest terms. */
export function resamplingFilter(inputs: number, outputs: number): SincFilter {
  const key = `${inputs}:${outputs}`;
  if (!fixed.has(key)) {
    if (fixed.size >= MAX_TABULATED) fixed.clear();
    const stretch = Math.max(1, inputs / outputs);
    const design = inputs > outputs ? DOWN : UP;
    const taps = 16 * Math.ceil(design.taps * stretch / 16);
    // One row per output of the cycle is exact. Where that is too many, rows are interpolated.
    const phases = Math.min(outputs, Math.max(4, Math.floor(MAX_COEFFICIENTS / taps)));
    fixed.set(key, new SincFilter(taps, phases, design.cutoff / stretch, BETA.fixed));
  }
  return fixed.get(key)!;
}

const varying: SincFilter[] = [new SincFilter(16, PHASES, 1, BETA.varying)];

/** The filter for reading `step` source frames for each frame of output. */
export function interpolatingFilter(step: number): SincFilter {
  if (step <= FASTEST_UNFILTERED) return varying[0]!;
  const level = Math.ceil(FILTERS_PER_OCTAVE * Math.log2(step) - 1e-6);
  const stretch = 2 ** (level / FILTERS_PER_OCTAVE);
  return varying[level] ??= new SincFilter(
    8 * Math.ceil(FAST.taps * stretch / 8 - 0.05),
    PHASES >> Math.floor(level / FILTERS_PER_OCTAVE),
    FAST.cutoff / stretch,
    BETA.varying,
  );
}
