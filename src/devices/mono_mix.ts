/** A side with less than this share of the other's energy, which is 20 dB down, holds no microphone. */
const EMPTY_SHARE = 0.01;
/** The energies are remembered for about this long, which outlasts the pauses between words. */
const MEMORY_SECONDS = 2;

/**
 * Makes mono of a stereo input. The mean of the two sides would halve a microphone that is plugged
 * into one of them, so a side that is empty is left out.
 */
export class MonoMix {
  readonly #energies: [left: number, right: number] = [0, 0];
  #leftShare: number | undefined;

  constructor(readonly sampleRate: number) {}

  process(stereo: Float32Array): Float32Array<ArrayBuffer> {
    const mono = new Float32Array(stereo.length / 2), energies = this.#energies;
    if (mono.length === 0) return mono;
    const kept = Math.exp(-mono.length / this.sampleRate / MEMORY_SECONDS);
    for (const side of [0, 1] as const) energies[side] *= kept;
    stereo.forEach((sample, i) => energies[i & 1]! += sample * sample);
    const [left, right] = energies;
    const to = right < EMPTY_SHARE * left ? 1 : left < EMPTY_SHARE * right ? 0 : 0.5;
    const from = this.#leftShare ?? to;
    if (left + right > 0) this.#leftShare = to;
    return mono.map((_, i) => {
      const share = from + (to - from) * (i + 1) / mono.length;
      return share * stereo[2 * i]! + (1 - share) * stereo[2 * i + 1]!;
    });
  }
}
