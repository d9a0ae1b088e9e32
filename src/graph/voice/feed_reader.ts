import {
  interleavedSamples,
  MAX_FRAMES,
  type PlanarBuffer,
  WorkBuffer,
} from "../../dsp/planar_buffer.ts";
import { FASTEST_STEP, interpolatingFilter, type SincFilter } from "../../dsp/sinc_filter.ts";
import { Remix, speakersOf, STEREO } from "../../dsp/speakers.ts";
import { UNSET } from "../../dsp/unset.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import { SLIVER } from "../mix_input.ts";

const METERED_FRAMES = 4096;

const fetched = new WorkBuffer("a feed's own frames"), result = new WorkBuffer("a voice's frames");

/** Reads a feed at any speed, into planar buffers. */
export class FeedReader {
  /** What is read: the source, or a feed that stretches it. */
  feed: Feed;
  /** How far the reader is past the feed's next frame. It passes 1 only beyond the feed's end. */
  fraction = UNSET;
  /** How many frames the reader has moved the feed on by. */
  taken = 0;
  /** How many channels the reader gives. If that is one and the feed has more, it gives their mean. */
  channels = 1;
  /** The sounds that join on before and after. The filter reads across the joins, which hides them. */
  before: Feed | null = null;
  after: Feed | null = null;
  #toStereo: Remix | null = null;
  #step = UNSET;
  #filter: SincFilter = interpolatingFilter(1);

  constructor(readonly source: Feed) {
    this.feed = source;
    this.fraction = 0;
    this.#step = 1;
  }

  /** The frames of the feed for each frame that is read. */
  get step(): number {
    return this.#step;
  }

  set step(step: number) {
    this.#step = Math.min(step, FASTEST_STEP);
    this.#filter = interpolatingFilter(this.#step);
  }

  get filter(): SincFilter {
    return this.#filter;
  }

  /** Whether the reader gives the feed's own samples. */
  get copies(): boolean {
    return this.#step === 1 && this.fraction === 0;
  }

  /** The most frames that one `read` can give. */
  get maxFrames(): number {
    return (MAX_FRAMES - this.#filter.taps - 2) / Math.max(1, this.#step) | 0;
  }

  /** How many frames can be read now. */
  get available(): number {
    const { buffered, complete } = this.feed;
    if (this.copies) return buffered;
    const usable = buffered - this.fraction - (complete ? 0 : this.#filter.taps / 2);
    return Math.max(0, Math.ceil(usable / this.#step - SLIVER));
  }

  /** Gives the next frames: in `into`, or in a hot clip's copy if they lie there already. */
  read(frames: number, into: PlanarBuffer = result.sized(this.channels, frames)): PlanarBuffer {
    if (this.copies) {
      const sound = this.feed.inPlace?.(0, frames) ?? this.#copyIn(0, into);
      this.taken += frames;
      this.feed.advance(frames);
      return sound;
    }
    const { fraction } = this, step = this.#step, { taps } = this.#filter;
    const offset = 1 - (taps >> 1), length = (fraction + frames * step | 0) + taps + 1;
    const source = this.feed.inPlace?.(offset, length) ??
      this.#copyIn(offset, fetched.sized(this.channels, length));
    into.interpolate(source, fraction, step, this.#filter);
    this.skip(frames);
    return into;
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
    const feed = this.source, frames = Math.min(feed.buffered, METERED_FRAMES);
    const samples = interleavedSamples(frames * feed.channels);
    feed.peek(0, frames, samples, 0);
    return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  }

  /** Fills `into` from `offset` after the feed's next frame, with zeros where there is no sound. */
  #copyIn(offset: number, into: PlanarBuffer): PlanarBuffer {
    const { feed } = this, { channels, behind, buffered } = feed, { frames } = into;
    const samples = channels === 1 ? into.channel(0) : interleavedSamples(channels * frames);
    const early = offset < -behind ? -behind - offset : 0;
    const late = offset + frames > buffered ? offset + frames - buffered : 0;
    if (early > 0) {
      const known = Math.max(0, Math.min(early, this.before?.behind ?? 0));
      samples.fill(0, 0, channels * early);
      this.before?.peek(-known, known, samples, channels * (early - known));
    }
    feed.peek(offset + early, frames - early - late, samples, channels * early);
    if (late > 0) {
      const from = channels * (frames - late);
      samples.fill(0, from);
      if (feed.complete) this.after?.peek(0, Math.min(late, this.after.buffered), samples, from);
    }
    if (channels > 2 && this.channels === 1) {
      (this.#toStereo ??= new Remix(speakersOf(channels), STEREO)).apply(samples, samples, frames);
    }
    return channels === 1 ? into : into.deinterleave();
  }
}
