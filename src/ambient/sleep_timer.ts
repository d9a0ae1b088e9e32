import type { TimerState } from "./types.ts";

/** It fades over this share of its length, but for no longer than the next. */
const FADE_SHARE = 0.25;
const LONGEST_FADE_MS = 60_000;
/** Timers stand still while a machine sleeps, so the wall clock is looked at this often. */
const TICK_MS = 1000;
const FADING_TICK_MS = 250;
/** Sound takes up to this long to be heard, so the fade ends this early. */
const MARGIN_MS = 200;

export interface SleepListener {
  /** The mix should glide to this share of its volume, over that time. */
  dim(gain: number, ms: number): void;
  ended(): void;
}

/** Counts down by the wall clock, fading towards its end. */
export class SleepTimer {
  readonly #endsAt: number;
  readonly #silentAt: number;
  readonly #fadeMs: number;
  #timer: ReturnType<typeof setTimeout>;

  constructor(durationMs: number, readonly listener: SleepListener) {
    this.#endsAt = Date.now() + Math.round(durationMs);
    this.#fadeMs = Math.min(LONGEST_FADE_MS, FADE_SHARE * durationMs);
    this.#silentAt = this.#endsAt - Math.min(MARGIN_MS, this.#fadeMs);
    this.#timer = setTimeout(() => this.#tick());
  }

  get state(): TimerState {
    return {
      endsAt: new Date(this.#endsAt).toISOString(),
      remainingMs: Math.max(0, this.#endsAt - Date.now()),
    };
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }

  #tick(): void {
    const now = Date.now();
    if (now >= this.#endsAt) return this.listener.ended();
    const untilFade = this.#silentAt - this.#fadeMs - now;
    const untilSilence = this.#silentAt - now;
    const wait = untilFade > 0
      ? Math.min(TICK_MS, untilFade)
      : Math.min(FADING_TICK_MS, untilSilence > 0 ? untilSilence : this.#endsAt - now);
    this.#timer = setTimeout(() => this.#tick(), wait);
    // Squared, since a straight line would seem to hold on and then drop.
    if (untilFade <= 0) {
      this.listener.dim((Math.max(0, untilSilence - wait) / this.#fadeMs) ** 2, wait);
    }
  }
}
