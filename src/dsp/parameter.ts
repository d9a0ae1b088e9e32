import { failure } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import { DEFAULT_RAMP_SECONDS, INSTANT, MIN_RAMP_SECONDS, Ramp, type Tween } from "./ramp.ts";
import { UNSET } from "./unset.ts";

type Value = number | readonly number[];

/** One output may be this far behind another, so parameters that they share remember this much. */
export const OUTPUT_LAG_SECONDS = 1;

const NO_RAMPS: Ramp[] = [];
const SPARE_BATCH = 10;

/** Parameters that are read together. A reader that sees the same `changes` need not look again. */
export class ParameterGroup {
  changes = 0;
  /** How many of those changes were to a position. A game makes one in every frame. */
  moves = 0;
  /** Only the parameters that have ever had a ramp are members, since the rest have none to put off. */
  readonly #members: Parameter[] = [];

  /** Its readers may be up to `lagSeconds` behind the time of a change. Only a voice's group `pauses`. */
  constructor(readonly lagSeconds: number, readonly pauses = false) {}

  /** Makes a parameter that is never negative, such as a volume or a rate. */
  magnitude(value: number): Parameter {
    return new Parameter(this, value, false);
  }

  /** Makes a parameter that can be negative, such as a pan or a point. */
  signed(value: Value): Parameter {
    return new Parameter(this, value, true);
  }

  /** Makes a position, whose changes are counted in `moves` too. */
  position(value: readonly number[]): Parameter {
    return new Parameter(this, value, true, 1);
  }

