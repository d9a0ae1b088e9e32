import { between, oneOf, wholeBetween } from "../api/schemas.ts";
import { OfflineBackend } from "../backends/offline_backend.ts";
import type { SonicEngine } from "./sonic_engine.ts";
import { validateValue } from "./validate.ts";

/** How a {@linkcode Tempo} keeps time. */
export interface TempoOptions {
  /** The tempo in beats a minute, from 1 to 1000. */
  bpm: number;
  /** The number of beats in a bar, from 1 to 1000. Bars are counted from beat 0. Default 4. */
  beats_per_bar?: number | undefined;
  /** The engine's time of beat 0. Default: as soon as a sound can start exactly. */
  start_ms?: number | undefined;
  /** How long the caller may be held up without missing a step. Default 100. */
  look_ahead_ms?: number | undefined;
}

/** One step of a pattern. */
export interface Step {
  /** The step's number, counted from beat 0. */
  step: number;
  /** The engine's time at which the step falls. */
  at_ms: number;
}

const BPM = between(1, 1000);
const BAR = wholeBetween(1, 1000);
const LINE = oneOf("beat", "bar");
const BEATS = between(0.001, 1e6);
const ANY = between(-1e13, 1e13);
const LOOK_AHEAD = between(0, 60_000, " of milliseconds");
/** The engine's clock and its lead can shift, so `steps` checks them at least this often. */
const MAX_WAIT_MS = 100;

/**
 * Turns beats into times on the engine's clock.
 *
 * ```ts no-run
 * import { SonicEngine, Tempo } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * const tick = await engine.load("tick.wav");
 * const tempo = new Tempo(engine, { bpm: 180 });
 * for await (const { at_ms } of tempo.steps(1, 4)) tick.play({ at_ms });
 * ```
 */
export class Tempo {
  /** The number of beats in a bar. */
  readonly beats_per_bar: number;
  readonly #engine: SonicEngine;
  readonly #lookAheadMs: number;
  #bpm: number;
  /** The time of the latest step that has been yielded. Offline, it is far past the clock. */
  #lastStepMs = -Infinity;
  /** The reference beat and its time, from which all other beats are counted. */
  #anchor: { beat: number; ms: number };
  /** The earlier tempos that may still be running, as a change applies only from the anchor on. */
  #earlier: { beat: number; ms: number; bpm: number; untilMs: number }[] = [];

  /** Makes a tempo and fixes the time of beat 0 at once, so load the sounds first. */
  constructor(engine: SonicEngine, options: TempoOptions) {
    const { bpm, beats_per_bar = 4, start_ms, look_ahead_ms = 100 } = Object(
      options,
    ) as TempoOptions;
    this.#engine = engine;
    this.#bpm = validateValue("Tempo", "bpm", BPM, bpm);
    this.beats_per_bar = validateValue("Tempo", "beats_per_bar", BAR, beats_per_bar);
    this.#lookAheadMs = validateValue("Tempo", "look_ahead_ms", LOOK_AHEAD, look_ahead_ms);
    this.#anchor = {
      beat: 0,
      ms: validateValue("Tempo", "start_ms", ANY, start_ms ?? this.#horizonMs),
    };
  }

  /** The tempo in beats a minute. A change applies after the last step that has been given. */
  get bpm(): number {
    return this.#bpm;
  }

  set bpm(bpm: number) {
    validateValue("Tempo", "bpm", BPM, bpm);
    const ms = Math.max(this.#anchor.ms, this.#horizonMs, this.#lastStepMs);
    this.#earlier = [...this.#earlier, { ...this.#anchor, bpm: this.#bpm, untilMs: ms }]
      .filter((tempo) => tempo.untilMs > Math.max(tempo.ms, this.#engine.now_ms()));
    this.#anchor = { beat: this.beat_at(ms), ms };
    this.#bpm = bpm;
  }

  /** Gives the engine's time of a beat. The beat may have a fraction. */
  time_of(beat: number): number {
    validateValue("time_of", "beat", ANY, beat);
    return this.#anchor.ms + (beat - this.#anchor.beat) * 60_000 / this.#bpm;
  }

  /** Gives the beat that falls at a time on the engine's clock. */
  beat_at(at_ms: number): number {
    validateValue("beat_at", "at_ms", ANY, at_ms);
    return this.#anchor.beat + (at_ms - this.#anchor.ms) * this.#bpm / 60_000;
  }

  /** Gives the engine's time of the first beat or bar line that can still be kept exactly. */
  next(line: "beat" | "bar"): number {
    const beats = validateValue("next", "line", LINE, line) === "bar" ? this.beats_per_bar : 1;
    const earliest = this.#engine.now_ms() + this.#engine.lead_ms();
    const current = { ...this.#anchor, bpm: this.#bpm, untilMs: Infinity };
    return [...this.#earlier, current].map(({ beat, ms, bpm, untilMs }) => {
      const from = beat + Math.max(0, earliest - ms) * bpm / 60_000;
      const at = ms + (beats * Math.ceil(from / beats - 1e-9) - beat) * 60_000 / bpm;
      // A rounding error must not put the line in the past, where it would mean "now".
      return at <= untilMs && untilMs >= earliest ? Math.max(at, earliest) : null;
    }).find((at) => at !== null)!;
  }

  /**
   * Gives a step every so many `beats`, a little before it is due, until step `count`. Steps whose
   * time has gone by are left out. Offline, where time passes only in `render`, it does not wait.
   */
  async *steps(beats: number, count: number = Infinity): AsyncGenerator<Step, void> {
    validateValue("steps", "beats", BEATS, beats);
    if (count !== Infinity) validateValue("steps", "count", between(0, 1e13), count);
    for (let step = 0;; step++) {
      step = Math.max(step, Math.ceil(this.beat_at(this.#engine.now_ms()) / beats - 1e-9));
      if (step >= count) return;
      const at_ms = this.time_of(step * beats);
      const early = this.#offline ? 0 : at_ms - this.#horizonMs;
      if (early <= 0) {
        this.#lastStepMs = Math.max(this.#lastStepMs, at_ms);
        yield { step, at_ms };
      } else {
        await new Promise((resolve) => setTimeout(resolve, Math.min(early, MAX_WAIT_MS)));
        step--;
      }
    }
  }

  get #offline(): boolean {
    return this.#engine.backend instanceof OfflineBackend;
  }

  /** The time up to which steps are yielded without waiting. */
  get #horizonMs(): number {
    return this.#engine.now_ms() + this.#engine.lead_ms() + (this.#offline ? 0 : this.#lookAheadMs);
  }
}
