import { UNSET } from "../../../dsp/unset.ts";
import { type Control, gain, quantity, type Range, type Setting } from "../controls/control.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

export interface ScatterSettings {
  /** Events a second, on average. */
  rate: Setting;
  /** The level of all the events together, in dB. */
  level?: Setting;
  /** The range of the events' pitches, in hertz. Larger events tend to be lower. */
  pitch: Range;
  /** The standard deviation of the events' sizes, in dB. Default 6. */
  spread?: number;
  /** The chance that an event sets off another at once. */
  cluster?: number;
  /** How regular the timing is, from 0 (purely random) to 1 (evenly spaced). */
  evenness?: number;
  /** The range of the events' pans, from -1 to 1. */
  pan?: Range;
}

/** Turns the events of a `Scatter` into sound. */
export interface Voices {
  /** Starts the sound of one event, at a frame of the coming block. */
  start(event: ScatterEvent, frame: number): void;
  render(block: Float64Array): void;
}

export class ScatterEvent {
  hertz = UNSET;
  /** The left and right gains, for a sound whose energy is 1. */
  left = UNSET;
  right = UNSET;
  /** A random number from 0 to 1, with which a voice can vary its sound. */
  variety = UNSET;
}

const CLUSTER_FRAMES = 0.012 * RATE;
/** An event's size is capped at this many standard deviations, so that none can startle. */
const MAX_SIZE = 2.6;

/** Chooses the time, pan, pitch and size of each of many small random events. */
export class Scatter implements Part {
  readonly #rate: Control;
  readonly #level: Control;
  readonly #event = new ScatterEvent();
  readonly #dice = new Float64Array(8);
  /**
   * The lowest pitch, the ratio of the highest to it, the spread in nepers, and then `cluster`,
   * `evenness` and `pan`.
   */
  readonly #shape: Float64Array;
  /** The time until the next event, in units of the mean gap between events. */
  #wait = UNSET;
  readonly #scene: Scene;
  readonly #voices: Voices;

  constructor(scene: Scene, voices: Voices, settings: ScatterSettings) {
    this.#scene = scene;
    this.#voices = voices;
    const { pitch: [low, high], spread = 6, cluster = 0, evenness = 0, pan = [-1, 1] } = settings;
    this.#rate = quantity(scene, settings.rate);
    this.#level = gain(scene, settings.level);
    this.#shape = Float64Array.of(
      low,
      high / low,
      spread * Math.LN10 / 20,
      cluster,
      evenness,
      ...pan,
    );
    this.#wait = scene.random.next();
  }

  run(block: Float64Array): void {
    const dice = this.#dice, shape = this.#shape, event = this.#event;
    const spread = shape[2]!, cluster = shape[3]!, evenness = shape[4]!;
    const perFrame = this.#rate.value / RATE;
    const due = perFrame * BLOCK;
    while (this.#wait < due) {
      this.#scene.random.roll(dice);
      const size = Math.min(MAX_SIZE, 2 * (dice[0]! + dice[1]! + dice[2]! - 1.5));
      const height = Math.max(0, Math.min(1, dice[3]! - 0.1 * size));
      const amplitude = this.#level.value * Math.exp(spread * (size - 0.85 * spread)) *
        Math.sqrt(2 * (1 - cluster) / perFrame);
      const toRight = 0.5 + 0.46 * (shape[5]! + (shape[6]! - shape[5]!) * dice[4]!);
      event.hertz = shape[0]! * shape[1]! ** height;
      event.left = amplitude * Math.sqrt(1 - toRight);
      event.right = amplitude * Math.sqrt(toRight);
      event.variety = dice[5]!;
      this.#voices.start(event, this.#wait / perFrame | 0);
      const gap = -Math.log(dice[6]!);
      this.#wait += dice[7]! < cluster
        ? gap * CLUSTER_FRAMES * perFrame
        : evenness + (1 - evenness) * gap;
    }
    this.#wait -= due;
    this.#voices.render(block);
  }
}

const MAX_VOICES = 96;

/** The state of the voices that are sounding, `stride` numbers each, in one array. */
export class VoicePool {
  readonly numbers: Float64Array;
  /** The index after the last voice. */
  end = 0;

  constructor(readonly stride: number) {
    this.numbers = new Float64Array(stride * (MAX_VOICES + 1));
  }

  /**
   * Returns the index for a new voice. If the pool is full, this is a spare slot that is never
   * rendered.
   */
  add(): number {
    const at = this.end;
    if (at < this.stride * MAX_VOICES) this.end += this.stride;
    return at;
  }

  /** Removes a voice, by moving the last voice into its slot. */
  remove(at: number): void {
    this.end -= this.stride;
    for (let i = 0; i < this.stride; i++) this.numbers[at + i] = this.numbers[this.end + i]!;
  }
}
