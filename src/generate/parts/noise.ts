import type { Random } from "../../dsp/random.ts";
import { RATE } from "../scene.ts";

/** Its power falls by 0, 3 or 6 dB with each octave. */
export type Colour = "white" | "pink" | "brown";

/** Brown noise is flat below this. */
export const BROWN_CORNER = 8;
/** Low-passes two octaves apart, each half as strong as the last, add up to a pink slope. */
const PINK_CORNERS = [12, 48, 192, 768, 3072];
const PINK_POLES = Float64Array.from(
  PINK_CORNERS,
  (hertz) => Math.exp(-2 * Math.PI * hertz / RATE),
);
const PINK_GAINS = PINK_POLES.map((pole, i) =>
  0.62 * (1 - pole) * Math.sqrt(1000 / PINK_CORNERS[i]!)
);
/** Stands in for all the low-passes that would lie above those. */
const PINK_REST = 0.62 * 0.3;
const BROWN_POLE = Math.exp(-2 * Math.PI * BROWN_CORNER / RATE);
const BROWN_GAIN = 2 * Math.PI * 1000 / RATE;

/** Stereo noise whose channels are unrelated. At 1 kHz each colour is as strong as white of power 1. */
export class Noise {
  readonly #state = new Float64Array(2 * PINK_POLES.length);
  readonly #seed = new Float64Array(2);

  constructor(readonly random: Random, readonly colour: Colour) {}

  fill(block: Float64Array): void {
    // The quick generator would repeat within a day, so each block starts it somewhere new.
    this.random.roll(this.#seed);
    let left = this.#seed[0]! * 2 ** 32 | 0, right = this.#seed[1]! * 2 ** 32 | 0;
    const scale = Math.sqrt(3) / 2 ** 31;
    for (let i = 0, end = block.length; i < end; i += 2) {
      block[i] = scale * (left = Math.imul(left, 1664525) + 1013904223 | 0);
      block[i + 1] = scale * (right = Math.imul(right, 1664525) + 1013904223 | 0);
    }
    if (this.colour === "brown") this.#brown(block);
    if (this.colour !== "pink") return;
    this.#pink(block, 0);
    this.#pink(block, 1);
  }

  #brown(block: Float64Array): void {
    let left = this.#state[0]!, right = this.#state[1]!;
    for (let i = 0, end = block.length; i < end; i += 2) {
      block[i] = left = BROWN_POLE * left + BROWN_GAIN * block[i]!;
      block[i + 1] = right = BROWN_POLE * right + BROWN_GAIN * block[i + 1]!;
    }
    this.#state[0] = left;
    this.#state[1] = right;
  }

  #pink(block: Float64Array, side: number): void {
    const state = this.#state, at = side * PINK_POLES.length;
    const pa = PINK_POLES[0]!,
      pb = PINK_POLES[1]!,
      pc = PINK_POLES[2]!,
      pd = PINK_POLES[3]!,
      pe = PINK_POLES[4]!;
    const ga = PINK_GAINS[0]!,
      gb = PINK_GAINS[1]!,
      gc = PINK_GAINS[2]!,
      gd = PINK_GAINS[3]!,
      ge = PINK_GAINS[4]!;
    let a = state[at]!,
      b = state[at + 1]!,
      c = state[at + 2]!,
      d = state[at + 3]!,
      e = state[at + 4]!;
    for (let i = side, end = block.length; i < end; i += 2) {
      const white = block[i]!;
      a = pa * a + ga * white;
      b = pb * b + gb * white;
      c = pc * c + gc * white;
      d = pd * d + gd * white;
      e = pe * e + ge * white;
      block[i] = a + b + c + d + e + PINK_REST * white;
    }
    state[at] = a;
    state[at + 1] = b;
    state[at + 2] = c;
    state[at + 3] = d;
    state[at + 4] = e;
  }
}
