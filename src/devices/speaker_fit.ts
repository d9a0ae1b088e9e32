import { Limiter } from "../dsp/limiter.ts";
import { Remix } from "../dsp/speakers.ts";

/** Puts a graph's blocks on other speakers than it mixes for. Channels that add up are limited again. */
export class SpeakerFit {
  readonly #remix: Remix;
  readonly #limiter: Limiter;
  readonly #block: Float32Array<ArrayBuffer>;

  constructor(
    readonly from: string,
    readonly to: string,
    sampleRate: number,
    readonly frames: number,
  ) {
    this.#remix = new Remix(from, to);
    this.#limiter = new Limiter(sampleRate, to.length, frames);
    this.#block = new Float32Array(to.length * frames);
  }

  /** What it gives holds until the next call. */
  apply(block: Float32Array<ArrayBuffer>): Float32Array<ArrayBuffer> {
    if (this.from === this.to) return block;
    this.#remix.apply(block, this.#block, this.frames);
    this.#limiter.process(this.#block, this.frames);
    return this.#block;
  }
}
