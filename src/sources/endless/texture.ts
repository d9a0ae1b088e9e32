/** A recording is measured in cells, which are stretches of this length. */
export const CELL_SECONDS = 0.1;
/** The edges of the bands in which a cell's level is measured. */
const SPLITS_HZ = [250, 1500, 6000];
const BANDS = SPLITS_HZ.length + 1;
/**
 * Each cell's measurements are its bands' levels, its overall level and its stereo balance, all in
 * dB.
 */
const LEVEL = BANDS, BALANCE = BANDS + 1, NUMBERS = BANDS + 2;
/** A band this far below the overall level cannot be heard, so its level is clamped there. */
const MASKED_DB = 35;
/**
 * A cell is striking if some band is `STRIKING_DB` above that band's typical level, which is this
 * quantile over all cells.
 */
const TYPICAL_QUANTILE = 0.85, STRIKING_DB = 6;
/**
 * The cells at a recording's start or end count as a fade while they are this far below the median
 * level.
 */
const FADED_DB = 5;
const SAMPLED_CELLS = 600;

const decibels = (power: number): number => 10 * Math.log10(power + 1e-14);

function quantile(values: number[], share: number): number {
  return values.sort((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? 0;
}

/** The levels of a recording from cell to cell, as far as it has been read. */
export class Texture {
  readonly cellFrames: number;
  /** The cells that have been measured, in the order of measuring. */
  readonly known: number[] = [];
  readonly #numbers: Float32Array;
  readonly #poles: number[];
  #typical: number[] = [];
  #median = 0;

  constructor(public cells: number, sampleRate: number, readonly channels: number) {
    this.cellFrames = Math.ceil(CELL_SECONDS * sampleRate);
    this.#numbers = new Float32Array(cells * NUMBERS).fill(NaN);
    this.#poles = SPLITS_HZ.map((hz) => 1 - Math.exp(-2 * Math.PI * hz / sampleRate));
  }

  has(cell: number): boolean {
    return cell < this.cells && !Number.isNaN(this.#numbers[cell * NUMBERS] ?? NaN);
  }

  /** Measures a cell from its interleaved samples. */
  measure(cell: number, samples: Float32Array): void {
    if (this.has(cell)) return;
    const { channels } = this, [a, b, c] = this.#poles as [number, number, number];
    const other = Math.min(1, channels - 1);
    let low = 0, middle = 0, high = 0, p0 = 0, p1 = 0, p2 = 0, p3 = 0, left = 0, right = 0;
    for (let i = 0; i < samples.length; i += channels) {
      const l = samples[i]!, r = samples[i + other]!, sum = l + r;
      low += a * (sum - low), middle += b * (sum - middle), high += c * (sum - high);
      p0 += low * low,
        p1 += (middle - low) ** 2,
        p2 += (high - middle) ** 2,
        p3 += (sum - high) ** 2;
      left += l * l, right += r * r;
    }
    const level = decibels(left + right),
      bands = [p0, p1, p2, p3].map((power) => Math.max(level - MASKED_DB, decibels(power)));
    const balance = Math.max(-20, Math.min(20, decibels(left) - decibels(right)));
    this.#numbers.set([...bands, level, balance], cell * NUMBERS);
    this.known.push(cell);
  }

  /**
   * Recomputes each band's typical level and the median level. Call this after measuring more
   * cells.
   */
  updateStatistics(): void {
    const step = Math.ceil(this.known.length / SAMPLED_CELLS),
      sample = this.known.filter((_, i) => i % step === 0);
    const column = (number: number): number[] =>
      sample.map((cell) => this.#numbers[cell * NUMBERS + number]!);
    this.#typical = Array.from(
      { length: BANDS },
      (_, band) => quantile(column(band), TYPICAL_QUANTILE),
    );
    this.#median = quantile(column(LEVEL), 0.5);
  }

  /** By how many dB a cell exceeds the threshold for a striking event, or 0 if it does not. */
  strikingness(cell: number): number {
    let max = 0;
    for (let band = 0; band < BANDS && this.has(cell); band++) {
      max = Math.max(
        max,
        this.#numbers[cell * NUMBERS + band]! - this.#typical[band]! - STRIKING_DB,
      );
    }
    return max;
  }

  /**
   * The range of cells between the recording's fade-in and its fade-out, as far as those have been
   * measured.
   */
  get body(): { first: number; end: number } {
    const faded = (cell: number): boolean =>
      this.has(cell) && this.#numbers[cell * NUMBERS + LEVEL]! < this.#median - FADED_DB;
    const maxFade = this.cells / 4;
    let first = 0, end = this.cells;
    while (first < maxFade && faded(first)) first++;
    while (end > this.cells - maxFade && faded(end - 1)) end--;
    // Each fade is taken to be 1.8 times its measured length, because its last few decibels are
    // still audible as a dip.
    return {
      first: Math.min(maxFade, Math.ceil(1.8 * first)) | 0,
      end: this.cells - (Math.min(maxFade, 1.8 * (this.cells - end)) | 0),
    };
  }

  /** The RMS difference between the cells around `a` and those around `b`, in dB. */
  mismatch(a: number, b: number, before: number, after: number): number {
    let sum = 0, count = 0;
    for (let offset = -before; offset < after; offset++) {
      if (!this.has(a + offset) || !this.has(b + offset)) continue;
      for (let number = 0; number <= BALANCE; number++, count++) {
        sum += (this.#numbers[(a + offset) * NUMBERS + number]! -
          this.#numbers[(b + offset) * NUMBERS + number]!) ** 2;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }
}
