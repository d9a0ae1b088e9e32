import type { Clock } from "../devices/clock.ts";

interface Timer {
  due: number;
  callback: () => void;
  cancel?: () => void;
}

/** A playback's own time, which stands still with all its timers while its bus is paused. */
export class PausableClock implements Clock {
  readonly #timers = new Set<Timer>();
  #lost = 0;
  #frozenAt: number | null = null;

  constructor(readonly base: Clock) {}

  get frozen(): boolean {
    return this.#frozenAt !== null;
  }

  set frozen(frozen: boolean) {
    if (frozen === this.frozen) return;
    this.#lost = this.behind;
    this.#frozenAt = frozen ? this.base.now() : null;
    for (const timer of this.#timers) this.#arm(timer);
  }

  /** How far this clock is behind the engine's. */
  get behind(): number {
    const now = this.base.now();
    return this.#lost + (now - (this.#frozenAt ?? now));
  }

  now(): number {
    return (this.#frozenAt ?? this.base.now()) - this.#lost;
  }

  dateIn(ms: number): Date {
    return this.base.dateIn(ms);
  }

  after(ms: number, callback: () => void): () => void {
    const timer: Timer = { due: this.now() + ms, callback };
    this.#timers.add(timer);
    this.#arm(timer);
    return () => {
      timer.cancel?.();
      this.#timers.delete(timer);
    };
  }

  #arm(timer: Timer): void {
    timer.cancel?.();
    if (this.frozen) return;
    timer.cancel = this.base.after(Math.max(0, timer.due - this.now()), () => {
      this.#timers.delete(timer);
      timer.callback();
    });
  }
}
