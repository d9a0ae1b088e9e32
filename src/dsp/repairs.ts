/** Counts the samples that were not finite and had to be silenced, and warns of the first. */
export class Repairs {
  samples = 0;
  #warned = false;
  readonly #warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  note(samples: number, culprit: string): void {
    if (samples > 0 && !this.#warned) {
      this.#warned = true;
      this.#warn(
        `Samples from ${culprit} were not finite, and have been silenced. ` +
          "get_health counts all such samples as repaired_samples.",
      );
    }
    this.samples += samples;
  }

  /** For an output stage, which cannot tell where in the mix a sample came from. */
  readonly ofMix = (samples: number): void => this.note(samples, "the mix");
}
