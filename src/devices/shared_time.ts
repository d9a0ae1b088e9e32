/** What a new thread needs in order to keep the same time as the one that starts it. */
export interface TimeLink {
  cells: BigInt64Array;
  /** One moment, by the starter's `performance.now()` and by the date. */
  ownMs: number;
  dateMs: number;
}

const OFFSET = 0, LEAD = 1;

/** The engine's time in milliseconds, which the audio thread sets and any thread reads at once. */
export class SharedTime {
  /** In microseconds: the engine's time less the starter's `performance.now()`, and the lead. */
  readonly #cells: BigInt64Array;
  /** From this thread's `performance.now()` to the starter's. */
  readonly #skew: number;

  constructor(link?: TimeLink) {
    this.#cells = link?.cells ?? new BigInt64Array(new SharedArrayBuffer(16));
    this.#skew = link ? link.ownMs + Date.now() - link.dateMs - performance.now() : 0;
  }

  get link(): TimeLink {
    return { cells: this.#cells, ownMs: performance.now() + this.#skew, dateMs: Date.now() };
  }

  /** It goes on from where it was last set, with no timer. */
  get now(): number {
    return performance.now() + this.#skew + this.#read(OFFSET);
  }

  set now(ms: number) {
    this.#write(OFFSET, ms - performance.now() - this.#skew);
  }

  /** How far past `now` a time must be to be kept exactly. */
  get lead(): number {
    return this.#read(LEAD);
  }

  set lead(ms: number) {
    this.#write(LEAD, ms);
  }

  #read(cell: number): number {
    return Number(Atomics.load(this.#cells, cell)) / 1000;
  }

  #write(cell: number, ms: number): void {
    Atomics.store(this.#cells, cell, BigInt(Math.round(ms * 1000)));
  }
}
