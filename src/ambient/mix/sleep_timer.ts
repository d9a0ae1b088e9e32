import type { TimerState } from "../types.ts";

/** The fade takes this share of the timer's length, up to `MAX_FADE_MS`. */
const FADE_SHARE = 0.25;
const MAX_FADE_MS = 60_000;
/** Timers stand still while a machine sleeps, so the wall clock is checked at this interval. */
const TICK_MS = 1000;
/** Sound takes up to this long to be heard, so the fade ends this early. */
const MARGIN_MS = 200;

/** An interval of wall-clock time, in milliseconds since 1970. */
export interface FadeWindow {
  from: number;
  until: number;
}

interface SleepListener {
  /** Called when the mix should start fading to silence. */
  fade(fade: FadeWindow): void;
  /** Called when the time is up. `faded` is false if the machine slept through the fade. */
  ended(faded: boolean): void;
}

/** Counts down by the wall clock, fading towards its end. */
export class SleepTimer {
  readonly #endsAt: number;
  readonly #silentAt: number;
  readonly #fadeMs: number;
  #fading = false;
  #tickedAt = Date.now();
  #timer: ReturnType<typeof setTimeout>;

  constructor(durationMs: number, readonly listener: SleepListener) {
    this.#endsAt = Date.now() + Math.round(durationMs);
    this.#fadeMs = Math.min(MAX_FADE_MS, FADE_SHARE * durationMs);
    this.#silentAt = this.#endsAt - Math.min(MARGIN_MS, this.#fadeMs);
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
    const from = this.#silentAt - this.#fadeMs;
    if (now >= from && (slept || !this.#fading)) {
      this.#fading = true;
      this.listener.fade({ from, until: this.#silentAt });
    }
    const next = this.#fading ? this.#endsAt : from;
    this.#timer = setTimeout(() => this.#tick(), Math.min(TICK_MS, next - now));
  }
}
