import type { BackendEvent } from "../api/backend.ts";
import { conditionOf, type Health } from "../api/health.ts";

const STUCK =
  "The audio thread is not answering. A frozen sound server, or a decoder or an effect " +
  "that does not return, can hold it up.";
const BEAT_MS = 700;
/** The audio thread counts as stuck when it has not answered this many beats after it was asked. */
const MISSED_BEATS = 3;

/**
 * Polls the audio thread for its health, and reports it as stuck when it is blocked and so cannot
 * report for itself.
 */
export class Heartbeat {
  #timer: ReturnType<typeof setInterval> | undefined;
  #health: Health | null = null;
  #missed: number | null = null;
  readonly #waiting = new Set<(health: Health) => void>();

  constructor(readonly ask: () => Promise<Health>, readonly emit: (event: BackendEvent) => void) {}

  set watching(watching: boolean) {
    if (watching === (this.#timer !== undefined)) return;
    clearInterval(this.#timer);
    this.#timer = watching ? setInterval(this.#beat, BEAT_MS) : undefined;
    if (this.#timer) Deno.unrefTimer(this.#timer);
  }

  /**
   * Resolves with the audio thread's answer, or with its last known health if it turns out to be
   * stuck.
   */
  orStuck(answer: Promise<Health>): Promise<Health> {
    return new Promise((resolve, reject) => {
      this.#waiting.add(resolve);
      answer.then(resolve, reject).finally(() => this.#waiting.delete(resolve));
      if (this.#stuck) resolve({ ...this.#health!, ...conditionOf([STUCK]) });
    });
  }

  /**
   * A thread that has never answered does not count as stuck, because it may only be slow to start.
   */
  get #stuck(): boolean {
    return this.#health !== null && (this.#missed ?? 0) >= MISSED_BEATS;
  }

  readonly #beat = (): void => {
    if (this.#missed === null) {
      this.#missed = 0;
      return void this.ask().then(this.#answered, () => {});
    }
    if (++this.#missed !== MISSED_BEATS || !this.#health) return;
    const condition = conditionOf([STUCK]);
    for (const resolve of this.#waiting) resolve({ ...this.#health, ...condition });
    this.emit({ event: "health_changed", data: condition });
    this.emit({ event: "warning", data: { playback_id: null, message: STUCK } });
  };

  readonly #answered = (health: Health): void => {
    if (this.#stuck) {
      this.emit({ event: "health_changed", data: conditionOf(health.problems) });
    }
    this.#health = health;
    this.#missed = null;
  };
}
