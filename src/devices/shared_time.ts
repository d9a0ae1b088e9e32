/** What a new thread needs in order to share the engine's time with the thread that starts it. */
export interface TimeLink {
  cells: BigInt64Array;
  /**
   * `ownMs` and `dateMs` are one moment, by the starting thread's `performance.now()` and by
   * `Date.now()`.
   */
  ownMs: number;
  dateMs: number;
}

const OFFSET = 0, LEAD = 1;

/** The engine's time in milliseconds, which the audio thread sets and any thread reads at once. */
export class SharedTime {
  /**
   * Two values in microseconds: the engine's time minus the starting thread's `performance.now()`,
   * and the lead.
   */
  readonly #cells: BigInt64Array;
  /** The amount to add to this thread's `performance.now()` to get the starting thread's. */
  readonly #skew: number;

  constructor(link?: TimeLink) {
    this.#cells = link?.cells ?? new BigInt64Array(new SharedArrayBuffer(16));
    this.#skew = link ? link.ownMs + Date.now() - link.dateMs - performance.now() : 0;
  }

  get link(): TimeLink {
    return { cells: this.#cells, ownMs: performance.now() + this.#skew, dateMs: Date.now() };
  }

  /** The engine's time, which runs on by the wall clock from where it was last set. */
  get now(): number {
    return performance.now() + this.#skew + this.#read(OFFSET);
  }

  set now(ms: number) {
    this.#write(OFFSET, ms - performance.now() - this.#skew);
  }

  /** How far past `now` a command must be scheduled in order to take effect on its exact frame. */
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
