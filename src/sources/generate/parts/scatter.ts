import { UNSET } from "../../../dsp/unset.ts";
import { type Control, gain, quantity, type Range, type Setting } from "../controls/control.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

export interface ScatterSettings {
  /** Events a second, on average. */
  rate: Setting;
  /** Of all of them together. */
  level?: Setting;
  /** In hertz. Larger events tend to be lower. */
  pitch: Range;
  /** The standard deviation of their sizes, in dB. Default 6. */
  spread?: number;
  /** The chance that one sets off another at once. */
  cluster?: number;
  /** From 0, purely random, to 1, evenly spaced. */
  evenness?: number;
  /** Where they fall, from -1 to 1. */
  pan?: Range;
}

/** Takes the events of a scatter, and makes their sound. */
export interface Voices {
  /** Starts one at a frame of the coming block. */
  start(event: ScatterEvent, frame: number): void;
  render(block: Float64Array): void;
}

export class ScatterEvent {
  hertz = UNSET;
  /** The gain for each side that gives a sound of energy 1 its proper size. */
  left = UNSET;
  right = UNSET;
  /** A random number, for the voice's own variety. */
  variety = UNSET;
}

const CLUSTER_FRAMES = 0.012 * RATE;
/** No event is more than this many standard deviations large, so that none can startle. */
const MAX_SIZE = 2.6;

/** Decides when, where and how large each of many small events is. */
export class Scatter implements Part {
  readonly #rate: Control;
  readonly #level: Control;
  readonly #event = new ScatterEvent();
  readonly #dice = new Float64Array(8);
  /** The lowest pitch and its ratio to the highest, the spread in nepers, and the rest as given. */
  readonly #shape: Float64Array;
  /** In mean gaps between events. */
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

/** The numbers of the voices that are sounding, side by side. */
export class VoicePool {
  readonly numbers: Float64Array;
  /** The index after the last voice. */
  end = 0;

  constructor(readonly stride: number) {
    this.numbers = new Float64Array(stride * (MAX_VOICES + 1));
  }

  /** The index for a new voice. If all are in use, it is that of a spare which is never heard. */
  add(): number {
    const at = this.end;
    if (at < this.stride * MAX_VOICES) this.end += this.stride;
    return at;
  }

  /** Puts the last voice in the place of this one. */
  remove(at: number): void {
    this.end -= this.stride;
    for (let i = 0; i < this.stride; i++) this.numbers[at + i] = this.numbers[this.end + i]!;
  }
}
