import type { PlayOptions } from "../api/playback.ts";
import type { Clock } from "../devices/clock.ts";
import { type Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { type Loop, positionAfter } from "../sources/feed/playhead.ts";
import type { NullSound } from "./null_sound.ts";

/** A rate that ramps is summed in this many steps. */
const RAMP_STEPS = 64;

/** Tracks a playback's position by the clock, in milliseconds. */
export class NullPlayhead {
  /** The playback's ramps, which are postponed while the playback is not running. */
  readonly group = new ParameterGroup(0);
  readonly rate: Parameter;
  running = false;
  played = 0;
  /** The position as if there were no loop and no end. */
  travelled: number;
  readonly #loop: Loop | null;
  #updatedAt: number;

  constructor(readonly clock: Clock, readonly sound: NullSound, options: PlayOptions) {
    this.rate = this.group.magnitude(options.rate ?? 1);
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
    for (let time = from; time < now;) {
      const until = Math.min(now, this.rate.nextBreakpoint(time)),
        step = (until - time) / RAMP_STEPS;
      for (let i = 0.5; i < RAMP_STEPS; i++) {
        this.travelled += 1000 * step * this.rate.at(time + i * step);
      }
      time = until;
    }
  }
}
