/** Repeatable random numbers: Chris Doty-Humphrey's SFC generator, with 128 bits of state. */
export class Random {
  readonly #state: Int32Array;

  /** Different whole numbers, up to 2^53, give unrelated sequences. */
  constructor(seed: number, stream = 0) {
    this.#state = Int32Array.of(seed, seed / 2 ** 32, stream, 1);
    for (let i = 0; i < 16; i++) this.integer();
  }

  integer(): number {
    const state = this.#state;
    const b = state[1]!, c = state[2]!;
    const result = state[0]! + b + state[3]!++ | 0;
    state[0] = b ^ b >>> 9;
    state[1] = c + (c << 3);
    state[2] = (c << 21 | c >>> 11) + result;
    return result;
  }

  /** Gives a number above 0 and below 1. */
  next(): number {
    return (this.integer() + 0.5) / 2 ** 32 + 0.5;
  }

  /** Fills `dice` as `next` would, for code that must not have fractions returned to it. */
  roll(dice: Float64Array): void {
    for (let i = 0; i < dice.length; i++) dice[i] = (this.integer() + 0.5) / 2 ** 32 + 0.5;
  }

  between(min: number, max: number): number {
    return min + (max - min) * this.next();
  }
}

export function anySeed(): number {
  return Math.floor(Math.random() * 2 ** 53);
}
