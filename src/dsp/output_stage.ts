import { Limiter } from "./limiter.ts";
import { RateConverter } from "./rate_converter.ts";
import { Remix } from "./speakers.ts";

export interface StreamFormat {
  readonly speakers: string;
  readonly sampleRate: number;
}

/**
 * Takes a mix to the speakers and the rate of whatever plays it, and then limits it. The limiter
 * comes last because both conversions can raise a peak. Its frame 0 falls on the mix's frame 0.
 */
export class OutputStage {
  readonly limiter: Limiter;
  readonly from: StreamFormat;
  readonly #channels: number;
  readonly #remix: Remix | null;
  readonly #converter: RateConverter | null;
  readonly #lookAhead: number;
  #remixed = new Float32Array(0);
  /** Holds the samples that were last given out, and after them the limiter's look-ahead. */
  #samples = new Float32Array(0);
  #given = 0;
  #length = 0;

  /** It keeps back `lookAheadFrames` of the output, so that the limiter sees a peak coming. */
  constructor(
    from: StreamFormat,
    to: StreamFormat,
    lookAheadFrames: number,
    onRepair: (samples: number) => void,
  ) {
    const channels = this.#channels = to.speakers.length;
    this.from = from;
    this.#remix = from.speakers === to.speakers ? null : new Remix(from.speakers, to.speakers);
    this.#converter = from.sampleRate === to.sampleRate
      ? null
      : new RateConverter(to.sampleRate, channels);
    this.#lookAhead = channels * lookAheadFrames;
    this.limiter = new Limiter(to.sampleRate, channels, onRepair);
  }

  /** Takes interleaved frames, and gives all that are ready. They hold until the next call. */
  process(block: Float32Array): Float32Array<ArrayBuffer> {
    const remixed = this.#fitSpeakers(block);
    this.#append(this.#converter?.convert(remixed, this.from.sampleRate) ?? remixed);
    this.#given = Math.max(0, this.#length - this.#lookAhead);
    this.limiter.process(this.#samples.subarray(0, this.#length), this.#given / this.#channels);
    return this.#samples.subarray(0, this.#given);
  }

  dispose(): void {
    this.#converter?.reset();
  }

  #fitSpeakers(block: Float32Array): Float32Array {
    if (!this.#remix) return block;
    const frames = block.length / this.#remix.inputs, length = frames * this.#channels;
    if (this.#remixed.length !== length) this.#remixed = new Float32Array(length);
    this.#remix.apply(block, this.#remixed, frames);
    return this.#remixed;
  }

  #append(samples: Float32Array): void {
    const kept = this.#samples.subarray(this.#given, this.#length);
    this.#length = kept.length + samples.length;
    if (this.#samples.length < this.#length) this.#samples = new Float32Array(2 * this.#length);
    this.#samples.set(kept);
    this.#samples.set(samples, kept.length);
  }
}
