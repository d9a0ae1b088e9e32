import type { Feed } from "../feed/feed.ts";

/** A copy of the part of a feed that one hop needs. Its frames are numbered from the last seek. */
export class SourceView {
  /** The frames, interleaved, with zeros where the feed has none. */
  samples: Float32Array = new Float32Array(0);
  readonly channels: number;
  #first = 0;

  constructor(readonly feed: Feed) {
    this.channels = feed.channels;
  }

  /** Copies the frames from `first` up to `end`, given that the feed's next frame is `next`. */
  load(first: number, end: number, next: number): void {
    const { feed, channels } = this, length = (end - first) * channels;
    if (this.samples.length < length) this.samples = new Float32Array(2 * length);
    this.#first = first;
    const from = Math.max(first - next, -feed.behind), to = Math.min(end - next, feed.buffered);
    if (to - from < end - first) this.samples.fill(0, 0, length);
    if (to > from) feed.peek(from, to - from, this.samples, this.indexOf(next + from));
  }

  indexOf(frame: number): number {
    return (frame - this.#first) * this.channels | 0;
  }
}
