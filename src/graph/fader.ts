import { kernels } from "../dsp/kernels.ts";
import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { type Ramp, ROUNDED_BELOW_SECONDS } from "../dsp/ramp.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { Input } from "./input.ts";

/** A curve is drawn as straight lines: about this many, each between these numbers of frames long. */
const LINES_PER_RAMP = 256;
const SHORTEST_LINE = 8;
const LONGEST_LINE = 256;
/** A moving sound gets a line for each turn by this many radians, within these lengths. */
const SWEEP_PER_LINE = 0.03;
const MOVING_LINE = { least: 16, most: 1024 };
/** Whatever its parameters do, a gain takes this long to go from 0 to 1. */
const FASTEST_SECONDS = 0.0025;

/** A side's gain has a corner at the centre, which a quick sweep across would make a tick. */
function roundingOf(ramp: Ramp | null): number {
  if (!ramp) return 0;
  const { from, to, seconds } = ramp;
  const crosses = seconds < ROUNDED_BELOW_SECONDS && from[0]! * to[0]! < 0;
  return crosses ? Math.min(0.2, Math.abs(from[0]!), Math.abs(to[0]!)) : 0;
}

/** The left side's gain. Within `rounding` of the centre it is a curve. */
function balance(pan: number, rounding: number): number {
  return Math.abs(pan) < rounding
    ? 1 - (pan + rounding) ** 2 / (4 * rounding)
    : Math.min(1, 1 - pan);
}

/** Adds sound into an input, scaled by the product of some gains and panned. */
export class Fader {
  /** The gains of the next frame. */
  left = 0.5;
  right = 0.5;
  readonly #gains: readonly Parameter[];
  readonly #pans: readonly Parameter[];
  readonly #own: ParameterGroup;
  readonly #shared: ParameterGroup;
  #spatializer: Spatializer | null = null;
  #pansItself = true;
  #changes = -1;
  #started = false;

  // The plan: what moves until the next ramp begins or ends, and the product of what does not.
  #planEnd = -Infinity;
  readonly #moving: Parameter[] = [];
  #movingCount = 0;
  #panMoves = false;
  #lineFrames = Infinity;
  #stillGain = 0.5;
  #panLeft = 0.5;
  #panRight = 0.5;

  // The line that is being drawn.
  #lineEnd = -Infinity;
  #gain = 0.5;
  #leftGoal = 0.5;
  #rightGoal = 0.5;
  #leftSlope = 0.5;
  #rightSlope = 0.5;

  /** Its parameters belong to the groups `own` and `shared`. */
  constructor(
    gains: readonly Parameter[],
    pans: readonly Parameter[],
    own: ParameterGroup,
    shared: ParameterGroup,
  ) {
    this.#gains = gains;
    this.#pans = pans;
    this.#own = own;
    this.#shared = shared;
  }

  /** Lets a place take over from the pans. If OpenAL is to pan it, only its distance is applied. */
  place(spatializer: Spatializer | null, pansItself: boolean): void {
    this.#spatializer = spatializer;
    this.#pansItself = pansItself;
    this.restart();
  }

  /** The louder side's gain, but for what a place does to it. */
  get level(): number {
    return this.#spatializer ? this.#gain : Math.max(this.left, this.right);
  }

  /** Says that the next frame does not follow on from the last. */
  restart(): void {
    this.#started = false;
    this.#changes = -1;
  }

  /** Whether `left` and `right` hold as they are until the input's frame `end`. */
  holdsUntil(end: number): boolean {
    return end <= this.#lineEnd && this.#leftSlope === 0 && this.#rightSlope === 0 &&
      this.#own.changes + this.#shared.changes === this.#changes;
  }