  /** Holds the unscheduled ramps still between two times. */
  postpone(from: number, to: number): void {
    for (const parameter of this.#members) parameter.postpone(from, to);
  }

  /** Puts off by `seconds` every ramp that has not ended by `from`, the scheduled ones too. */
  shift(from: number, seconds: number): void {
    for (const parameter of this.#members) parameter.shift(from, seconds);
  }

  enrol(parameter: Parameter): void {
    if (this.pauses && !this.#members.includes(parameter)) this.#members.push(parameter);
  }
}

/**
 * A number, or several that move together, as a function of the engine's time in seconds. Each ramp
 * begins from wherever the one before it has got to.
 */
export class Parameter {
  /** The values after its last ramp. The array is reused, so a reader that keeps them must copy it. */
  targets: readonly number[];
  /** The first of those values. */
  target = UNSET;
  /** The time at which its last ramp ends. */
  end = -Infinity;
  readonly #group: ParameterGroup;
  readonly #signed: boolean;
  readonly #moves: number;
  /** The ramps in the order of their starts. Most parameters never change, and have none. */
  #ramps: Ramp[] = NO_RAMPS;
  /** Ramps that no reader can need, kept to be used again. */
  #spares: Ramp[] = NO_RAMPS;
  /** The ramp that the last search found, where the next search begins. */
  #index = 0;

  constructor(group: ParameterGroup, value: Value, signed: boolean, moves: 0 | 1 = 0) {
    this.#moves = moves;
    this.#group = group;
    this.#signed = signed;
    this.targets = typeof value === "number" ? [value] : value;
    this.target = this.targets[0]!;
  }

  /** The highest value that its first part has in any ramp that it remembers. */
  get highest(): number {
    let highest = this.target;
    for (const { from, to } of this.#ramps) highest = Math.max(highest, from[0]!, to[0]!);
    return highest;
  }

  /** Whether it is at its target for good. */
  settled(time: number): boolean {
    return time >= this.end - INSTANT;
  }

  at(time: number): number {
    if (this.settled(time)) return this.target;
    const ramp = this.#ramps[this.#indexAt(time)]!;
    return ramp.value(0, ramp.progress(time));
  }

  read(time: number, into: Float64Array): void {
    const { targets } = this;
    if (this.settled(time)) {
      for (let i = 0; i < targets.length; i++) into[i] = targets[i]!;
      return;
    }
    const ramp = this.#ramps[this.#indexAt(time)]!, progress = ramp.progress(time);
    for (let i = 0; i < targets.length; i++) into[i] = ramp.value(i, progress);
  }

  /** The ramp that is under way at `time`, if one is. */
  rampAt(time: number): Ramp | null {
    if (this.settled(time)) return null;
    const ramp = this.#ramps[this.#indexAt(time)]!;
    return time < ramp.end - INSTANT ? ramp : null;
  }

  /** The first time after `time` at which a ramp begins or ends. */
  nextBreakpoint(time: number): number {
    if (this.settled(time)) return Infinity;
    const ramps = this.#ramps, index = this.#indexAt(time), { end } = ramps[index]!;
    const next = index + 1 < ramps.length ? ramps[index + 1]!.start : Infinity;
    return time < end - INSTANT && end < next ? end : next;
  }

  /** Whether all its parts are `value` from `time` on. */
  restsAt(value: number, time: number): boolean {
    const { targets } = this;
    for (let i = 0; i < targets.length; i++) if (targets[i] !== value) return false;
    return this.settled(time);
  }

  /** Heads for `value`, from `tween.at` or else from `now`. Ramps scheduled for later stay. */
  rampTo(value: Value, now: number, tween?: Tween): void {
    const scheduled = tween?.at !== undefined && tween.at >= now - INSTANT;
    const seconds = Math.max(tween?.seconds ?? DEFAULT_RAMP_SECONDS, MIN_RAMP_SECONDS);
    const shape = tween?.shape === "decibel" && this.#signed ? "linear" : tween?.shape;
    const start = scheduled ? tween.at! : now;
    this.#insert(this.#spare(now).aim(value, start, seconds, shape, scheduled), now);
  }

  /** Changes at once, for when nothing is being heard. Ramps scheduled for later stay. */
  jump(value: Value, now: number): void {
    this.#insert(this.#spare(now).aim(value, now, 0), now);
    this.#ramps.splice(0, this.#indexAt(now));
    this.#ramps[this.#index = 0]!.start = -Infinity;
    this.#link(1);
  }

  /** Adds a ramp after the last, or from `now` if that has ended. It may be as short as it likes. */
  append(value: Value, now: number, seconds: number): void {
    this.#insert(this.#spare(now).aim(value, Math.max(now, this.end), seconds, "linear"), now);
  }

  /** Stays at the value that it has at `now`, and drops every ramp that has not begun by then. */
  hold(now: number): void {
    if (this.settled(now)) return;
    const values = new Float64Array(this.targets.length);
    this.read(now, values);
    this.#ramps.length = this.#indexAt(now) + 1;
    this.#insert(this.#spare(now).aim([...values], now, 0), now);
  }

  /** Takes a value for all time, past and future. It is the cheapest change, for what nobody hears. */
  reset(values: readonly number[]): void {
    this.#ramps = NO_RAMPS;
    this.targets = values;
    this.target = values[0]!;
    this.end = -Infinity;
    this.#group.changes++;
  }

  /** Puts off by `seconds` every ramp that has not ended by `from`. */
  shift(from: number, seconds: number): void {
    if (this.end <= from) return;
    const ramps = this.#ramps, index = this.#indexAt(from);
    const first = ramps[index]!.end > from ? index : index + 1;
    for (let i = first; i < ramps.length; i++) ramps[i]!.start += seconds;
    this.#link(index + 1);
  }

  /** Holds a ramp that has no time of its own still between two times. */
  postpone(from: number, to: number): void {
    const ramps = this.#ramps;
    if (this.end <= from) return;
    let index = this.#indexAt(from);
    if (ramps[index + 1]?.scheduled && ramps[index + 1]!.start <= to) return;
    for (; ramps[index]?.scheduled === false; index++) ramps[index]!.start += to - from;
    this.#link(Math.max(1, index));
  }

  #indexAt(time: number): number {
    const ramps = this.#ramps;
    let index = this.#index;
    while (index + 1 < ramps.length && ramps[index + 1]!.start <= time + INSTANT) index++;
    while (index > 0 && ramps[index]!.start > time + INSTANT) index--;
    return this.#index = index;
  }

  /**
   * Forgets the ramps that no reader can need, and gives a ramp to fill in. A game moves hundreds of
   * voices in each frame, and new ramps would live just long enough to be costly to collect.
   */
  #spare(now: number): Ramp {
    if (this.#ramps === NO_RAMPS) {
      this.#ramps = [new Ramp(this.targets)];
      this.#group.enrol(this);
    }
    const ramps = this.#ramps, longAgo = now - this.#group.lagSeconds;
    if (this.#spares.length === 0 && ramps.length > 1) {
      // Taking from the front of an array is slow, so a long one waits until it has a batch to give.
      const first = ramps.length > 2 * SPARE_BATCH ? SPARE_BATCH : 1;
      let stale = 0;
      for (let i = first; i < ramps.length && ramps[i]!.start <= longAgo; i++) stale = i;
      if (stale > 0) this.#spares = ramps.splice(0, stale);
    }
    return this.#spares.pop() ?? new Ramp(this.targets);
  }

  #insert(ramp: Ramp, now: number): void {
    const ramps = this.#ramps;
    this.#index = ramps.length - 1;
    if (ramp.scheduled && ramps.length - 1 - this.#indexAt(now) >= LIMITS.scheduled_changes) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.scheduled_changes} changes scheduled for one setting has been reached.`,
      );
    }
    const index = this.#indexAt(ramp.start) + 1;
    // Of two changes that were both meant for now, the later call wins.
    for (let later = ramps.length - 1; !ramp.scheduled && later >= index; later--) {
      if (!ramps[later]!.scheduled) ramps.splice(later, 1);
    }
    if (index === ramps.length) ramps.push(ramp);
    else ramps.splice(index, 0, ramp);
    this.#link(index);
  }

  /** Makes each ramp from `first` on begin where the one before it has got to. */
  #link(first: number): void {
    for (let index = first; index < this.#ramps.length; index++) {
      const before = this.#ramps[index - 1]!, { start, from } = this.#ramps[index]!;
      const progress = before.progress(start);
      for (let i = 0; i < from.length; i++) from[i] = before.value(i, progress);
    }
    const { to, end } = this.#ramps[this.#ramps.length - 1]!;
    this.targets = to;
    this.target = to[0]!;
    this.end = end;
    this.#group.changes++;
    this.#group.moves += this.#moves;
  }
}
