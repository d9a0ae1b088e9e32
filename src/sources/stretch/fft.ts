const transforms = new Map<number, Fft>();

/** A radix-4 FFT of complex numbers, stored as pairs. Its size is a power of two. */
export class Fft {
  /** Where each input must be put. A caller that fills the input anyway can reorder it for free. */
  readonly slots: Int32Array;
  readonly #twiddles: Float64Array;

  private constructor(readonly size: number) {
    this.slots = new Int32Array(size);
    this.#twiddles = new Float64Array(2 * size);
    for (let i = 0; i < size; i++) {
      this.slots[i] = this.slots[i >> 1]! >> 1 | (i & 1) * size;
      this.#twiddles[2 * i] = Math.cos(2 * Math.PI * i / size);
      this.#twiddles[2 * i + 1] = -Math.sin(2 * Math.PI * i / size);
    }
  }

  static of(size: number): Fft {
    if (!transforms.has(size)) transforms.set(size, new Fft(size));
    return transforms.get(size)!;
  }

  /** Transforms in place, from the order of `slots` to the natural order. */
  transform(data: Float64Array): void {
    const length = 2 * this.size, twiddles = this.#twiddles;
    const odd = Math.log2(this.size) % 2 === 1;
    for (let a = 0; odd && a < length; a += 4) {
      const re = data[a + 2]!, im = data[a + 3]!;
      data[a + 2] = data[a]! - re;
      data[a + 3] = data[a + 1]! - im;
      data[a]! += re;
      data[a + 1]! += im;
    }
    for (let quarter = odd ? 4 : 2; quarter < length; quarter *= 4) {
      const stride = length / quarter >> 1;
      for (let first = 0; first < length; first += 4 * quarter) {
        for (let a = first, t = 0; a < first + quarter; a += 2, t += stride) {
          const b = a + quarter, c = b + quarter, d = c + quarter;
          const ar = data[a]!, ai = data[a + 1]!;
          const br = data[b]! * twiddles[2 * t]! - data[b + 1]! * twiddles[2 * t + 1]!;
          const bi = data[b]! * twiddles[2 * t + 1]! + data[b + 1]! * twiddles[2 * t]!;
          const cr = data[c]! * twiddles[t]! - data[c + 1]! * twiddles[t + 1]!;
          const ci = data[c]! * twiddles[t + 1]! + data[c + 1]! * twiddles[t]!;
          const dr = data[d]! * twiddles[3 * t]! - data[d + 1]! * twiddles[3 * t + 1]!;
          const di = data[d]! * twiddles[3 * t + 1]! + data[d + 1]! * twiddles[3 * t]!;
          data[a] = ar + br + (cr + dr);
          data[a + 1] = ai + bi + (ci + di);
          data[b] = ar - br + (ci - di);
          data[b + 1] = ai - bi - (cr - dr);
          data[c] = ar + br - (cr + dr);
          data[c + 1] = ai + bi - (ci + di);
          data[d] = ar - br - (ci - di);
          data[d + 1] = ai - bi + (cr - dr);
        }
      }
    }
  }
}
