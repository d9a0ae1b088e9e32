import { type SonicEngineError, toEngineError } from "../../api/error.ts";
import type { EndReason } from "../../api/playback.ts";
import { type Curve, DEFAULT_RAMP_SECONDS } from "../../dsp/ramp.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { Placement } from "../stage/placement.ts";
import { Gains } from "./gains.ts";
import type { Lane } from "./lane.ts";
import type { Mixer } from "./mixer.ts";
import { Swell } from "./swell.ts";
import { Timing } from "./timing.ts";
import { type Handover, Track } from "./track.ts";

/** What a voice tells its playback, in mid-block. */
export interface VoiceOwner {
  /** It has begun or ceased to sound. */
  soundingChanged(sounding: boolean): void;
  /** It has run out of data. */
  starved(): void;
  /** Its crossfade into what follows has begun, and lasts `seconds`. */
  crossfading(handover: Handover, seconds: number): void;
  finished(reason: EndReason, handover: Handover, error: SonicEngineError | null): void;
  /** Null if those that follow it could start now with no gap. */
  followersData(until: number): Promise<void> | null;
}

/** How much a feed that ran dry must gather before it sounds again. */
const REFILL_SECONDS = { local: 0.25, network: 1 };

/** One playback on the audio side: when it sounds, and how it starts and stops. */
export class Voice {
  readonly gains = new Gains();
  readonly swell = new Swell(this.gains.swell);
  readonly timing = new Timing();
  /** Whether any of it has been mixed. Until then, nothing about it needs a ramp. */
  begun = false;
  paused = false;
  /** Set once it is fading out for good. */
  stopping: EndReason | null = null;
  finished = false;
  /** The time since which it has been short of data. */
  starvedAt: number | null = null;
  readonly #track: Track;
  #started = false;
  /** Seconds of its delay that a pause is holding back. */
  #heldDelay = 0;
  #mustRewire = false;
  /** Whether running out of data is to be expected, as just after a seek. */
  #seeking = false;
  #inherited: Lane | null = null;

  constructor(
    readonly mixer: Mixer,
    readonly feed: Feed,
    readonly placement: Placement,
    readonly owner: VoiceOwner,
  ) {
    this.#track = new Track(mixer, feed, this.gains, placement);
  }

  get sounding(): boolean {
    return this.#track.lane !== null;
  }

