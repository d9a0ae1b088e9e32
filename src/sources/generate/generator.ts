import { UNSET } from "../../dsp/unset.ts";
import { HOME } from "./recipes/home.ts";
import { TRAVEL } from "./recipes/travel.ts";
import { ANIMALS } from "./recipes/animals.ts";
import type { GeneratorSource } from "../../api/sources.ts";
import { Random } from "../../dsp/random.ts";
import { quantity } from "./controls/control.ts";
import { FINISHED_BLOCK, loops } from "./loops.ts";
import { Filter } from "./parts/filter.ts";
import { Sines } from "./parts/sines.ts";
import { DRONE } from "./recipes/drone.ts";
import { FIRE } from "./recipes/fire.ts";
import { MECHANICAL } from "./recipes/mechanical.ts";
import { NIGHT } from "./recipes/night.ts";
import { NOISE } from "./recipes/noise.ts";
import { OCEAN } from "./recipes/ocean.ts";
import { RAIN } from "./recipes/rain.ts";
import type { Recipe } from "./recipes/recipe.ts";
import { TONE } from "./recipes/tone.ts";
import { WATER } from "./recipes/water.ts";
import { WIND } from "./recipes/wind.ts";
import { BLOCK, RATE, Scene } from "./scene.ts";
import { BINAURAL } from "./sounds.ts";

const RECIPES = {
  ...RAIN,
  ...WATER,
  ...OCEAN,
  ...WIND,
  ...FIRE,
  ...NIGHT,
  ...NOISE,
  ...DRONE,
  ...TONE,
  ...MECHANICAL,
  ...ANIMALS,
  ...TRAVEL,
  ...HOME,
};

const FADE_IN_FRAMES = 0.03 * RATE;
/** The corner of a high-pass filter that removes any DC offset, and nothing audible. */
const LOWEST_HERTZ = 6;
/** A rare peak above the knee is compressed, so that it stays under the ceiling. */
const KNEE = 0.5;
const CEILING = 0.89;

/** The recipe for binaural beats: one pure tone for each ear, `beat_hz` apart. */
function binaural({ carrier_hz = 200, beat_hz = 6 }: GeneratorSource): Recipe {
  return (scene) => {
    const sines = scene.add(new Sines(2));
    sines.hertz.set([carrier_hz - beat_hz / 2, carrier_hz + beat_hz / 2]);
    sines.gains.set([1, 0, 0, 1]);
    // This correction keeps the loudness the same for any carrier, because LUFS weights the bass
    // down and the treble up.
    const weight = 20 * Math.log10(1 + (38 / carrier_hz) ** 2) - 4 / (1 + (1500 / carrier_hz) ** 4);
    return -25.3 + weight;
  };
}

function hash(text: string): number {
  return [...text].reduce((sum, letter) => Math.imul(sum, 31) + letter.charCodeAt(0) | 0, 0);
}

/** Generates one endless built-in sound, as interleaved stereo. */
export class Generator {
  readonly #scene: Scene;
  readonly #block = new Float32Array(2 * BLOCK);
  readonly #gain = UNSET;
  #taken = 2 * BLOCK;
  #faded = 0;

  /**
   * The sound's name is mixed into the seed, so that different sounds with the same seed do not
   * move in step.
   */
  constructor(source: GeneratorSource, seed: number) {
    const scene = this.#scene = new Scene(new Random(seed, hash(source.sound)));
    const recipe = source.sound === BINAURAL ? binaural(source) : RECIPES[source.sound]!;
    this.#gain = 10 ** (recipe(scene) / 20);
    scene.add(new Filter("high", quantity(scene, LOWEST_HERTZ)));
  }

  /**
   * Writes the next `frames` to `into`. The samples are the same however they are divided between
   * calls.
   */
  fill(into: Float32Array, frames: number): void {
    const block = this.#block;
    for (let at = 0; at < 2 * frames;) {
      if (this.#taken === block.length) this.#renderBlock();
      const from = this.#taken, count = Math.min(2 * frames - at, block.length - from);
      if (count === block.length) into.set(block, at);
      else for (let i = 0; i < count; i++) into[at + i] = block[from + i]!;
      this.#taken += count;
      at += count;
    }
  }

  #renderBlock(): void {
    const block = this.#block;
    this.#scene.render();
    const loud = loops.finish(this.#gain, KNEE);
    block.set(FINISHED_BLOCK);
    this.#taken = 0;
    for (let i = 0; loud && i < block.length; i++) {
      const sample = block[i]!;
      const over = Math.abs(sample) - KNEE;
      block[i] = over <= 0
        ? sample
        : Math.sign(sample) * (KNEE + over / (1 + over / (CEILING - KNEE)));
    }
    if (this.#faded >= FADE_IN_FRAMES) return;
    for (let i = 0; i < block.length; i++) {
      block[i]! *= Math.sin(Math.min(1, (this.#faded + (i >> 1)) / FADE_IN_FRAMES) * Math.PI / 2) **
        2;
    }
    this.#faded += BLOCK;
  }
}
