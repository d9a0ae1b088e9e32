import { type SonicEngineError, toEngineError } from "../../api/error.ts";
import { WIDEST_REACH } from "../../dsp/sinc_filter.ts";
import { discard, type Pace, type PcmSource, type SoundDetails } from "../decode/pcm_source.ts";
import type { Feed } from "./feed.ts";
import type { Looper } from "./looper.ts";
import { positionAfter } from "./playhead.ts";
import type { Titles } from "./titles.ts";

/** How far ahead a source is read. */
const AHEAD_SECONDS: Record<Pace, number> = { local: 1, network: 4, live: 0.5 };
/**
 * The size of one read: large for local data, and smaller where waiting for a large read would be
 * heard.
 */
const READ_FRAMES: Record<Pace, number> = { local: 16_384, network: 4096, live: 4096 };
/**
 * The size of one read when another thread decodes. Fewer, larger reads wake the audio thread less
 * often.
 */
const BULK_FRAMES = 65_536;

/**
 * A source that has delivered nothing for this long is at the end of a burst, such as a spoken
 * sentence.
 */
export const RESTING_MS = 300;

/** How much sound is kept after it has been mixed, so that a meter can read what is being heard. */
const HISTORY_SECONDS = 0.8;

/** Reads a source ahead into a ring, in the background. */
export class StreamFeed implements Feed {
  readonly sampleRate: number;
  readonly channels: number;
  readonly details: SoundDetails;
  readonly pace: Pace;
  readonly seekable: boolean;
  readonly titles?: Titles;
  buffered = 0;
  complete = false;
  error: SonicEngineError | null = null;
  readonly #source: PcmSource;
  readonly #looper: Looper | null;
  readonly #name: string;
  readonly #scratch: Float32Array;
  /** How many frames stay in the ring after they have been taken. */
  readonly #history: number;
  #ring: Float32Array;
  #frames: number | null;
  #capacity: number;
  #wanted: number;
  /** The ring's slot that holds the next frame. */
  #slot = 0;
  #from: number;
  #played = 0;
  #seekPending: boolean;
  #storedAt = 0;
  #filling = false;
  #closed = false;
  #change: PromiseWithResolvers<void> | null = null;

