import { SteppedClock, wallClock } from "../devices/clock.ts";

/** `setTimeout` fires at once when it is given more than this. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** A clock whose timers run in order and at their own times, however late it is moved on. */
export class NullClock extends SteppedClock {
  readonly #wall = wallClock();
  #cancelAlarm: (() => void) | null = null;

  /** A clock that is not `stepped` follows the wall clock. */
  constructor(readonly stepped: boolean) {
    super();
  }

  /** The time that the clock should be moved to before it is next used. */
  get present(): number {
    return this.stepped ? this.now() : Math.max(this.now(), this.#wall.now());
  }

  reach(ms: number): void {
    for (let due; (due = this.nextDue) < ms;) this.advanceTo(due);
    this.advanceTo(ms);
  }

  /** Replaces the alarm, which calls back when the next timer is due. Null only cancels it. */
  setAlarm(callback: (() => void) | null): void {
    this.#cancelAlarm?.();
    this.#cancelAlarm = null;
    if (!callback || this.stepped) return;
    const { present } = this, due = Math.min(this.nextDue, present + MAX_TIMEOUT_MS - 1);
    this.#cancelAlarm = this.#wall.after(Math.max(0, Math.ceil(due - present)), () => {
      // A faked `setTimeout` may fire ahead of the wall clock, so the alarm moves the time itself.
      this.reach(due);
      callback();
    });
  }
}
