import { deinterleave, heap, kernels, PLANE, SCRATCH, SCRATCH_FRAMES } from "../dsp/kernels.ts";
import { FASTEST_STEP, interpolatingFilter, type SincFilter } from "../dsp/sinc_filter.ts";
import { Remix, speakersOf, STEREO } from "../dsp/speakers.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { SLIVER } from "./input.ts";
import { UNSET } from "../dsp/unset.ts";

const METERED_FRAMES = 4096;

/** Reads a feed at any speed, into planar channels in the kernels' memory. */
export class FeedReader {
  readonly feed: Feed;
  /** How far past the feed's next frame it is. It passes 1 only beyond the feed's end. */
  fraction = UNSET;
  /** How far it has moved the feed on. */
  taken = 0;
  /** How many channels it gives. One, of a feed that has more, is the mean of its left and right. */
  channels = 1;
  /** The sounds that join on before and after. The filter reads across the joins, which hides them. */
  before: Feed | null = null;
  after: Feed | null = null;
  #toStereo: Remix | null = null;
  #step = UNSET;
  #filter: SincFilter = interpolatingFilter(1);

  constructor(feed: Feed) {
    this.feed = feed;
    this.fraction = 0;
    this.#step = 1;
  }

  /** Frames of the feed for each frame that is read. */
  get step(): number {
    return this.#step;
  }

  set step(step: number) {
    this.#step = Math.min(step, FASTEST_STEP);
    this.#filter = interpolatingFilter(this.#step);
  }

  /** Whether it gives the feed's own samples. */
  get copies(): boolean {
    return this.#step === 1 && this.fraction === 0;
  }

  /** The most frames that one `read` can give. */
  get mostFrames(): number {
    return (SCRATCH_FRAMES - this.#filter.taps - 2) / Math.max(1, this.#step) | 0;
  }

  /** How many frames can be read now. */
  get available(): number {
    const { buffered, complete } = this.feed;
    if (this.copies) return buffered;
    const usable = buffered - this.fraction - (complete ? 0 : this.#filter.taps / 2);
    return Math.max(0, Math.ceil(usable / this.#step - SLIVER));
  }

  /** Writes its channels from `to` on, `PLANE` apart, and gives `to`, or where they lie already. */
  read(frames: number, to: number): number {
    if (this.copies) {
      const place = this.#fetch(0, frames, to);
      this.taken += frames;
      this.feed.advance(frames);
      return place;
    }
    const { fraction } = this, step = this.#step, { rows, taps, phases } = this.#filter;
    const length = (fraction + frames * step | 0) + taps + 1;
    const from = this.#fetch(1 - (taps >> 1), length, SCRATCH.fetched);
    for (let offset = 0; offset < this.channels * PLANE; offset += PLANE) {
      kernels.interpolate(from + offset, to + offset, frames, fraction, step, rows, taps, phases);
    }
    this.skip(frames);
    return to;
  }

  /** Moves on by frames that may be a fraction. A negative count takes back frames just read. */
  skip(frames: number): void {
    const travelled = this.fraction + frames * this.#step;
    const whole = Math.min(Math.floor(travelled + 1e-9), this.feed.buffered);
    this.fraction = Math.max(0, travelled - whole);
    this.taken += whole;
    this.feed.advance(whole);
  }

  /** The peak of the frames that come next. Working it out on demand costs the graph nothing. */
  peakAhead(): number {
    const { feed } = this, frames = Math.min(feed.buffered, METERED_FRAMES);
    const samples = heap.subarray(
      SCRATCH.interleaved,
      SCRATCH.interleaved + frames * feed.channels,
    );
    feed.peek(0, frames, samples, 0);
    return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  }

  /** Gives the place of `frames` of the feed, from `offset` after its next. */
  #fetch(offset: number, frames: number, to: number): number {
    const place = this.feed.placeOf?.(offset, frames) ?? -1;
    if (place >= 0) return place;
    this.#copyIn(offset, frames, to);
    return to;
  }

  /** With zeros where it has none. */
  #copyIn(offset: number, frames: number, to: number): void {
    const { feed } = this, { channels, behind, buffered } = feed;
    const at = channels === 1 ? to : SCRATCH.interleaved;
    const early = offset < -behind ? -behind - offset : 0;
    const late = offset + frames > buffered ? offset + frames - buffered : 0;
    if (early > 0) {
      const known = Math.max(0, Math.min(early, this.before?.behind ?? 0));
      heap.fill(0, at, at + channels * early);
      this.before?.peek(-known, known, heap, at + channels * (early - known));
    }
    feed.peek(offset + early, frames - early - late, heap, at + channels * early);
    if (late > 0) {
      const from = at + channels * (frames - late);
      heap.fill(0, from, from + channels * late);
      if (feed.complete) this.after?.peek(0, Math.min(late, this.after.buffered), heap, from);
    }
    if (channels === 1) return;
    if (this.channels > 1) return deinterleave(channels, to, PLANE, frames);
    if (channels > 2) {
      const samples = heap.subarray(at, at + channels * frames);
      (this.#toStereo ??= new Remix(speakersOf(channels), STEREO)).apply(samples, samples, frames);
    }
    kernels.downmix(at, to, frames);
  }
}
