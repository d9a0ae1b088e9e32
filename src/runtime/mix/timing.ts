import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Gains } from "./gains.ts";

/** The fades that must begin at the right frame before a voice's end. All times are in seconds. */
export class Timing {
  /** How much has been played, counting the voices that this one followed. */
  played = 0;
  /** It completes when `played` gets here, fading out over `limitFade`. */
  limit = Infinity;
  limitFade = DEFAULT_RAMP_SECONDS;
  /** Fades out the last stretch of the sound. */
  endFade = 0;
  /** The overlap with a voice that follows. */
  crossfade = 0;
  #ending = false;
  #closing = false;

  /** How far ahead the end of the sound must be seen coming. */
  get foresight(): number {
    return Math.max(this.endFade, this.crossfade);
  }

  /** After a seek, the end is no longer near. */
  rewound(gains: Gains): void {
    this.#ending = false;
    gains.ending.jump(1);
  }

  /** Begins the crossfade if it is due, and gives its length. Otherwise 0. */
  crossfadeDue(feed: Feed, speed: number, gains: Gains): number {
    if (!feed.complete || feed.buffered > Math.round(this.crossfade * speed)) return 0;
    const seconds = feed.buffered / speed;
    this.crossfade = 0;
    this.#ending = true;
    gains.ending.to(0, seconds, "power_out");
    return seconds;
  }

  /** Begins any other fade that is due, and says how far it is to the next cue. 0 is the limit. */
  framesToCue(feed: Feed, speed: number, gains: Gains): number {
    let frames = Infinity;
    if (feed.complete) {
      // A sound that an error has cut off would end with a click.
      const fade = Math.round(
        Math.max(this.endFade, feed.error ? DEFAULT_RAMP_SECONDS : 0) * speed,
      );
      if (!this.#ending && feed.buffered <= fade) {
        this.#ending = true;
        gains.ending.to(0, feed.buffered / speed);
      }
      if (!this.#ending) frames = feed.buffered - fade;
      frames = Math.min(frames, feed.buffered - Math.round(this.crossfade * speed));
    }
    if (this.limit === Infinity) return frames;

    const left = Math.max(0, Math.round((this.limit - this.played) * speed));
    const fade = Math.round(this.limitFade * speed);
    if (!this.#closing && left <= fade) {
      this.#closing = true;
      // The fade may have begun in the voice before this one.
      gains.closing.jump(left / fade);
      gains.closing.to(0, left / speed);
    }
    return Math.min(frames, this.#closing ? left : left - fade);
  }
}
