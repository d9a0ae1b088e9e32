import type { SonicEngineError } from "../../api/error.ts";
import { MAX_FRAMES } from "../../dsp/planar_buffer.ts";
import { WIDEST_REACH } from "../../dsp/sinc_filter.ts";
import type { Pace, SoundDetails } from "../decode/pcm_source.ts";
import type { Feed } from "../feed/feed.ts";
import { marginFor, Stretcher } from "./stretcher.ts";

/** This much sound is kept after it has been taken, for meters and crossfades to read again. */
const HISTORY_SECONDS = 0.8;
/** The places of this many hops are kept, which is more than a device ever has queued. */
const PLACES = 2048;

/**
 * Gives another feed's sound at another tempo and the same pitch. Its counts are of stretched frames,
 * but `frames`, `position` and `seek` are still the source's. Hops are made only as they are read.
 */
export class StretchFeed implements Feed {
  readonly sampleRate: number;
  readonly channels: number;
  readonly details: SoundDetails;
  readonly pace: Pace;
  readonly seekable: boolean;
  readonly #stretcher: Stretcher;
  readonly #history: number;
  /** The ring holds a whole number of hops, so that none is split by its end. */
  readonly #capacity: number;
  readonly #ring: Float32Array;
  /** The place in the source at which each hop began. */
  readonly #places = new Float64Array(PLACES);
  // These count frames from the last seek, or from when the source was wrapped.
  #oldest: number;
  #taken = 0;
  #made = 0;

  /** The source may be playing already, and then its sound carries on with no break. */
  constructor(readonly source: Feed) {
    this.sampleRate = source.sampleRate;
    this.channels = source.channels;
    this.details = source.details;
    this.pace = source.pace;
    this.seekable = source.seekable;
    const { hop } = this.#stretcher = new Stretcher(source);
    this.#history = WIDEST_REACH + Math.ceil(HISTORY_SECONDS * source.sampleRate);
    this.#capacity = hop * Math.ceil((this.#history + MAX_FRAMES) / hop + 2);
    this.#ring = new Float32Array(this.#capacity * source.channels);
    const behind = Math.min(source.behind, this.#history);
    source.peek(-behind, behind, this.#ring, (this.#capacity - behind) * source.channels);
    this.#oldest = -behind;
  }

  /** The source's frames for each frame that is taken. A change applies from the next hop. */
  get tempo(): number {
    return this.#stretcher.tempo;
  }

  set tempo(tempo: number) {
    this.#stretcher.tempo = tempo;
  }

  get frames(): number | null {
    return this.source.frames;
  }

  get behind(): number {
    return Math.min(this.#taken - this.#oldest, this.#history);
  }

  get buffered(): number {
    return this.#made - this.#taken + this.#stretcher.available;
  }

  get resting(): boolean {
    return this.source.resting === true;
  }

  get complete(): boolean {
    return this.source.complete;
  }

  get error(): SonicEngineError | null {
    return this.source.error;
  }

  peek(offset: number, frames: number, into: Float32Array, at: number): void {
    const { channels } = this, from = this.#taken + offset;
    this.#makeUpTo(from + frames, true);
    const slot = (from + this.#capacity) % this.#capacity;
    const first = Math.min(frames, this.#capacity - slot);
    into.set(this.#ring.subarray(slot * channels, (slot + first) * channels), at);
    if (first === frames) return;
    into.set(this.#ring.subarray(0, (frames - first) * channels), at + first * channels);
  }

  advance(frames: number): void {
    this.#makeUpTo(this.#taken += frames, false);
  }

  position(lag: number): number {
    const next = Math.floor(this.#stretcher.place);
    return this.source.position(next - Math.floor(this.#placeOf(this.#taken - lag)));
  }

  seek(frame: number): void {
    this.source.seek(frame);
    this.#stretcher.reset();
    this.#oldest = this.#taken = this.#made = 0;
  }

  reserve(frames: number): void {
    this.source.reserve(frames * this.tempo + marginFor(this.sampleRate, this.tempo));
  }

  changed(): Promise<void> {
    return this.source.changed();
  }

  close(): Promise<void> | null {
    return this.source.close();
  }

  #makeUpTo(frame: number, heard: boolean): void {
    const stretcher = this.#stretcher;
    while (this.#made < frame && stretcher.available > 0) {
      this.#places[this.#made / stretcher.hop % PLACES] = stretcher.place;
      const at = this.#made % this.#capacity * this.channels;
      this.#made += stretcher.make(this.#ring, at, heard);
    }
  }

  /** The place in the source that a frame stands for. */
  #placeOf(frame: number): number {
    const { hop, place } = this.#stretcher, made = this.#made;
    if (frame >= made) return place;
    frame = Math.max(frame, made - (PLACES - 1) * hop);
    if (frame < 0) return frame;
    const index = Math.floor(frame / hop), length = Math.min(hop, made - index * hop);
    const from = this.#places[index % PLACES]!;
    const to = (index + 1) * hop < made ? this.#places[(index + 1) % PLACES]! : place;
    return from + (to - from) * (frame % hop) / length;
  }
}
