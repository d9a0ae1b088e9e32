import type { FadeWindow } from "../members.ts";
import type { TimerState } from "../types.ts";

/** The fade takes this share of the timer's length, up to `MAX_FADE_MS`. */
const FADE_SHARE = 0.25;
const MAX_FADE_MS = 60_000;
/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 1000;
/** Sound takes up to this long to be heard, so the fade ends this early. */
const MARGIN_MS = 200;

interface SleepListener {
  /** Called when the mix should start fading to silence. */
  fade(fade: FadeWindow): void;
  /** Called when the time is up. `faded` is false if the machine slept through the fade. */
  ended(faded: boolean): void;
}

/** Counts down by the wall clock, fading towards its end. */
export class SleepTimer {
  readonly #endsAt: number;
  readonly fade: FadeWindow;
  #fading = false;
  #tickedAt = Date.now();
  #timer: ReturnType<typeof setTimeout>;

  /** `elapsedMs` of the timer's length have gone by already, as after a restart. */
  constructor(readonly durationMs: number, elapsedMs: number, readonly listener: SleepListener) {
    this.#endsAt = Date.now() + Math.round(durationMs - elapsedMs);
    const fadeMs = Math.min(MAX_FADE_MS, FADE_SHARE * durationMs);
    const until = this.#endsAt - Math.min(MARGIN_MS, fadeMs);
    this.fade = { from: until - fadeMs, until };
    this.#timer = setTimeout(() => this.#tick());
  }

  get state(): TimerState {
    return {
      endsAt: new Date(this.#endsAt).toISOString(),
      endTime: this.#endsAt,
      remainingMs: Math.max(0, this.#endsAt - Date.now()),
    };
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }

  #tick(): void {
    const now = Date.now(), slept = now - this.#tickedAt > 2 * TICK_MS;
    this.#tickedAt = now;
    if (now >= this.#endsAt) return this.listener.ended(this.#fading && !slept);
    const { from } = this.fade;
    if (now >= from && (slept || !this.#fading)) {
      this.#fading = true;
      this.listener.fade(this.fade);
    }
    const next = this.#fading ? this.#endsAt : from;
    this.#timer = setTimeout(() => this.#tick(), Math.min(TICK_MS, next - now));
  }
}
