import type { Parameter, ParameterGroup } from "../dsp/parameter.ts";
import { GainPair, type PlanarBuffer } from "../dsp/planar_buffer.ts";
import { type Ramp, ROUNDED_BELOW_SECONDS } from "../dsp/ramp.ts";
import type { Repairs } from "../dsp/repairs.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import { SpeakerRing } from "../spatial/speaker_ring.ts";
import type { SharedControls } from "./controls.ts";
import type { MixInput } from "./mix_input.ts";
import { UNSET } from "../dsp/unset.ts";

/** A curve is drawn as straight lines: about this many, each between these numbers of frames long. */
const LINES_PER_RAMP = 256;
const MIN_LINE = 8;
const MAX_LINE = 256;
/** A moving sound gets a line for each turn by this many radians, within these lengths. */
const SWEEP_PER_LINE = 0.03;
const MOVING_LINE = { min: 16, max: 1024 };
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

/** The gains of two neighbouring channels, and where the line that is being drawn takes them. */
class Pair extends GainPair {
  leftTarget = UNSET;
  rightTarget = UNSET;
  leftPan = UNSET;
  rightPan = UNSET;
}

const rings = new Map<string, SpeakerRing>();

/** Adds sound into an input, scaled by the product of some gains and panned. */
export class Fader {
  /** The front speakers' gains, which for mono and stereo are all that there are. */
  readonly front = new Pair();
  /** Whatever its parameters do, a gain takes this long to go from 0 to 1. */
  fastestSeconds = FASTEST_SECONDS;
  #pairs = [this.front];
  readonly #gains: readonly Parameter[];
  readonly #pans: readonly Parameter[];
  readonly #own: ParameterGroup;
  readonly #shared: ParameterGroup;
  readonly #speakers: string;
  readonly #repairs: Repairs;
  #spatializer: Spatializer | null = null;
  #pansItself = true;
  #changes = -1;
  /** The count of changes, but for moves, at which every gain was found to have settled. */
  #gainsSettledAt = -1;
  #started = false;

  // The next five fields are the plan: what moves until the next ramp begins or ends, and the product of what does not.
  #planEnd = -Infinity;
  readonly #moving: Parameter[] = [];
  #movingCount = 0;
  #panMoves = false;
  #lineFrames = Infinity;
  #stillGain = UNSET;

  #lineEnd = -Infinity;
  #gain = UNSET;
  /** Whether the line in hand is silent because its gain was not finite. */
  #broken = false;

  /** Its parameters belong to the group `own` or to the shared one. It begins with every speaker. */
  constructor(
    gains: readonly Parameter[],
    pans: readonly Parameter[],
    own: ParameterGroup,
    { group, speakers, repairs }: SharedControls,
  ) {
    this.#gains = gains;
    this.#pans = pans;
    this.#own = own;
    this.#shared = group;
    this.#speakers = speakers;
    this.#repairs = repairs;
    this.spread(speakers.length);
  }

  /** Sets the fader up for a sound of so many channels, which is panned and has no position. */
  spread(channels: number): this {
    this.#spatializer = null;
    return this.#setChannels(channels);
  }

  /** Sets the fader up for positioned mono. If OpenAL is to pan it, only its distance is applied. */
  position(spatializer: Spatializer, pansItself: boolean): this {
    this.#spatializer = spatializer;
    this.#pansItself = pansItself;
    return this.#setChannels(pansItself ? this.#speakers.length : 2);
  }

  /** The louder side's gain, leaving out what a position does to it. */
  get level(): number {
    return this.#spatializer ? this.#gain : Math.max(this.front.left, this.front.right);
  }

  /** Says that the next frame does not follow on from the last. */
  restart(): void {
    this.#started = false;
    this.#changes = this.#gainsSettledAt = -1;
  }

