import { LIMITS } from "../api/limits.ts";
import type { Curve } from "../api/timing.ts";
import { UNSET } from "./unset.ts";

/** The shape of a ramp. The two power shapes are the halves of an equal-power crossfade. */
export type Shape = Curve | "power_in" | "power_out";

/** A `Timing` in seconds of the engine's clock. */
export interface Tween {
  readonly seconds?: number | undefined;
  readonly at?: number | undefined;
  readonly shape?: Shape | undefined;
}

/** A change takes this long by default, which is too short to hear as a fade and too long to click. */
export const DEFAULT_RAMP_SECONDS = 0.01;
export const MIN_RAMP_SECONDS = 0.005;
/** In a ramp this short, the corners of a straight line would be heard as ticks. */
export const ROUNDED_BELOW_SECONDS = 0.05;
/** Equal ratios never reach 0, so 0 is taken to lie 60 dB below the other end. */
const SILENCE = 1e-3;
/** A value that is this small a part of the other end, 300 dB below it, is the same as 0. */
const NEGLIGIBLE = 1e-15;
/** Times this close are the same, whatever rounding has done to them. */
export const INSTANT = 1e-8;

const TAIL_FADE_SECONDS = 5;
export const TAIL_FADE_START_SECONDS: number = LIMITS.tail_seconds - TAIL_FADE_SECONDS;

/** The gain of a tail that has had no input for so long. The curve sounds like a faster decay. */
export function tailGain(seconds: number): number {
  return Math.min(1, Math.max(0, LIMITS.tail_seconds - seconds) / TAIL_FADE_SECONDS) ** 2;
}

/** One change of a parameter. */
export class Ramp {
  start = UNSET;
  seconds = UNSET;
  shape: Shape = "linear";
  /** Whether the ramp was given a start time, which a pause does not put off. */
  scheduled = false;
  /** Where the parameter is at `start`. */
  readonly from: number[];
  readonly to: number[];

  /** Makes a ramp that has always been at `values`. */
  constructor(values: readonly number[]) {
    this.start = -Infinity;
    this.seconds = 0;
    this.from = values.map(() => UNSET);
    this.to = this.from.slice();
    for (let i = 0; i < values.length; i++) this.from[i] = this.to[i] = values[i]!;
  }

  /** Makes the ramp stand for another change. Its `from` is then for the parameter to set. */
  aim(
    to: number | readonly number[],
    start: number,
    seconds: number,
    shape: Shape = seconds < ROUNDED_BELOW_SECONDS ? "smooth" : "linear",
    scheduled = false,
  ): this {
    this.start = start;
    this.seconds = seconds;
    this.shape = shape;
    this.scheduled = scheduled;
    if (typeof to === "number") this.to[0] = to;
    else for (let i = 0; i < to.length; i++) this.to[i] = to[i]!;
    return this;
  }

  get end(): number {
    return this.start + this.seconds;
  }

  /** The distance that a linear ramp covers in a second. Any other shape gives Infinity. */
  get speed(): number {
    if (this.shape !== "linear") return Infinity;
    let squared = 0;
    for (let i = 0; i < this.to.length; i++) {
      const step = this.to[i]! - this.from[i]!;
      squared += step * step;
    }
    return Math.sqrt(squared) / this.seconds;
  }

  /** How far it has come at `time`, from 0 to 1. */
  progress(time: number): number {
    if (time >= this.end - INSTANT) return 1;
    const part = time <= this.start ? 0 : (time - this.start) / this.seconds;
    const { shape } = this;
    if (shape === "linear" || shape === "decibel") return part;
    if (shape === "smooth") return part * part * (3 - 2 * part);
    return shape === "power_in" ? Math.sin(part * Math.PI / 2) : 1 - Math.cos(part * Math.PI / 2);
  }

  value(index: number, progress: number): number {
    const from = this.from[index]!, to = this.to[index]!;
    if (progress === 1) return to;
    if (this.shape !== "decibel" || from === to) return from + (to - from) * progress;
    // A ratio of two ends that are too far apart would overflow, so the nearer to 0 counts as 0.
    const first = from > to * NEGLIGIBLE ? from : to * SILENCE;
    const last = to > from * NEGLIGIBLE ? to : from * SILENCE;
    if (!(first > 0 && last > 0)) return from + (to - from) * progress;
    // The stand-in for 0 is taken away again, so that the ends are exact.
    return first * (last / first) ** progress - (first - from) * (1 - progress) ** 32 -
      (last - to) * progress ** 32;
  }
}