  constructor(
    source: PcmSource,
    looper: Looper | null,
    start: number,
    name: string,
    seekable: boolean,
    titles?: Titles,
  ) {
    if (titles) {
      this.titles = titles;
      titles.buffered = () => this.buffered;
    }
    this.sampleRate = source.sampleRate;
    this.channels = source.channels;
    this.details = source.details;
    this.pace = source.pace;
    this.seekable = seekable;
    this.#history = WIDEST_REACH + Math.ceil(HISTORY_SECONDS * source.sampleRate);
    this.#source = source;
    this.#looper = looper;
    this.#name = name;
    this.#frames = source.frames;
    const readFrames = source.details.readOffThread ? BULK_FRAMES : READ_FRAMES[source.pace];
    this.#scratch = new Float32Array(readFrames * source.channels);
    this.#wanted = Math.ceil(
      (source.details.aheadSeconds ?? AHEAD_SECONDS[source.pace]) * source.sampleRate,
    );
    this.#capacity = this.#history + this.#wanted + readFrames;
    this.#ring = new Float32Array(this.#capacity * source.channels);
    this.#from = start;
    this.#seekPending = start > 0;
    this.#wake();
  }

  get frames(): number | null {
    const frames = this.#looper?.sourceEnd ?? this.#frames ?? this.#source.frames;
    // If playback has passed the declared length, that length was wrong and the real one is
    // unknown.
    return frames !== null && this.#played > 0 && this.position(0) > frames ? null : frames;
  }

  get resting(): boolean {
    return this.buffered > 0 && performance.now() - this.#storedAt > RESTING_MS;
  }

  get behind(): number {
    return Math.min(this.#played, this.#history);
  }

  peek(offset: number, frames: number, into: Float32Array, at: number): void {
    const { channels } = this;
    const slot = (this.#slot + offset + this.#capacity) % this.#capacity;
    const first = Math.min(frames, this.#capacity - slot);
    into.set(this.#ring.subarray(slot * channels, (slot + first) * channels), at);
    if (first === frames) return;
    into.set(this.#ring.subarray(0, (frames - first) * channels), at + first * channels);
  }

  advance(frames: number): void {
    this.#slot = (this.#slot + frames + this.#capacity) % this.#capacity;
    this.buffered -= frames;
    this.#played += frames;
    this.titles?.taken(frames);
    this.#wake();
  }

  position(lag: number): number {
    return positionAfter(this.#from, Math.max(0, this.#played - lag), this.#looper?.loop ?? null);
  }

  seek(frame: number): void {
    this.#from = frame;
    this.titles?.taken(this.buffered);
    this.#played = this.buffered = 0;
    this.complete = false;
    this.error = null;
    this.#seekPending = true;
    this.#wake();
  }

  reserve(frames: number): void {
    if (frames <= this.#wanted) return;
    // A tenth is added, so that a rising playback rate does not grow the ring on every block.
    this.#wanted = Math.ceil(frames * 1.1);
    this.#wake();
  }

  changed(): Promise<void> {
    return (this.#change ??= Promise.withResolvers()).promise;
  }

  async close(): Promise<void> {
    this.#closed = this.complete = true;
    this.#announce();
    await this.#source.close();
  }

  #announce(): void {
    this.#change?.resolve();
    this.#change = null;
  }

  get #hungry(): boolean {
    return !this.#closed && !this.complete && this.buffered < this.#wanted;
  }

  /**
   * The buffer for the next read. It is short while little is buffered, as at the start or after a
   * seek, so that sound arrives sooner.
   */
  get #room(): Float32Array {
    const short = READ_FRAMES[this.pace];
    return this.buffered < short ? this.#scratch.subarray(0, short * this.channels) : this.#scratch;
  }

  #wake(): void {
    if (this.#filling || !this.#hungry) return;
    this.#filling = true;
    // Filling is deferred, because the voice is in the middle of a block and may still give frames
    // back.
    queueMicrotask(() => void this.#fill());
  }

  async #fill(): Promise<void> {
    while (this.#hungry) {
      try {
        await this.#step();
      } catch (error) {
        if (!this.#seekPending && !this.#closed) {
          this.error = toEngineError(error, "invalid_source", `Could not read ${this.#name}`);
          this.complete = true;
        }
      }
      this.#announce();
    }
    this.#filling = false;
  }

  async #step(): Promise<void> {
    if (this.#seekPending) {
      this.#seekPending = false;
      if (this.#looper) this.#looper.seek(this.#from);
      else if (this.#source.seek) await this.#source.seek(this.#from);
      else await discard(this.#source, this.#from);
      return;
    }
    const frames = await (this.#looper ?? this.#source).read(this.#room);
    if (this.#seekPending || this.#closed) return;
    if (frames > 0) return this.#store(frames);
    this.complete = true;
    const read = this.#played + this.buffered;
    if (read > 0 || this.#from === 0) this.#frames = this.#from + read;
  }

  #store(frames: number): void {
    const { channels } = this;
    if (this.#history + this.buffered + frames > this.#capacity) this.#grow();
    const slot = (this.#slot + this.buffered) % this.#capacity;
    const first = Math.min(frames, this.#capacity - slot);
    this.#ring.set(this.#scratch.subarray(0, first * channels), slot * channels);
    this.#ring.set(this.#scratch.subarray(first * channels, frames * channels));
    this.buffered += frames;
    this.#storedAt = performance.now();
  }

  #grow(): void {
    const larger = new Float32Array(
      (this.#history + this.#wanted) * this.channels + this.#scratch.length,
    );
    this.peek(-this.#history, this.#history + this.buffered, larger, 0);
    this.#ring = larger;
    this.#capacity = larger.length / this.channels;
    this.#slot = this.#history;
  }
}
