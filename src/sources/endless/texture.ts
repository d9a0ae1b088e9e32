/** A recording is described in cells of this length. */
export const CELL_SECONDS = 0.1;
/** The edges of the bands in which a cell's level is measured. */
const SPLITS_HZ = [250, 1500, 6000];
const BANDS = SPLITS_HZ.length + 1;
/** A cell's numbers are its bands' levels, its whole level and its balance, in dB. */
const LEVEL = BANDS, BALANCE = BANDS + 1, NUMBERS = BANDS + 2;
/** A band this far below the whole cannot be heard, and so is not compared. */
const MASKED_DB = 35;
/** A cell is striking if some band stands so far above where nearly all cells have it. */
const TYPICAL_QUANTILE = 0.85, STRIKING_DB = 6;
/** The start or the end of a recording is a fade for as long as it is so far below the median. */
const FADED_DB = 5;
const SAMPLED_CELLS = 600;

const decibels = (power: number): number => 10 * Math.log10(power + 1e-14);

function quantile(values: number[], share: number): number {
  return values.sort((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? 0;
}

/** How a recording sounds from moment to moment, as far as it has been read. */
export class Texture {
  readonly cellFrames: number;
  /** The cells that have been measured, in the order in which they were. */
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

  /** Works out afresh what is usual, after more has been measured. */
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

  /** By how many dB a cell is more striking than may pass unnoticed. */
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

  /** The cells that lie between the fade at its start and the fade at its end, as far as those are known. */
  get body(): { first: number; end: number } {
    const faded = (cell: number): boolean =>
      this.has(cell) && this.#numbers[cell * NUMBERS + LEVEL]! < this.#median - FADED_DB;
    const maxFade = this.cells / 4;
    let first = 0, end = this.cells;
    while (first < maxFade && faded(first)) first++;
    while (end > this.cells - maxFade && faded(end - 1)) end--;
    // A fade's last few decibels are still a dip.
    return {
      first: Math.min(maxFade, Math.ceil(1.8 * first)) | 0,
      end: this.cells - (Math.min(maxFade, 1.8 * (this.cells - end)) | 0),
    };
  }

  /** How unlike the cells around `a` are to those around `b`, in dB. */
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
