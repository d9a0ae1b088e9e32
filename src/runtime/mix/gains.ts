import { addScaled } from "../../dsp/kernels.ts";
import { Ramp } from "../../dsp/ramp.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Lane } from "./lane.ts";

/** While anything is ramping, gains are worked out this often and joined by straight lines. */
const RAMP_STEP = 8;
const LEAST_WORTH_COPYING = 32;
const METERED_FRAMES = 4096;

/** Adds frames with gains that begin at `left` and `right` and change by a step each frame. */
function addRamped(
  feed: Feed,
  tape: Float32Array,
  at: number,
  frames: number,
  left: number,
  right: number,
  leftStep: number,
  rightStep: number,
): void {
  const { samples, channels } = feed;
  const toRight = channels - 1;
  for (let from = feed.index, end = at + 2 * frames; at < end; at += 2, from += channels) {
    // Rounded as `addScaled` rounds, so that the size of a block does not change the sound.
    tape[at]! += Math.fround(samples[from]! * Math.fround(left));
    tape[at + 1]! += Math.fround(samples[from + toRight]! * Math.fround(right));
    left += leftStep;
    right += rightStep;
  }
}

/** Everything that scales one voice. Each has its own ramp, so that none can undo another. */
export class Gains {
  readonly volume = new Ramp(1);
  readonly pan = new Ramp(0);
  /** Fades in, and out for a pause or a stop. */
  readonly envelope = new Ramp(1);
  /** Fades out the sound's own last stretch. */
  readonly ending = new Ramp(1);
  /** Fades out towards the time limit. */
  readonly closing = new Ramp(1);
  /** Hides a jump: a seek, a change of lane, or data running out. */
  readonly seam = new Ramp(1);
  readonly swell = new Ramp(1);
  readonly busVolume = new Ramp(1);
  readonly busPan = new Ramp(0);
  readonly ducking = new Ramp(1);
  readonly #all = [
    this.volume,
    this.pan,
    this.envelope,
    this.ending,
    this.closing,
    this.seam,
    this.swell,
    this.busVolume,
    this.busPan,
    this.ducking,
  ];
  #left = 1;
  #right = 1;

  /** Takes `frames` from the feed and adds them to the lane's tape, from frame `cursor` on. */
  paint(feed: Feed, lane: Lane, cursor: number, frames: number): void {
    let at = lane.tape.reach(cursor, frames);
    lane.end = Math.max(lane.end, cursor + frames);
    this.#evaluate(lane.positioned);
    while (frames > 0) {
      const { samples, index, channels, run } = feed;
      const tape = lane.tape.samples;
      const left = this.#left, right = this.#right;
      let count = Math.min(frames, run);
      if (this.#moving) {
        count = Math.min(count, RAMP_STEP);
        for (const ramp of this.#all) ramp.advance(count / lane.speed);
        this.#evaluate(lane.positioned);
        addRamped(
          feed,
          tape,
          at,
          count,
          left,
          right,
          (this.#left - left) / count,
          (this.#right - right) / count,
        );
      } else if (count < LEAST_WORTH_COPYING) {
        addRamped(feed, tape, at, count, left, right, 0, 0);
      } else {
        addScaled(
          samples.subarray(index, index + count * channels),
          tape.subarray(at, at + 2 * count),
          left,
          right,
        );
      }
      feed.advance(count);
      at += 2 * count;
      frames -= count;
    }
  }

  /** The peak of the frames that it is about to paint. Working it out on demand costs the mixer nothing. */
  peakAhead({ samples, index, run, channels }: Feed): number {
    let peak = 0;
    for (let i = index; i < index + channels * Math.min(run, METERED_FRAMES); i++) {
      peak = Math.max(peak, Math.abs(samples[i]!));
    }
    return peak * Math.max(this.#left, this.#right);
  }

  get #moving(): boolean {
    for (const ramp of this.#all) if (ramp.moving) return true;
    return false;
  }

  #evaluate(positioned: boolean): void {
    const gain = this.volume.value * this.envelope.value * this.ending.value * this.closing.value *
      this.seam.value * this.swell.value * this.busVolume.value * this.ducking.value;
    const pan = positioned ? 0 : this.pan.value;
    const busPan = positioned ? 0 : this.busPan.value;
    this.#left = gain * Math.min(1, 1 - pan) * Math.min(1, 1 - busPan);
    this.#right = gain * Math.min(1, 1 + pan) * Math.min(1, 1 + busPan);
  }
}
