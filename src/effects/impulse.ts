import {
  convolverFloats,
  PartitionedResponse,
  responseFloats,
} from "../dsp/partitioned_response.ts";
import { framesAt, type Recording, responseAt } from "../dsp/response_rate.ts";
import { speakersOf } from "../dsp/speakers.ts";

/** While an impulse is being transformed, the mixing gets a turn this often. */
const SLICE_MS = 0.5;
/** The mean of two channels is taken so many frames at a time. */
const STEP_FRAMES = 16_384;

/** An impulse response, and its transform for each output's rate. Every running copy shares it. */
export class Impulse {
  /** For each speaker, its channel of the response. A stereo one gets a third, the mean of its two. */
  readonly routes: number[];
  readonly #recording: Recording;
  readonly #responses = new Map<number, PartitionedResponse>();
  readonly #unfinished = new Map<number, Generator<void>>();

  constructor(recording: Recording, speakers: number) {
    this.#recording = recording;
    this.routes = [...speakersOf(speakers)].map((speaker, i) => {
      if (recording.channels !== 2) return recording.channels === 1 ? 0 : i;
      return "Ll<".includes(speaker) ? 0 : "Rr>".includes(speaker) ? 1 : 2;
    });
  }

  /** The memory that all its running copies share. */
  sharedBytes(rate: number): number {
    const floats = new Set(this.routes).size * responseFloats(framesAt(this.#recording, rate));
    return this.#recording.samples.byteLength + Float32Array.BYTES_PER_ELEMENT * floats;
  }

  /** The floats that a running copy takes for each speaker. */
  floatsPerSpeaker(rate: number): number {
    return convolverFloats(framesAt(this.#recording, rate));
  }

  isReady(rate: number): boolean {
    return this.#responses.has(rate);
  }

  /** Transforms it a little at a time, so that what is playing has no gap. */
  async prepare(rate: number): Promise<void> {
    while (!this.#advance(rate, SLICE_MS)) await new Promise((resolve) => setImmediate(resolve));
  }

  /** Gives its transform. If `prepare` has not finished that, the rest is done at once. */
  at(rate: number): PartitionedResponse {
    this.#advance(rate, Infinity);
    return this.#responses.get(rate)!;
  }

  /** Works on a transform for about `ms`, and says whether it is finished. */
  #advance(rate: number, ms: number): boolean {
    if (this.isReady(rate)) return true;
    const work = this.#unfinished.get(rate) ?? this.#transform(rate), end = performance.now() + ms;
    // Work that throws is thereby forgotten, and begins afresh the next time.
    this.#unfinished.delete(rate);
    while (!work.next().done) {
      if (performance.now() < end) continue;
      this.#unfinished.set(rate, work);
      return false;
    }
    return true;
  }

  *#transform(rate: number): Generator<void> {
    const channels = yield* responseAt(this.#recording, rate);
    if (this.routes.includes(channels.length)) channels.push(yield* meanOf(channels));
    this.#responses.set(rate, yield* PartitionedResponse.from(channels));
  }
}

function* meanOf([left, right]: Float32Array[]): Generator<void, Float32Array> {
  const mean = new Float32Array(left!.length);
  for (let i = 0; i < mean.length; i++) {
    mean[i] = (left![i]! + right![i]!) / 2;
    if (i % STEP_FRAMES === 0) yield;
  }
  return mean;
}