  /** Adds the channels at `left` and `right` in the kernels' memory, from the input's `frame` on. */
  mix(left: number, right: number, input: Input, frame: number, frames: number): void {
    const changes = this.#own.changes + this.#shared.changes;
    if (changes !== this.#changes) {
      this.#changes = changes;
      this.#planEnd = this.#lineEnd = -Infinity;
    }
    const to = input.buffer.reach(frame, frames), { stride } = input.buffer;
    for (let done = 0; done < frames;) {
      if (frame + done >= this.#lineEnd) this.#beginLine(input, frame + done);
      const rest = this.#lineEnd - frame - done;
      const count = rest < frames - done ? rest | 0 : frames - done;
      kernels.mix(
        left + done,
        right + done,
        to + done,
        to + stride + done,
        count,
        this.left,
        this.#leftSlope,
        this.right,
        this.#rightSlope,
      );
      this.left = count === rest ? this.#leftGoal : this.left + count * this.#leftSlope;
      this.right = count === rest ? this.#rightGoal : this.right + count * this.#rightSlope;
      done += count;
    }
  }

  // Lines end on multiples of their length, so that the size of a block does not change the sound.
  #beginLine(input: Input, frame: number): void {
    if (frame >= this.#planEnd) this.#plan(input, frame);
    if (!this.#started) {
      this.#aimAt(input.timeOf(frame));
      this.left = this.#leftGoal;
      this.right = this.#rightGoal;
      this.#started = true;
    }
    const length = this.#lineFrames, still = length === Infinity && !this.#panMoves;
    let end = Math.min(this.#planEnd, (Math.floor(frame / length) + 1) * length);
    if (this.#spatializer && this.#panMoves) {
      const frames = SWEEP_PER_LINE * input.sampleRate /
        this.#spatializer.sweep(input.timeOf(frame));
      end = Math.min(
        end,
        frame + Math.max(MOVING_LINE.least, Math.min(MOVING_LINE.most, Math.floor(frames))),
      );
    }
    this.#aimAt(input.timeOf(still ? frame : end));
    const leftRise = this.#leftGoal - this.left, rightRise = this.#rightGoal - this.right;
    const least = Math.max(Math.abs(leftRise), Math.abs(rightRise)) * FASTEST_SECONDS *
      input.sampleRate;
    if (least > end - frame || (still && least > 0)) end = frame + Math.ceil(least);
    this.#lineEnd = end;
    this.#leftSlope = leftRise / (end - frame);
    this.#rightSlope = rightRise / (end - frame);
  }

  #plan(input: Input, frame: number): void {
    const time = input.timeOf(frame);
    const spatializer = this.#spatializer;
    let turn = Infinity, shortest = Infinity, gain = 1, moving = 0;
    for (const parameter of this.#gains) {
      if (parameter.settled(time)) {
        gain *= parameter.target;
        continue;
      }
      const ramp = parameter.rampAt(time);
      if (ramp) this.#moving[moving++] = parameter;
      else gain *= parameter.at(time);
      shortest = Math.min(shortest, ramp?.seconds ?? Infinity);
      turn = Math.min(turn, parameter.nextTurn(time));
    }
    if (spatializer) {
      this.#panMoves = spatializer.moves(time);
      turn = Math.min(turn, spatializer.nextTurn(time));
    } else {
      this.#panMoves = false;
      for (const parameter of this.#pans) {
        const ramp = parameter.rampAt(time);
        this.#panMoves ||= ramp !== null;
        shortest = Math.min(shortest, ramp?.seconds ?? Infinity);
        turn = Math.min(turn, parameter.nextTurn(time));
      }
    }
    const even = Math.floor(shortest * input.sampleRate / LINES_PER_RAMP);
    const length = shortest === Infinity
      ? Infinity
      : Math.max(SHORTEST_LINE, Math.min(LONGEST_LINE, even));
    if (!this.#panMoves) this.#panAt(time);
    this.#stillGain = gain;
    this.#movingCount = moving;
    this.#lineFrames = length;
    this.#planEnd = Math.max(frame + 1, input.frameFrom(turn));
  }

  #aimAt(time: number): void {
    let gain = this.#stillGain;
    for (let i = 0; i < this.#movingCount; i++) gain *= this.#moving[i]!.at(time);
    if (this.#panMoves) this.#panAt(time);
    this.#gain = gain;
    this.#leftGoal = gain * this.#panLeft;
    this.#rightGoal = gain * this.#panRight;
  }

  #panAt(time: number): void {
    const spatializer = this.#spatializer;
    let left = 1, right = 1;
    if (spatializer) {
      spatializer.locate(time);
      left = right = spatializer.gain;
      if (this.#pansItself) {
        spatializer.pan();
        left *= spatializer.left;
        right *= spatializer.right;
      }
    } else {
      for (const parameter of this.#pans) {
        const pan = parameter.at(time), rounding = roundingOf(parameter.rampAt(time));
        left *= balance(pan, rounding);
        right *= balance(-pan, rounding);
      }
    }
    this.#panLeft = left;
    this.#panRight = right;
  }
}
