/** Judges the samples of one output. */
export class SampleCheck {
  /** The highest magnitude among the samples within full scale. */
  loudest = 0;
  /** How many samples were past full scale or not numbers. */
  wild = 0;
  #firstWild = 0;

  constructor(readonly name: string) {}

  inspect(samples: Float32Array): void {
    for (const sample of samples) {
      if (Math.abs(sample) <= 1) this.loudest = Math.max(this.loudest, Math.abs(sample));
      else if (this.wild++ === 0) this.#firstWild = sample;
    }
  }

  toString(): string {
    return this.wild
      ? `${this.wild} (the first was ${this.#firstWild})`
      : `0 (the highest was ${this.loudest.toFixed(2)})`;
  }
}
