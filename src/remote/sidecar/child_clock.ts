import type { EngineTime } from "../../api/playback.ts";

/** The child's clock is asked for again when a reading is this old. */
const STALE_MS = 250;
/** For a command to cross the pipe, and for the error in what is known of the child's time. */
const CROSSING_MS = 30;
/** Until a child has answered, the lead allows this long for starting one. */
const START_MS = 1500;

/** The engine's time, as this process knows it. It goes by the wall, and follows the child's. */
export class ChildClock {
  #offset = -performance.now();
  #latest = 0;
  #lead = START_MS;
  #askedAt = -Infinity;

  /** `ask` gives nothing while there is no child with a clock. */
  constructor(readonly ask: () => Promise<EngineTime> | undefined) {}

  get now(): number {
    if (performance.now() - this.#askedAt > STALE_MS) void this.refresh();
    return this.#latest = Math.max(this.#latest, performance.now() + this.#offset);
  }

  get lead(): number {
    return this.#lead;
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