  /** Has the gains rise quickly from 0, instead of beginning where their parameters are. */
  riseFromSilence(): void {
    for (const pair of this.#pairs) pair.left = pair.right = 0;
    this.#started = true;
  }

  /** Whether the line in hand ends below `gain` on every speaker. */
  endsBelow(gain: number): boolean {
    return this.#gain * (this.#spatializer ? this.#spatializer.gain : 1) < gain;
  }

  /** The input's frame up to which `front` alone describes the gains, if it does so at all. */
  get lineEnd(): number {
    const current = this.#own.changes + this.#shared.changes === this.#changes;
    return current && this.#pairs.length === 1 && !this.#broken ? this.#lineEnd : -Infinity;
  }

  /** Adds a sound into an input, from the input's `frame` on. */
  mix(sound: PlanarBuffer, input: MixInput, frame: number): void {
    const changes = this.#own.changes + this.#shared.changes;
    if (changes !== this.#changes) {
      this.#changes = changes;
      this.#planEnd = this.#lineEnd = -Infinity;
    }
    const { frames } = sound, target = input.buffer.window(frame, frames), pairs = this.#pairs;
    for (let done = 0; done < frames;) {
      if (frame + done >= this.#lineEnd) this.#beginLine(input, frame + done);
      const rest = this.#lineEnd - frame - done;
      const count = rest < frames - done ? rest | 0 : frames - done;
      for (let i = 0; i < pairs.length; i++) {
        const pair = pairs[i]!, { left, right, leftSlope, rightSlope } = pair;
        target.addPair(sound, i, done, count, pair);
        pair.left = count === rest ? pair.leftTarget : left + count * leftSlope;
        pair.right = count === rest ? pair.rightTarget : right + count * rightSlope;
      }
      if (this.#broken) this.#repairs.note(2 * pairs.length * count, "a volume or a position");
      done += count;
    }
  }

  #setChannels(channels: number): this {
    const count = Math.ceil(channels / 2);
    if (count !== this.#pairs.length) {
      this.#pairs = Array.from({ length: count }, (_, i) => i ? new Pair() : this.front);
    }
    this.restart();
    return this;
  }

  // Lines end on multiples of their length, so that the size of a block does not change the sound.
  #beginLine(input: MixInput, frame: number): void {
    if (frame >= this.#planEnd) this.#plan(input, frame);
    if (!this.#started) {
      this.#aimAt(input.timeOf(frame));
      for (const pair of this.#pairs) pair.left = pair.leftTarget, pair.right = pair.rightTarget;
      this.#started = true;
    }
    const length = this.#lineFrames, still = length === Infinity && !this.#panMoves;
    let end = Math.min(this.#planEnd, (Math.floor(frame / length) + 1) * length);
    if (this.#spatializer && this.#panMoves) {
      const frames = SWEEP_PER_LINE * input.sampleRate /
        this.#spatializer.sweep(input.timeOf(frame));
      end = Math.min(
        end,
        frame + Math.max(MOVING_LINE.min, Math.min(MOVING_LINE.max, Math.floor(frames))),
      );
    }
    this.#aimAt(input.timeOf(still ? frame : end));
    let rise = 0;
    for (const { left, right, leftTarget, rightTarget } of this.#pairs) {
      rise = Math.max(rise, Math.abs(leftTarget - left), Math.abs(rightTarget - right));
    }
    const minFrames = rise * this.fastestSeconds * input.sampleRate;
    if (minFrames > end - frame || (still && minFrames > 0)) end = frame + Math.ceil(minFrames);
    this.#lineEnd = end;
    for (const pair of this.#pairs) {
      pair.leftSlope = (pair.leftTarget - pair.left) / (end - frame);
      pair.rightSlope = (pair.rightTarget - pair.right) / (end - frame);
    }
  }

  #plan(input: MixInput, frame: number): void {
    const time = input.timeOf(frame);
    const spatializer = this.#spatializer;
    let breakpoint = Infinity, shortest = Infinity, gain = 1, moving = 0;
    const changes = this.#own.changes - this.#own.moves + this.#shared.changes;
    if (changes === this.#gainsSettledAt) gain = this.#stillGain;
    else {
      for (const parameter of this.#gains) {
        if (parameter.settled(time)) {
          gain *= parameter.target;
          continue;
        }
        const ramp = parameter.rampAt(time);
        if (ramp) this.#moving[moving++] = parameter;
        else gain *= parameter.at(time);
        shortest = Math.min(shortest, ramp?.seconds ?? Infinity);
        breakpoint = Math.min(breakpoint, parameter.nextBreakpoint(time));
      }
    }
    this.#gainsSettledAt = breakpoint === Infinity ? changes : -1;
    if (spatializer) {
      this.#panMoves = spatializer.moves(time);
      breakpoint = Math.min(breakpoint, spatializer.nextBreakpoint(time));
    } else {
      this.#panMoves = false;
      for (const parameter of this.#pans) {
        const ramp = parameter.rampAt(time);
        this.#panMoves ||= ramp !== null;
        shortest = Math.min(shortest, ramp?.seconds ?? Infinity);
        breakpoint = Math.min(breakpoint, parameter.nextBreakpoint(time));
      }
    }
    const even = Math.floor(shortest * input.sampleRate / LINES_PER_RAMP);
    const length = shortest === Infinity ? Infinity : Math.max(MIN_LINE, Math.min(MAX_LINE, even));
    if (!this.#panMoves) this.#panAt(time);
    this.#stillGain = gain;
    this.#movingCount = moving;
    this.#lineFrames = length;
    this.#planEnd = Math.max(frame + 1, input.frameFrom(breakpoint));
  }

  #aimAt(time: number): void {
    let gain = this.#stillGain;
    for (let i = 0; i < this.#movingCount; i++) gain *= this.#moving[i]!.at(time);
    if (this.#panMoves) this.#panAt(time);
    let sum = 0;
    for (const pair of this.#pairs) {
      sum += (pair.leftTarget = gain * pair.leftPan) + (pair.rightTarget = gain * pair.rightPan);
    }
    // One NaN in a sum would silence every sound in it.
    this.#broken = !Number.isFinite(sum);
    if (this.#broken) {
      for (const pair of this.#pairs) gain = pair.leftTarget = pair.rightTarget = 0;
    }
    this.#gain = gain;
  }

  #panAt(time: number): void {
    const spatializer = this.#spatializer;
    if (spatializer) return this.#positionAt(spatializer, time);
    let left = 1, right = 1;
    for (const parameter of this.#pans) {
      const pan = parameter.at(time), rounding = roundingOf(parameter.rampAt(time));
      left *= balance(pan, rounding);
      right *= balance(-pan, rounding);
    }
    for (let i = 0; i < this.#pairs.length; i++) {
      // The centre and the low-frequency channel are on neither side.
      const sided = this.#speakers[2 * i] !== "C";
      this.#pairs[i]!.leftPan = sided ? left : 1;
      this.#pairs[i]!.rightPan = sided ? right : 1;
    }
  }

  #positionAt(spatializer: Spatializer, time: number): void {
    const { front } = this, speakers = this.#speakers;
    spatializer.locate(time);
    const { gain } = spatializer;
    if (!this.#pansItself) {
      front.leftPan = front.rightPan = gain;
    } else if (speakers.length === 2) {
      spatializer.pan();
      front.leftPan = gain * spatializer.left;
      front.rightPan = gain * spatializer.right;
    } else {
      if (!rings.has(speakers)) rings.set(speakers, new SpeakerRing(speakers));
      const ring = rings.get(speakers)!;
      ring.pan(spatializer.x, spatializer.z);
      this.#pairs.forEach((pair, i) => {
        pair.leftPan = gain * ring.gains[2 * i]!;
        pair.rightPan = gain * ring.gains[2 * i + 1]!;
      });
    }
  }
}
