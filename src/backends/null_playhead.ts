import type { PlayOptions } from "../api/playback.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { type Loop, positionAfter } from "../sources/feed/playhead.ts";
import type { PausableClock } from "./null_pausable_clock.ts";
import type { NullSound } from "./null_sound.ts";

/** A rate that ramps is summed in this many steps. */
const RAMP_STEPS = 64;

/** Tracks a playback's position by the clock, in milliseconds. */
export class NullPlayhead {
  /** The playback's ramps, which are postponed while the playback is not running. */
  readonly group = new ParameterGroup(0, true);
  readonly rate: Parameter;
  readonly speed: Parameter;
  /** The rates of the buses that the playback feeds, which go by the engine's clock. */
  busRates: Parameter[] = [];
  running = false;
  played = 0;
  /** The position as if there were no loop and no end. */
  travelled: number;
  readonly #loop: Loop | null;
  #updatedAt: number;

  constructor(readonly clock: PausableClock, readonly sound: NullSound, options: PlayOptions) {
    this.rate = this.group.magnitude(options.rate ?? 1);
    this.speed = this.group.magnitude(options.speed ?? 1);
    this.travelled = options.start_ms ?? 0;
    this.#loop = sound.loopOf(options);
    this.#updatedAt = clock.now() / 1000;
  }

  get position(): number {
    const looped = positionAfter(this.travelled, 0, this.#loop);
    return Math.min(looped, this.sound.durationMs ?? Infinity);
  }

  /** Advances the playhead to the clock's time. Call it before reading or changing anything. */
  update(): void {
    const from = this.#updatedAt, now = this.#updatedAt = this.clock.now() / 1000;
    if (!this.running) return this.group.postpone(from, now);
    this.played += 1000 * (now - from);
    const factors = [
      ...[this.rate, this.speed].map((factor) => ({ factor, offset: 0 })),
      ...this.busRates.map((factor) => ({ factor, offset: this.clock.behind / 1000 })),
    ];
    for (let time = from; time < now;) {
      const breakpoints = factors.map(({ factor, offset }) =>
        factor.nextBreakpoint(time + offset) - offset
      );
      const until = Math.min(now, ...breakpoints), step = (until - time) / RAMP_STEPS;
      for (let i = 0.5; i < RAMP_STEPS; i++) {
        this.travelled += factors.reduce(
          (ms, { factor, offset }) => ms * factor.at(time + offset + i * step),
          1000 * step,
        );
      }
      time = until;
    }
  }
}
