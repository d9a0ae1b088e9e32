import { derive, type PcmSource } from "../decode/pcm_source.ts";

const FADE_SECONDS = 0.02;
const READ_FRAMES = 4096;

/**
 * Fades the sound of one connection to a broadcast in and out. If the source fails, the sound fades
 * and ends instead of throwing.
 */
export class SoftEdges {
  readonly source: PcmSource;
  /** The error that ended the source, if any. */
  failure: unknown = null;
  seconds = 0;
  readonly #fadeFrames: number;
  /**
   * Frames that have been read and not yet returned. The last ones are held back, so that they can
   * be faded out.
   */
  readonly #held: Float32Array;
  #length = 0;
  #fadedIn: number;
  #ended = false;

  /**
   * While `live` returns true, even a clean end of the source is a cut in the sound, and is faded.
   */
  constructor(
    private readonly inner: PcmSource,
    readonly live: () => boolean,
    fadesIn: boolean,
    readonly onSound: () => void,
  ) {
    this.#fadeFrames = Math.ceil(FADE_SECONDS * inner.sampleRate);
    this.#fadedIn = fadesIn ? 0 : this.#fadeFrames;
    this.#held = new Float32Array((this.#fadeFrames + READ_FRAMES) * inner.channels);
    this.source = derive(inner, { read: (into) => this.#read(into), seek: undefined });
  }

  async #read(into: Float32Array): Promise<number> {
    const { channels } = this.inner;
    while (!this.#ended && this.#length <= this.#fadeFrames) await this.#readMore();
    const frames = Math.min(
      this.#length - (this.#ended ? 0 : this.#fadeFrames),
      Math.floor(into.length / channels),
    );
    into.set(this.#held.subarray(0, frames * channels));
    this.#held.copyWithin(0, frames * channels, this.#length * channels);
    this.#length -= frames;
    return frames;
  }

  async #readMore(): Promise<void> {
    const { channels, sampleRate } = this.inner, from = this.#length;
    let frames = 0;
    try {
      frames = await this.inner.read(this.#held.subarray(from * channels));
    } catch (error) {
      this.failure = error;
    }
    this.#length += frames;
    this.#ended = frames === 0;
    if (frames > 0 && this.seconds === 0) this.onSound();
    this.seconds += frames / sampleRate;
    for (let frame = from; frame < this.#length && this.#fadedIn < this.#fadeFrames; frame++) {
      // A decoder that joins in mid-stream gives silence at first, so the fade-in waits for the
      // first sound.
      if (this.#fadedIn > 0 || this.#frame(frame).some(Boolean)) {
        this.#scale(frame, ++this.#fadedIn / this.#fadeFrames);
      }
    }
    if (!this.#ended || !(this.failure || this.live())) return;
    for (let frame = 0; frame < from; frame++) this.#scale(frame, 1 - (frame + 1) / from);
  }

  #frame(frame: number): Float32Array {
    const { channels } = this.inner;
    return this.#held.subarray(frame * channels, (frame + 1) * channels);
  }

  #scale(frame: number, progress: number): void {
    const samples = this.#frame(frame), gain = Math.sin(progress * Math.PI / 2) ** 2;
    samples.forEach((sample, i) => samples[i] = sample * gain);
  }
}
