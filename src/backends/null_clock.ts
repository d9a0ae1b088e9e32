import { SteppedClock, wallClock } from "../devices/clock.ts";

/** `setTimeout` fires at once when it is given more than this. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** A clock whose timers run in order and at their own times, however late it is moved on. */
export class NullClock extends SteppedClock {
  readonly #wall = wallClock();
  #cancelAlarm: (() => void) | null = null;

  /** Unless it is `stepped`, it follows the wall. */
  constructor(readonly stepped: boolean) {
    super();
  }

  /** The time that it is due to be moved to. */
  get present(): number {
    return this.stepped ? this.now() : Math.max(this.now(), this.#wall.now());
  }

  reach(ms: number): void {
    for (let due; (due = this.nextDue) < ms;) this.advanceTo(due);
    this.advanceTo(ms);
  }

  /** Calls back once the wall has brought it to its next timer. Null only cancels the last alarm. */
  setAlarm(callback: (() => void) | null): void {
    this.#cancelAlarm?.();
    this.#cancelAlarm = null;
    if (!callback || this.stepped) return;
    const { present } = this, due = Math.min(this.nextDue, present + MAX_TIMEOUT_MS - 1);
    this.#cancelAlarm = this.#wall.after(Math.max(0, Math.ceil(due - present)), () => {
      // A test that fakes `setTimeout` may leave the wall behind, so the alarm says what time it is.
      this.reach(due);
      callback();
    });
  }
}