  get waitingFor(): "turn" | "delay" | "data" | null {
    if (this.sounding || this.paused || this.finished) return null;
    if (!this.#started) return "turn";
    return this.starvedAt !== null
      ? "data"
      : this.#track.time > this.mixer.time + 1
      ? "delay"
      : null;
  }

  /** Whether it is about to get an OpenAL source whose settings are ramping. */
  get startsMoving(): boolean {
    return (this.#mustRewire || !this.sounding) && !this.placement.plain && this.placement.moving;
  }

  /** The position in its source when the output is at `time`. */
  positionAt(time: number): number {
    const speed = this.#track.lane?.speed ?? this.feed.sampleRate * this.placement.rate.value;
    const ahead = this.paused ? 0 : Math.max(0, this.#track.time - time);
    return this.feed.position(Math.round(ahead * speed / this.mixer.sampleRate));
  }

  /** Begins after `delay` seconds, counted from the handover or from now. */
  start(delay: number, handover?: Handover): void {
    const sameMixer = handover?.mixer === this.mixer;
    this.#started = true;
    this.#inherited = sameMixer && delay === 0 ? handover.lane : null;
    this.#track.time = Math.max(this.mixer.time, sameMixer ? handover.time : 0) +
      delay * this.mixer.sampleRate;
    if (this.paused) this.#heldDelay = delay;
    else this.mixer.voices.add(this);
  }

  pause(seconds: number | undefined): void {
    if (this.paused || this.stopping) return;
    this.paused = true;
    if (this.sounding) return this.gains.envelope.to(0, seconds);
    this.#heldDelay = Math.max(0, this.#track.time - this.mixer.time) / this.mixer.sampleRate;
    if (this.begun) this.gains.envelope.jump(0);
    this.mixer.voices.delete(this);
  }

  resume(seconds: number | undefined): void {
    if (!this.paused) return;
    this.paused = false;
    if (!this.begun && seconds) this.gains.envelope.jump(0);
    if (this.begun || seconds) this.gains.envelope.to(1, seconds);
    if (this.#started && !this.sounding) this.start(this.begun ? 0 : this.#heldDelay);
  }

  /** Fades out and finishes. A second stop can hasten the first, but not prolong it. */
  stop(reason: EndReason, seconds: number = DEFAULT_RAMP_SECONDS, curve?: Curve): void {
    if (this.finished) return;
    const { envelope } = this.gains;
    const endsSooner = (this.stopping || this.paused) && envelope.remaining <= seconds;
    this.stopping ??= reason;
    if (!this.sounding) this.finish();
    else if (!endsSooner) envelope.to(0, seconds, curve);
  }

  seek(frame: number): void {
    this.#track.fadeAcross(true);
    this.feed.seek(frame);
    this.timing.rewound(this.gains);
    this.#seeking = true;
    if (this.paused && this.sounding) this.#rest();
    if (this.feed.complete && this.feed.buffered === 0) this.stop("completed", 0);
  }

  /** Call when its placement may need another kind of lane. */
  rewire(): void {
    this.#mustRewire = this.sounding;
  }

  /** Null if it has the data to be mixed until time `until`. */
  dataFor(until: number): Promise<void> | null {
    const { feed, mixer } = this;
    const { lane, cursor, time } = this.#track;
    if (!lane && time >= until) return null;
    if ((this.stopping || this.paused) && feed.pace !== "local") return null;
    const seconds = (until - mixer.time) / mixer.sampleRate;
    let needed = lane ? lane.horizon(until) - cursor : Math.ceil(seconds * feed.sampleRate);
    // Asking a live source for a frame too many could wait for ever on a caller who waits for us.
    if (!this.placement.plain || feed.sampleRate !== mixer.sampleRate || feed.pace !== "live") {
      const fastest = this.placement.plain
        ? 1
        : 4 * Math.max(this.placement.rate.value, this.placement.rate.target);
      needed = Math.ceil((2 * seconds + DEFAULT_RAMP_SECONDS) * feed.sampleRate * fastest) +
        256 * Math.ceil(feed.sampleRate / mixer.sampleRate);
    }
    needed += Math.ceil(this.timing.foresight * feed.sampleRate * this.placement.rate.target);
    if (feed.complete) return feed.buffered <= needed ? this.owner.followersData(until) : null;
    if (feed.buffered >= needed) return null;
    feed.reserve(needed);
    return feed.changed();
  }

  /** Writes to its lane all that the output needs in order to reach time `until`. */
  mix(until: number): void {
    try {
      if (this.#mustRewire && this.sounding && !this.#track.wiredRight) {
        this.#track.fadeAcross(true);
        this.#track.leave();
        this.#track.join();
      }
      this.#mustRewire = false;
      this.swell.keepMoving();
      if (this.sounding || this.#join(until)) this.#write(this.#track.lane!, until);
    } catch (error) {
      this.finish(toEngineError(error));
    }
  }

  /** Ends at once, with no fade. */
  finish(error: SonicEngineError | null = null): void {
    if (this.finished) return;
    this.finished = true;
    const handover = this.#rest();
    this.owner.finished(error ? "error" : this.stopping ?? "completed", handover, error);
  }

  #join(until: number): boolean {
    const { feed, mixer } = this;
    if (this.#track.time >= until && !this.#inherited) return false;
    const { cushionSeconds } = mixer.setup;
    if (!feed.complete && cushionSeconds > 0 && (this.starvedAt !== null || feed.pace === "live")) {
      this.starvedAt ??= mixer.time;
      const enough = feed.pace === "live" ? cushionSeconds : REFILL_SECONDS[feed.pace];
      // A live source that gives one short burst must not be kept waiting for more.
      const impatient = feed.pace === "live" &&
        mixer.time - this.starvedAt > 3 * enough * mixer.sampleRate;
      if (feed.buffered === 0) this.starvedAt = mixer.time;
      if (feed.buffered === 0 || (feed.buffered < enough * feed.sampleRate && !impatient)) {
        return false;
      }
    }
    this.starvedAt = null;
    this.#track.join(this.#inherited);
    this.#inherited = null;
    this.owner.soundingChanged(true);
    return true;
  }

  #write(lane: Lane, until: number): void {
    const { feed, gains, timing } = this;
    const track = this.#track;
    const horizon = lane.horizon(until);
    // In real time the last few frames are kept back, to fade out with should no more come.
    const kept = this.mixer.setup.cushionSeconds > 0
      ? Math.ceil(DEFAULT_RAMP_SECONDS * lane.speed)
      : 0;
    feed.reserve((timing.foresight + 0.5) * lane.speed);
    while (true) {
      const leaving = this.paused || this.stopping !== null;
      if (feed.complete && feed.buffered === 0) {
        return this.finish(this.stopping ? null : feed.error);
      }
      if (leaving && !gains.envelope.moving) {
        return this.stopping ? this.finish() : void this.#rest();
      }

      const crossfade = timing.crossfadeDue(feed, lane.speed, gains);
      if (crossfade > 0) {
        this.owner.crossfading({ mixer: this.mixer, time: track.time, lane: null }, crossfade);
      }
      const untilCue = timing.framesToCue(feed, lane.speed, gains);
      if (untilCue === 0) return this.finish();

      let frames = Math.min(horizon - track.cursor, untilCue);
      if (frames <= 0) return;
      if (leaving) {
        frames = Math.min(frames, Math.ceil(gains.envelope.remaining * lane.speed - 1e-6) || 1);
      }
      frames = Math.min(frames, feed.buffered - (feed.complete ? 0 : kept));
      if (frames <= 0) return this.#starve();
      track.paint(frames);
      timing.played += frames / lane.speed;
      this.begun = true;
      this.#seeking = false;
    }
  }

  #starve(): void {
    if (this.begun || this.feed.buffered > 0) this.#track.fadeAcross(false);
    if (this.stopping) return this.finish();
    this.#rest();
    if (this.paused) return;
    this.starvedAt = this.mixer.time;
    if (!this.#seeking) this.owner.starved();
  }

  #rest(): Handover {
    const wasSounding = this.sounding;
    const handover = this.#track.leave();
    if (this.paused || this.finished) this.mixer.voices.delete(this);
    if (this.paused && this.begun) this.gains.envelope.jump(0);
    if (wasSounding) this.owner.soundingChanged(false);
    return handover;
  }
}
