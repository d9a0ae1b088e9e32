import type { EngineTime } from "../../api/playback.ts";

/** The child's clock is asked for again when a reading is this old. */
const STALE_MS = 250;
/**
 * This margin covers a command's trip through the pipe, and the error in the estimate of the
 * child's time.
 */
const CROSSING_MS = 30;
/** Until a child has answered, the lead allows this long for starting one. */
const START_MS = 1500;

/**
 * Estimates the engine's time in the parent process, from the wall clock and readings of the
 * child's clock.
 */
export class ChildClock {
  #offset = -performance.now();
  #latest = 0;
  #lead = START_MS;
  #askedAt = -Infinity;

  /** `ask` reads the child's clock, and returns undefined while there is no child that has one. */
  constructor(readonly ask: () => Promise<EngineTime> | undefined) {}

  get now(): number {
    if (performance.now() - this.#askedAt > STALE_MS) void this.refresh();
    return this.#latest = Math.max(this.#latest, performance.now() + this.#offset);
  }

  get lead(): number {
    return this.#lead;
  }

  startAt(ms: number): void {
    this.#offset = (this.#latest = ms) - performance.now();
  }

  async refresh(): Promise<void> {
    const askedAt = this.#askedAt = performance.now();
    const time = await this.ask()?.catch(() => {});
    if (!time) return;
    // The child read its clock after it was asked, so this errs towards a later time, which is safe.
    if (performance.now() - askedAt < CROSSING_MS) this.#offset = time.now_ms - askedAt;
    this.#lead = time.lead_ms + CROSSING_MS;
  }
}
