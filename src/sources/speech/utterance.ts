import { joinSamples, type Pace, type PcmSource, type SoundDetails } from "../decode/pcm_source.ts";
import { SAMPLE_RATE } from "./model/samples.ts";
import { PAUSE_SECONDS, type Stretch } from "./text/sentences.ts";
import { nothingToSay } from "./text/splitter.ts";

/** The model works at most this far ahead of what has been read. */
const AHEAD_SECONDS = 30;

export interface UtteranceSetup {
  pieces: AsyncIterable<Stretch>;
  speed: number;
  /**
   * Synthesises one piece. `secondsInHand` returns how much sound has been made and not yet read.
   */
  speak(text: string, signal: AbortSignal, secondsInHand: () => number): Promise<Float32Array>;
  completed(frames: number): void;
  failed(error: unknown): void;
  closed(): void;
}

/** A text as a source of sound, which is made piece by piece while it is read. */
export class Utterance implements PcmSource {
  readonly sampleRate: number = SAMPLE_RATE;
  readonly channels = 1;
  readonly details: SoundDetails = {};
  readonly pace: Pace = "live";
  frames: number | null = null;
  readonly #abort = new AbortController();
  readonly #made: Float32Array[] = [];
  #framesInHand = 0;
  #failure: { error: unknown } | null = null;
  #change = Promise.withResolvers<void>();

  constructor(readonly setup: UtteranceSetup) {
    this.#make().catch((error) => {
      if (this.#abort.signal.aborted) return;
      this.#failure = { error };
      setup.failed(error);
    }).finally(() => this.#announce());
  }

  async read(into: Float32Array): Promise<number> {
    while (this.#made.length === 0) {
      if (this.#failure) throw this.#failure.error;
      if (this.frames !== null || this.#abort.signal.aborted) return 0;
      await this.#change.promise;
    }
    const part = this.#made[0]!.subarray(0, into.length);
    into.set(part);
    this.#made[0] = this.#made[0]!.subarray(part.length);
    if (this.#made[0].length === 0) this.#made.shift();
    this.#framesInHand -= part.length;
    this.#announce();
    return part.length;
  }

  close(): void {
    this.#abort.abort();
    this.setup.closed();
    this.#announce();
  }

  #announce(): void {
    this.#change.resolve();
    this.#change = Promise.withResolvers();
  }

  async #make(): Promise<void> {
    const { pieces, speed, speak, completed } = this.setup;
    const { signal } = this.#abort;
    const secondsInHand = (): number => this.#framesInHand / SAMPLE_RATE;
    let frames = 0;
    for await (const { text, ends } of pieces) {
      while (secondsInHand() > AHEAD_SECONDS && !signal.aborted) await this.#change.promise;
      signal.throwIfAborted();
      const pause = new Float32Array(Math.round(PAUSE_SECONDS[ends] / speed * SAMPLE_RATE));
      const samples = joinSamples([await speak(text, signal, secondsInHand), pause]);
      if (samples.length > 0) this.#made.push(samples);
      this.#framesInHand += samples.length;
      frames += samples.length;
      this.#announce();
    }
    signal.throwIfAborted();
    if (frames === 0) throw nothingToSay();
    completed(this.frames = frames);
  }
}
