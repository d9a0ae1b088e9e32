import { joinSamples, type Pace, type PcmSource, type SoundDetails } from "../decode/pcm_source.ts";
import { quietestNear, SAMPLE_RATE } from "./model/samples.ts";
import type { Pacer } from "./pacer.ts";
import { PAUSE_SECONDS, type SentenceStart, type Stretch } from "./text/sentences.ts";
import { nothingToSay } from "./text/splitter.ts";

/** The model works at most this far ahead of what has been read. */
const AHEAD_SECONDS = 30;

export interface UtteranceSetup {
  pieces: AsyncIterable<Stretch>;
  speed: number;
  /** Decides when the sound may be read. With none, each piece may be as soon as it is made. */
  pacer: Pacer | null;
  /** The lengths of the sentences that are known to come after the latest piece. */
  upcoming(): number[];
  speak(text: string, signal: AbortSignal): Promise<Float32Array>;
  /** Called for each sentence once its start has been made, with the frame at which it lies. */
  reached(sentence: SentenceStart, frame: number): void;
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

  /** How much sound is ready, and has not been read. */
  get unreadSeconds(): number {
    return this.#framesInHand / SAMPLE_RATE;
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

  #release(held: Float32Array[]): void {
    for (const samples of held.splice(0)) {
      this.#made.push(samples);
      this.#framesInHand += samples.length;
    }
    this.#announce();
  }

  async #make(): Promise<void> {
    const { pieces, speed, pacer, upcoming, speak, reached, completed } = this.setup;
    const { signal } = this.#abort, held: Float32Array[] = [];
    let frames = 0, hasSpoken = false;
    for await (const piece of pieces) {
      const { text, ends, starts, pauseSeconds = PAUSE_SECONDS[ends] / speed } = piece;
      while (this.unreadSeconds > AHEAD_SECONDS && !signal.aborted) await this.#change.promise;
      signal.throwIfAborted();
      const sound = text ? await speak(text, signal) : new Float32Array(0);
      for (const start of starts) {
        const guess = Math.round(sound.length * start.at / text.length);
        reached(start, frames + (guess && quietestNear(sound, guess)));
      }
      const samples = joinSamples([
        sound,
        new Float32Array(Math.round(pauseSeconds * SAMPLE_RATE)),
      ]);
      if (samples.length > 0) held.push(samples);
      frames += samples.length;
      hasSpoken ||= text !== "";
      if (pacer?.admits(piece, samples.length / SAMPLE_RATE, upcoming) ?? true) this.#release(held);
    }
    this.#release(held);
    signal.throwIfAborted();
    if (frames === 0 || !hasSpoken) throw nothingToSay();
    completed(this.frames = frames);
  }
}
