import { UNSET } from "../../../dsp/unset.ts";
import { type Act, perform, type PickNumber } from "../controls/performance.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

/** One note of a call. */
export interface Syllable {
  seconds: number;
  /** The pitch at the syllable's start, middle and end. */
  hertz: readonly [number, number, number];
  level?: number;
  /** Vibrato: how many times a second the pitch wavers, and by what fraction. */
  warble?: readonly [rate: number, depth: number];
  /**
   * Tremolo: how many times a second the level wavers, and by what fraction. A depth of 1 breaks
   * the note into pulses.
   */
  rattle?: readonly [rate: number, depth: number];
}

export interface SingerSettings {
  level: number;
  pan: number;
  /** The amplitudes of the second and third harmonics, relative to the first. */
  overtones?: readonly [number, number];
  /** How much the pitch wavers at random, as a fraction of the pitch. */
  roughness?: number;
}

/**
 * Pitch and level are computed once in this many frames, and the level is interpolated in between.
 */
const STEP = 16;
const NONE = [0, 0] as const;

/** An animal's voice, which sings one syllable at a time. */
class Singer implements Part {
  readonly #scene: Scene;
  readonly #settings: Required<SingerSettings>;
  readonly #dice = new Float64Array(2 * BLOCK / STEP);
  /** The syllable's three pitches, its gain, and its warble and its rattle. */
  readonly #shape = new Float64Array(8);
  #frames = 0;
  #frame = 0;
  #sine = UNSET;
  #cosine = UNSET;
  #size = UNSET;
  #drift = UNSET;
  #breath = UNSET;

  constructor(scene: Scene, settings: SingerSettings) {
    this.#scene = scene;
    this.#settings = { overtones: [0.04, 0.01], roughness: 0.01, ...settings };
  }

  /**
   * Starts a syllable at the frame that the calling performance has reached, and returns its length
   * in seconds. The previous syllable must be over.
   */
  sing({ seconds, hertz, level = 0, warble = NONE, rattle = NONE }: Syllable): number {
    this.#shape.set([...hertz, 10 ** ((this.#settings.level + level) / 20), ...warble, ...rattle]);
    this.#frames = Math.ceil(seconds * RATE / STEP) * STEP;
    this.#frame = -(this.#scene.frame & -STEP);
    this.#sine =
      this.#size =
      this.#drift =
      this.#breath =
        0;
    this.#cosine = 1;
    return seconds + 2 * BLOCK / RATE;
  }

  run(block: Float64Array): void {
    if (this.#frame >= this.#frames) return;
    this.#scene.random.roll(this.#dice);
    for (let at = 0; at < BLOCK; at += STEP, this.#frame += STEP) {
      if (this.#frame >= 0 && this.#frame < this.#frames) this.#step(block, at);
    }
  }

  #step(block: Float64Array, at: number): void {
    const shape = this.#shape, dice = this.#dice, { pan, overtones, roughness } = this.#settings;
    const x = (this.#frame + STEP) / this.#frames, angle = 2 * Math.PI * this.#frame / RATE;
    this.#drift += 0.05 * (20 * (dice[2 * at / STEP]! - 0.5) - this.#drift);
    this.#breath += 0.05 * (20 * (dice[2 * at / STEP + 1]! - 0.5) - this.#breath);
    const curve = shape[0]! * (1 - x) * (1 - 2 * x) + shape[1]! * 4 * x * (1 - x) +
      shape[2]! * x * (2 * x - 1);
    const hertz = curve * (1 + shape[5]! * Math.sin(angle * shape[4]!) + roughness * this.#drift);
    const coefficient = 2 * Math.sin(Math.PI * hertz / RATE), arch = 4 * x * (1 - x);
    const pulse = 0.5 - 0.5 * Math.cos(angle * shape[6]!);
    const goal = 2 * shape[3]! * arch * (2 - arch) * (1 - shape[7]! * (1 - pulse * pulse)) *
      (1 + 12 * roughness * this.#breath);
    const left = Math.sqrt(0.5 - 0.45 * pan), right = Math.sqrt(0.5 + 0.45 * pan);
    const slope = (goal - this.#size) / STEP, second = 2 * overtones[0], third = overtones[1];
    let sine = this.#sine, cosine = this.#cosine, size = this.#size;
    for (let i = 2 * at; i < 2 * (at + STEP); i += 2) {
      sine += coefficient * cosine;
      cosine -= coefficient * sine;
      const sample = (size += slope) * sine * (1 + second * cosine + third * (3 - 4 * sine * sine));
      block[i]! += left * sample;
      block[i + 1]! += right * sample;
    }
    this.#sine = sine;
    this.#cosine = cosine;
    this.#size = goal;
  }
}

/** Adds a singer, and the act that makes it sing. */
export function singer(
  scene: Scene,
  settings: SingerSettings & { first?: number },
  act: (voice: Singer, pick: PickNumber) => Act,
): void {
  const voice = new Singer(scene, settings);
  perform(scene, (pick) => act(voice, pick), settings.first);
  scene.add(voice);
}
