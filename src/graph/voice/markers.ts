import type { Feed } from "../../sources/feed/feed.ts";

/** Named frames of a voice's sound. */
export class Markers {
  /** `onPassed` is told a marker's name, and the engine's time in seconds at which it sounds. */
  constructor(
    readonly frames: readonly (readonly [name: string, frame: number])[],
    readonly onPassed: (name: string, time: number) => void,
  ) {}

  /** Reports the markers among the last `count` frames taken from `feed`, by how long ago each was. */
  scan(feed: Feed, count: number, timeOf: (lag: number) => number, newest = 0): void {
    if (count <= newest) return;
    const from = feed.position(count), to = feed.position(newest);
    // A position that goes back is a loop wrapping round, and only the frame before the wrap is passed.
    const passed = ([, frame]: readonly [string, number]): boolean =>
      to < from ? frame === from : frame >= from && frame < to;
    if (count === newest + 1) {
      for (const [name] of this.frames.filter(passed)) this.onPassed(name, timeOf(count));
    } else if (to < from || this.frames.some(passed)) {
      const middle = (count + newest) >> 1;
      this.scan(feed, count, timeOf, middle);
      this.scan(feed, middle, timeOf, newest);
    }
  }
}
