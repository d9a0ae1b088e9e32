/** Time as a runtime's host keeps it: by the wall, or by the frames rendered. */
export interface Clock {
  /** The engine's time, in milliseconds. */
  now(): number;
  /** The date that it will be in `ms`. */
  dateIn(ms: number): Date;
  /** Calls `callback` after `ms`. Returns a function that cancels the call. */
  after(ms: number, callback: () => void): () => void;
}

export function wallClock(): Clock {
  const began = performance.now();
  return {
    now: () => performance.now() - began,
    dateIn: (ms) => new Date(Date.now() + ms),
    after(ms, callback) {
      const timer = setTimeout(callback, ms);
      return () => clearTimeout(timer);
    },
  };
}

/** A clock that moves only when it is told to. */
export class SteppedClock implements Clock {
  readonly #began = Date.now();
  readonly #timers = new Set<{ due: number; callback: () => void }>();
  #now = 0;

  now(): number {
    return this.#now;
  }

  dateIn(ms: number): Date {
    return new Date(this.#began + this.#now + ms);
  }

  after(ms: number, callback: () => void): () => void {
    const timer = { due: this.#now + ms, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  /** When the next timer is due. */
  get nextDue(): number {
    let due = Infinity;
    for (const timer of this.#timers) due = Math.min(due, timer.due);
    return due;
  }

  advanceTo(ms: number): void {
    this.#now = ms;
    for (const timer of this.#timers) {
      if (timer.due <= ms + 1e-6 && this.#timers.delete(timer)) timer.callback();
    }
  }
}
