/** A Kaiser-windowed sinc filter, tabulated at even steps between two input frames. */
export interface SincKernel {
  /** It turns this many frames into that many: a ratio in its lowest terms. */
  inputs: number;
  outputs: number;
  /** A multiple of 8. */
  taps: number;
  /** There are `phases + 1` rows, so that the last can be interpolated towards. */
  phases: number;
  rows: Float32Array;
}

/** About 100 dB of rejection. */
const BETA = 9.8;
/** Going up, the band is flat to 20 kHz of 44.1, and its images fall above 24 kHz. */
const UP = { taps: 64, cutoff: 1 };
/** Going down, the filter must be closed by the new Nyquist frequency, or it would alias. */
const DOWN = { taps: 128, cutoff: 0.95 };
const MOST_COEFFICIENTS = 1 << 17;
const MOST_KEPT = 16;

const kept = new Map<string, SincKernel>();

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-10; k++) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

function build(inputs: number, outputs: number): SincKernel {
  const stretch = Math.max(1, inputs / outputs);
  const design = inputs > outputs ? DOWN : UP;
  const taps = 8 * Math.ceil(design.taps * stretch / 8);
  const cutoff = design.cutoff / stretch;
  // One row per output of the cycle is exact. Where that is too many, rows are interpolated.
  const phases = Math.min(outputs, Math.max(4, Math.floor(MOST_COEFFICIENTS / taps)));
  const rows = new Float32Array((phases + 1) * taps);
  const row = new Float64Array(taps);
  // The second half of the table is the first, backwards.
  for (let phase = 0; phase <= phases / 2; phase++) {
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      const distance = tap - (taps / 2 - 1) - phase / phases;
      const x = Math.PI * cutoff * distance;
      const window = besselI0(BETA * Math.sqrt(Math.max(0, 1 - (2 * distance / taps) ** 2)));
      sum += row[tap] = window * (x === 0 ? 1 : Math.sin(x) / x);
    }
    for (let tap = 0, at = phase * taps; tap < taps; tap++, at++) {
      rows[at] = rows[rows.length - 1 - at] = row[tap]! / sum;
    }
  }
  return { inputs, outputs, taps, phases, rows };
}

/** The filter that turns `inputs` frames into `outputs`, a ratio in its lowest terms. */
export function sincKernel(inputs: number, outputs: number): SincKernel {
  const key = `${inputs}:${outputs}`;
  if (!kept.has(key)) {
    if (kept.size >= MOST_KEPT) kept.clear();
    kept.set(key, build(inputs, outputs));
  }
  return kept.get(key)!;
}
