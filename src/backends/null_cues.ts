import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";

/** The stops, pauses and resumes of one playback or bus that wait for their time. */
export class NullCues {
  /** The cancel function of each, and whether it ends a playback. */
  readonly #waiting = new Map<() => void, boolean>();

  constructor(readonly clock: Clock, readonly owner: "playback" | "bus") {}

  get size(): number {
    return this.#waiting.size;
  }

  get hasEnding(): boolean {
    return this.#waiting.values().some((ends) => ends);
  }

  /** Runs `action` at the timing's `at_ms`, or now if it has none or that has gone by. */
  when(timing: Timing | undefined, action: () => void, ends = false): void {
    const wait = (Object(timing).at_ms ?? -Infinity) - this.clock.now();
    if (wait <= 0) return action();
    if (this.size >= LIMITS.scheduled_changes) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.scheduled_changes} stops, pauses and resumes scheduled for one ${this.owner} has been reached.`,
      );
    }
    const cancel = this.clock.after(wait, () => {
      this.#waiting.delete(cancel);
      action();
    });
    this.#waiting.set(cancel, ends);
  }

  cancel(): void {
    for (const cancel of this.#waiting.keys()) cancel();
    this.#waiting.clear();
  }
}
