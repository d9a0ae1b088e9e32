import { UNSET } from "../../../dsp/unset.ts";
import { BLOCK, type Part, RATE, type Scene } from "../scene.ts";

export interface SpaceSettings {
  /** The time that the echoes take to fall by 60 dB. */
  seconds: number;
  /** The level of the echoes in dB, relative to the dry sound. */
  level: number;
  /** Echoes die sooner above this frequency, in hertz. Default 5000. */
  dull?: number;
  /** The scale of the room, where 1 is a hall. Default 1. */
  size?: number;
}

/**
 * The lengths of the delay lines, in frames. They share no factor, so their echoes seldom coincide.
 */
const DELAYS = [1123, 1361, 1637, 1993, 2357, 2801, 3301, 3907];
const LINES = DELAYS.length;
/**
 * This is added to the input, so that a silent tail never decays into denormal numbers, which are
 * slow.
 */
const TRACE = 1e-20;

/**
 * A feedback delay network. Every delay is longer than a block, so it can work a line at a time.
 */
class Space implements Part {
  readonly #lines: Float32Array[];
  readonly #positions = new Int32Array(LINES);
  readonly #dulled = new Float64Array(LINES);
  readonly #losses: Float64Array;
  readonly #taps = new Float64Array(LINES * BLOCK);
  readonly #openness = UNSET;
  readonly #wet = UNSET;

  constructor({ seconds, level, dull = 5000, size = 1 }: SpaceSettings) {
    this.#lines = DELAYS.map((frames) =>
      new Float32Array(Math.max(BLOCK, Math.round(frames * size)))
    );
    this.#losses = Float64Array.from(
      this.#lines,
      ({ length }) => 0.001 ** (length / RATE / seconds),
    );
    this.#openness = 1 - Math.exp(-2 * Math.PI * dull / RATE);
    this.#wet = 10 ** (level / 20) * Math.sqrt(1 - this.#losses[3]! ** 2) / 2;
  }

  run(block: Float64Array): void {
    for (let n = 0; n < LINES; n++) this.#read(n);
    const taps = this.#taps, wet = this.#wet;
    for (let i = 0, at = 0; i < block.length; i += 2, at += LINES) {
      const a = taps[at]!, b = taps[at + 1]!, c = taps[at + 2]!, d = taps[at + 3]!;
      const e = taps[at + 4]!, f = taps[at + 5]!, g = taps[at + 6]!, h = taps[at + 7]!;
      // A Householder reflection, rotated by one line, mixes the lines and preserves their energy.
      const shared = (a + b + c + d + e + f + g + h) / 4;
      const left = block[i]! + TRACE, right = block[i + 1]!;
      taps[at] = b - shared + left;
      taps[at + 1] = c - shared + right;
      taps[at + 2] = d - shared - left;
      taps[at + 3] = e - shared - right;
      taps[at + 4] = f - shared + left;
      taps[at + 5] = g - shared - right;
      taps[at + 6] = h - shared - left;
      taps[at + 7] = a - shared + right;
      block[i]! += wet * (a - d + f + g);
      block[i + 1]! += wet * (b + c - e + h);
    }
    for (let n = 0; n < LINES; n++) this.#write(n);
  }

  #read(n: number): void {
    const line = this.#lines[n]!, taps = this.#taps;
    const keep = 1 - this.#openness, take = this.#openness * this.#losses[n]!;
    let dulled = this.#dulled[n]!;
    for (let at = n, position = this.#positions[n]!; at < taps.length; at += LINES) {
      taps[at] = dulled = keep * dulled + take * line[position]!;
      if (++position === line.length) position = 0;
    }
    this.#dulled[n] = dulled;
  }

  #write(n: number): void {
    const line = this.#lines[n]!, taps = this.#taps;
    let position = this.#positions[n]!;
    for (let at = n; at < taps.length; at += LINES) {
      line[position] = taps[at]!;
      if (++position === line.length) position = 0;
    }
    this.#positions[n] = position;
  }
}

/** Adds reverberation to all the parts added so far. */
export function space(scene: Scene, settings: SpaceSettings): void {
  scene.add(new Space(settings));
}
