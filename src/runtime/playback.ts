import type { Effects } from "../api/effects.ts";
import type { SonicEngineError } from "../api/error.ts";
import { initialState } from "../api/initial_state.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Vector3 } from "../api/space.ts";
import { DEFAULT_RAMP_SECONDS } from "../dsp/ramp.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { millisecondsOf } from "../sources/feed/playhead.ts";
import type { Bus } from "./bus.ts";
import type { Output } from "./host.ts";
import type { Handover } from "./mix/track.ts";
import { Voice, type VoiceOwner } from "./mix/voice.ts";
import { effectChain } from "./stage/effect_chain.ts";
import { Placement } from "./stage/placement.ts";

/** What a playback tells the runtime. */
export interface PlaybackListener {
  soundingChanged(playback: Playback, sounding: boolean): void;
  starved(playback: Playback): void;
  /** Its last frame has been mixed, and is heard at `time`. */
  finished(playback: Playback, reason: EndReason, time: number): void;
}

export function seconds(ms: number | undefined): number | undefined {
  return ms === undefined ? undefined : ms / 1000;
}

/** An open sound: its voice, and its links to the playbacks before and after it. */
export class Playback implements VoiceOwner {
  readonly voice: Voice;
  #effects: Effects | null;
  #error: SonicEngineError | null = null;
  #leader: Playback | null = null;
  readonly #followers = new Set<Playback>();
  /** Where it left off, for a follower that comes too late to be told. */
  #handover: Handover | undefined;

  constructor(
    readonly id: string,
    readonly options: PlayOptions,
    feed: Feed,
    readonly output: Output,
    readonly bus: Bus,
    readonly listener: PlaybackListener,
  ) {
    this.voice = new Voice(output.mixer, feed, new Placement(options), this);
    this.#effects = options.effects ?? null;
    this.setEffects(this.#effects);
    const { gains, timing } = this.voice;
    gains.volume.jump(options.initial_volume ?? 1);
    gains.pan.jump(options.initial_pan ?? 0);
    timing.endFade = seconds(options.end_fade_ms) ?? 0;
    timing.limit = seconds(options.stop_after_ms) ?? Infinity;
    timing.limitFade = Math.min(timing.limit, Math.max(this.fadeOut() ?? 0, DEFAULT_RAMP_SECONDS));
  }

  /** The fade for a stop or a pause, in seconds. */
  fadeOut(ms?: number): number | undefined {
    return seconds(ms ?? this.options.fade_out_ms);
  }

  /** Replaces its own effects. With none given, it takes up a change to its bus's. */
  setEffects(effects: Effects | null = this.#effects): void {
    this.#effects = effects;
    this.voice.placement.chain = effectChain(effects, this.bus.effects);
    this.voice.rewire();
  }

  /** Starts now or at a handover, as the rising half of a crossfade of `crossfade` seconds. */
  begin(crossfade = 0, handover?: Handover): void {
    const { envelope } = this.voice.gains;
    const fadeIn = seconds(this.options.fade_in_ms) ?? 0;
    if (crossfade > 0 || fadeIn > 0) {
      envelope.jump(0);
      envelope.to(1, crossfade || fadeIn, crossfade > 0 ? "power_in" : undefined);
    }
    this.#leader = null;
    this.voice.start(seconds(this.options.delay_start_ms) ?? 0, handover);
    this.output.wake();
  }

  /** Waits for `leader` to end. */
  follow(leader: Playback): void {
    if (leader.voice.finished) {
      return leader.#startFollower(
        this,
        0,
        leader.#handover && { ...leader.#handover, lane: null },
      );
    }
    this.#leader = leader;
    leader.#followers.add(this);
    leader.#planCrossfade();
  }

  get state(): PlaybackState {
    const { voice, output } = this;
    const { feed, gains, placement } = voice;
    const over = voice.finished || voice.stopping !== null;
    const position = Math.min(
      voice.positionAt(output.heard),
      (voice.finished && feed.frames) || Infinity,
    );
    return {
      ...initialState(this.id, this.options),
      // A sound that has completed is playing until its last frame has been heard.
      status: over && voice.stopping ? "stopped" : voice.paused ? "paused" : "playing",
      position_ms: millisecondsOf(position, feed.sampleRate),
      duration_ms: feed.frames === null ? null : millisecondsOf(feed.frames, feed.sampleRate),
      volume: gains.volume.target,
      pan: gains.pan.target,
      output_device_id: output.deviceId,
      played_ms: Math.round(voice.timing.played * 1000),
      live: feed.details.sizeless === true && feed.frames === null,
      rate: placement.rate.target,
      position: placement.positioned ? placement.position.target as unknown as Vector3 : null,
      waiting_for: output.connected || over || voice.paused ? voice.waitingFor : "device",
      title: feed.details.title || null,
      artist: feed.details.artist || null,
      error: this.#error?.sonic ?? null,
    };
  }

  soundingChanged(sounding: boolean): void {
    this.listener.soundingChanged(this, sounding);
  }

  starved(): void {
    this.listener.starved(this);
  }

  crossfading(handover: Handover, length: number): void {
    for (const follower of this.#followers) {
      if (follower.options.crossfade_ms) this.#startFollower(follower, length, handover);
    }
  }

  finished(reason: EndReason, handover: Handover, error: SonicEngineError | null): void {
    this.#error = error;
    this.#handover = handover;
    const leader = this.#leader;
    if (leader) {
      leader.#followers.delete(this);
      leader.#planCrossfade();
    }
    for (const follower of this.#followers) {
      // One that is taken out of a queue leaves the rest of it joined up.
      if (leader) follower.follow(leader);
      else this.#startFollower(follower, 0, handover);
    }
    this.listener.finished(this, reason, Math.round(handover.time));
  }

  followersData(until: number): Promise<void> | null {
    for (const follower of this.#followers) {
      const waiting = follower.voice.dataFor(until);
      if (waiting) return waiting;
    }
    return null;
  }

  #startFollower(follower: Playback, crossfade: number, handover: Handover | undefined): void {
    this.#followers.delete(follower);
    // An utterance that merely waited its turn keeps a time of its own.
    if (follower.options.after !== undefined) {
      follower.voice.timing.played = this.voice.timing.played;
    }
    follower.begin(crossfade, handover);
  }

  /** Half of it, in seconds: a crossfade may take no more, so that one at each end still fits. */
  get #half(): number {
    const { feed, placement } = this.voice;
    return (feed.frames ?? Infinity) / feed.sampleRate / placement.rate.target / 2;
  }

  #planCrossfade(): void {
    const wanted = [...this.#followers].map((follower) =>
      Math.min(
        seconds(follower.options.crossfade_ms) ?? 0,
        follower.options.loop ? Infinity : follower.#half,
      )
    );
    this.voice.timing.crossfade = Math.min(Math.max(0, ...wanted), this.#half);
  }
}
