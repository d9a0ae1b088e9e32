import { DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Placement } from "../stage/placement.ts";
import { SourceLane } from "../stage/source_lane.ts";
import type { Gains } from "./gains.ts";
import type { Lane } from "./lane.ts";
import type { Mixer } from "./mixer.ts";

/** Where a voice left off, so that another can carry on from the very next frame. */
export interface Handover {
  mixer: Mixer;
  time: number;
  lane: Lane | null;
}

/** A voice's place on a lane, and the click-free ways on and off it. */
export class Track {
  lane: Lane | null = null;
  /** The tape frame that the next frame goes to. */
  cursor = 0;
  /** While off a lane: the time that it left, or is due to join. */
  #time = 0;

  constructor(
    readonly mixer: Mixer,
    readonly feed: Feed,
    readonly gains: Gains,
    readonly placement: Placement,
  ) {}

  /** The output time of the next frame. */
  get time(): number {
    return this.lane ? this.lane.timeOf(this.cursor) : this.#time;
  }

  set time(time: number) {
    this.#time = time;
  }

  /** Whether its lane is still the kind that its placement calls for. */
  get wiredRight(): boolean {
    return this.placement.wiring === (this.lane instanceof SourceLane ? this.lane.wiring : "");
  }

  /** Gets on a lane. It takes over `inherited` if that is what it would have been given anyway. */
  join(inherited: Lane | null = null): Lane {
    const { sampleRate } = this.feed;
    const time = Math.max(this.#time, this.mixer.time);
    const inherits = inherited instanceof SourceLane && inherited.voices === 0 &&
      inherited.sampleRate === sampleRate && this.placement.continues(inherited.placement);
    if (inherits) inherited.placement = this.placement;
    const lane = inherits ? inherited : this.mixer.laneFor(sampleRate, this.placement, time);
    this.cursor = Math.max(0, Math.round(lane.frameAt(time)));
    lane.voices++;
    return this.lane = lane;
  }

  paint(frames: number): void {
    this.gains.paint(this.feed, this.lane!, this.cursor, frames);
    this.cursor += frames;
  }

  leave(): Handover {
    const { lane, mixer } = this;
    this.#time = this.time;
    this.lane = null;
    if (lane) {
      lane.voices--;
      mixer.soundsUntil = Math.max(
        mixer.soundsUntil,
        Math.round(lane.timeOf(Math.max(this.cursor, lane.voices ? 0 : lane.end))),
      );
    }
    return { mixer, time: this.#time, lane };
  }

  /**
   * Writes the next few frames ahead, fading out, and sets what comes next to fade in. With
   * `overlap` the two share the same moment; without, the faded frames count as played.
   */
  fadeAcross(overlap: boolean): void {
    const { lane, feed, gains } = this;
    if (!lane) return;
    const frames = Math.min(feed.buffered, Math.ceil(DEFAULT_RAMP_SECONDS * lane.speed));
    gains.seam.to(0, frames / lane.speed);
    this.paint(frames);
    if (overlap) {
      feed.advance(-frames);
      this.cursor -= frames;
    }
    gains.seam.jump(0);
    gains.seam.to(1);
  }
}
