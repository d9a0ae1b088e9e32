import { UNSET } from "../../../dsp/unset.ts";
import { type Control, gain, quantity, type Range, type Setting } from "../controls/control.ts";
import { wander } from "../controls/wander.ts";
import { BLOCK_SECONDS, type Part, type Scene } from "../scene.ts";
import { Sines } from "./sines.ts";

/** A frequency as a multiple of the note's, and a level in dB. */
export type Overtone = readonly [ratio: number, level: number];

export interface ToneSettings {
  hertz: Setting;
  partials: readonly Overtone[];
  level?: Setting | undefined;
  /**
   * Gives each partial a twin to beat with, about this many hertz away and panned to the other
   * side.
   */
  beat?: number;
  /** Each partial's own drift in level: how many seconds a move takes, and by how many dB. */
  shimmer?: readonly [seconds: number, decibels: number];
  /** The note's pan, from -1 to 1. */
  pan?: number;
}

export interface StruckSettings extends ToneSettings {
  /** The seconds between blows, and in `first` the seconds before the first blow. */
  every: Range;
  first: Range;
  /** Seconds for the fundamental to fall by 60 dB. Higher partials die sooner. */
  ring: number;
  /** Seconds for a blow to reach its peak: short for a hammer, long for felt or a rubbed rim. */
  attack: number;
  /** A multiplier on the rate of blows. Default 1. */
  pace?: Setting;
}

/**
 * The first `count` harmonics, or with a `stride` of 2 the odd ones, falling by `slope` dB an
 * octave.
 */
export function harmonics(count: number, slope: number, stride = 1): Overtone[] {
  return Array.from(
    { length: count },
    (_, i) => [1 + i * stride, slope * Math.log2(1 + i * stride)],
  );
}

/** A note whose partials each have a strength, which other parts may move. */
class Note implements Part {
  readonly strengths: Control[];
  readonly #sines: Sines;
  readonly #hertz: Control;
  readonly #level: Control;
  /** For each sine: its ratio, its offset in hertz, and its left and right gains. */
  readonly #shape: Float64Array;
  readonly #twins: number;

  constructor(scene: Scene, { hertz, partials, level, beat, shimmer, pan = 0 }: ToneSettings) {
    const { random } = scene;
    const power = partials.reduce((sum, [, decibels]) => sum + 10 ** (decibels / 10), 0);
    this.#twins = beat ? 2 : 1;
    this.#hertz = quantity(scene, hertz);
    this.#level = gain(scene, level);
    this.strengths = partials.map(() =>
      gain(scene, shimmer ? [wander(scene, shimmer[0]), -shimmer[1], shimmer[1]] : 0)
    );
    this.#shape = Float64Array.from(partials.flatMap(([ratio, decibels], i) => {
      const sine = (offset: number, share: number, side: number): number[] => {
        const toRight = 0.5 + 0.25 * pan + 0.22 * side * (i % 2 ? 1 : -1);
        const size = 2 * Math.sqrt(share * 10 ** (decibels / 10) / power);
        return [ratio, offset, size * Math.sqrt(1 - toRight), size * Math.sqrt(toRight)];
      };
      if (!beat) return sine(0, 1, i === 0 ? 0 : random.next());
      // The twins have unequal levels, so that they never cancel completely.
      return [
        ...sine(0, 0.8, -0.5),
        ...sine(beat * Math.sqrt(ratio) * random.between(0.6, 1.4), 0.2, 1),
      ];
    }));
    this.#sines = new Sines(partials.length * this.#twins);
    random.roll(this.#sines.phases);
  }

  run(): void {
    const { hertz, gains } = this.#sines;
    const shape = this.#shape;
    for (let n = 0; n < shape.length / 4; n++) {
      const level = this.#level.value * this.strengths[n / this.#twins | 0]!.value;
      hertz[n] = this.#hertz.value * shape[4 * n]! + shape[4 * n + 1]!;
      gains[2 * n] = level * shape[4 * n + 2]!;
      gains[2 * n + 1] = level * shape[4 * n + 3]!;
    }
    this.#sines.run();
  }
}

/** Strikes a note now and then, and lets each of its partials die at its own pace. */
class Striker implements Part {
  readonly #energies: Float64Array;
  readonly #fades: Float64Array;
  readonly #dice: Float64Array;
  readonly #every: Float64Array;
  readonly #rise = UNSET;
  #wait = UNSET;
  readonly #scene: Scene;
  readonly #strengths: Control[];
  readonly #pace: Control;

  constructor(
    scene: Scene,
    strengths: Control[],
    { partials, every, first, ring, attack, pace = 1 }: StruckSettings,
  ) {
    this.#pace = quantity(scene, pace);
    this.#scene = scene;
    this.#strengths = strengths;
    this.#energies = new Float64Array(partials.length);
    this.#fades = Float64Array.from(
      partials,
      ([ratio]) => 0.001 ** (BLOCK_SECONDS * ratio ** 0.6 / ring),
    );
    this.#dice = new Float64Array(2 + partials.length);
    this.#every = Float64Array.from(every);
    this.#rise = Math.min(1, 2 * BLOCK_SECONDS / attack);
    this.#wait = scene.random.between(...first);
    for (const strength of strengths) strength.value = 0;
  }

  run(): void {
    const energies = this.#energies, dice = this.#dice, every = this.#every;
    if ((this.#wait -= BLOCK_SECONDS * this.#pace.value) <= 0) {
      this.#scene.random.roll(dice);
      this.#wait = every[0]! + (every[1]! - every[0]!) * dice[0]!;
      const force = 0.7 + 0.3 * dice[1]!;
      // A harder blow is brighter, and each partial varies at random, as no two blows land on the
      // same spot.
      for (let i = 0; i < energies.length; i++) {
        const added = force ** (1 + i / 3) * (0.8 + 0.4 * dice[2 + i]!);
        energies[i] = Math.sqrt(energies[i]! ** 2 + added * added);
      }
    }
    for (let i = 0; i < energies.length; i++) {
      const strength = this.#strengths[i]!;
      energies[i] = Math.max(1e-9, energies[i]! * this.#fades[i]!);
      strength.value += this.#rise * (energies[i]! - strength.value);
    }
  }
}

/** Adds a sustained note. */
export function tone(scene: Scene, settings: ToneSettings): void {
  scene.add(new Note(scene, settings));
}

/**
 * Adds a note that is struck now and then, such as a bell, a bowl or a glass. Its level is that at
 * the moment of a blow.
 */
export function struck(scene: Scene, settings: StruckSettings): void {
  const note = new Note(scene, settings);
  scene.add(new Striker(scene, note.strengths, settings));
  scene.add(note);
}
