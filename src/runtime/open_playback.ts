import type { ChainEffect } from "../api/chain.ts";
import type { Effects } from "../api/effects.ts";
import { failure, type SonicEngineError } from "../api/error.ts";
import { initialState } from "../api/initial_state.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Cone, Vector3 } from "../api/space.ts";
import type { Timing } from "../api/timing.ts";
import type { Output } from "../devices/host.ts";
import type { Parameter } from "../dsp/parameter.ts";
import { DEFAULT_RAMP_SECONDS, type Tween } from "../dsp/ramp.ts";
import { type ChainHost, ChainSlot } from "../effects/chain_slot.ts";
import { Voice } from "../graph/voice/voice.ts";
import type { Handover, VoiceOwner } from "../graph/voice/owner.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { framesOf, millisecondsOf } from "../sources/feed/playhead.ts";
import { coneNumbers } from "../spatial/spatializer.ts";
import { quote } from "../support/text.ts";
import type { NamedBus } from "./buses.ts";
import { seconds, tweenOf } from "./tween.ts";

/** What a playback tells the runtime. */
export interface PlaybackListener {
  soundingChanged(playback: OpenPlayback, sounding: boolean, time: number): void;
  starved(playback: OpenPlayback): void;
  refilled(playback: OpenPlayback): void;
  titled(playback: OpenPlayback, title: string): void;
  /** The playback's last frame has been mixed, and is heard at the output's `frame`. */
  finished(playback: OpenPlayback, reason: EndReason, frame: number): void;
}

/** A playback whose sound is open: its voice, and its links to the playbacks before and after it. */
export class OpenPlayback implements VoiceOwner {
  readonly voice: Voice;
  #effects: Effects | null = null;
  #error: SonicEngineError | null = null;
  /** What a station has said is being heard. */
  #title: string | null = null;
  #leader: OpenPlayback | null = null;
  #followers: OpenPlayback[] = [];
  /** Where the playback left off, for a follower that comes too late to be told. */
  #handover: Handover | undefined;

  constructor(
    readonly id: string,
    readonly options: PlayOptions,
    feed: Feed,
    readonly output: Output,
    readonly bus: NamedBus,
    readonly listener: PlaybackListener,
  ) {
    this.voice = new Voice(output.graph, bus.controls, feed, options, this);
    if (options.effects || bus.state.effects) this.setEffects(options.effects ?? null);
    if (feed.titles) {
      feed.titles.onTitle = (title) =>
        output.whenHeard(
          output.graph.clock.frame,
          () => listener.titled(this, this.#title = title),
        );
    }
    const { renderer } = this.voice;
    renderer.endFade = seconds(options.end_fade_ms) ?? 0;
    renderer.limit = seconds(options.stop_after_ms) ?? Infinity;
    renderer.limitFade = Math.min(
      renderer.limit,
      Math.max(seconds(options.fade_out_ms) ?? 0, DEFAULT_RAMP_SECONDS),
    );
  }

  get followed(): boolean {
    return this.#followers.length > 0;
  }

  /** Ramps one of the playback's parameters. If it is not being heard, the change is instant. */
  adjust(parameter: Parameter, value: number | readonly number[], tween: Tween | undefined): void {
    const { voice } = this;
    if (voice.sounding || tween?.at !== undefined || (tween?.seconds && !voice.paused)) {
      parameter.rampTo(value, voice.now, tween);
    } else {
      parameter.jump(value, voice.now);
    }
  }

  tween(timing: Timing | undefined): Tween | undefined {
    return tweenOf(timing, this.voice.graph.clock);
  }

  /** Runs `action` at the tween's time, or now if it has none or that has gone by. */
  when(tween: Tween | undefined, action: (exact: boolean) => void): void {
    const { voice, output } = this, at = tween?.at;
    if (at !== undefined) output.wake();
    if (at !== undefined && at > voice.now) voice.cue(at, () => action(true));
    else action(at === voice.now);
  }

  /** The fade for a stop or a pause. */
  fadeOut(tween: Tween | undefined): Tween {
    return { seconds: tween?.seconds ?? seconds(this.options.fade_out_ms), shape: tween?.shape };
  }

  /** When its last fade ends, given that it has been told to stop at `start` with that tween. */
  silentBy(start: number, tween: Tween | undefined): number {
    const { voice } = this;
    if (voice.stopping && !voice.paused) return voice.controls.envelope.end;
    return Math.max(start, voice.now) + (this.fadeOut(tween).seconds ?? DEFAULT_RAMP_SECONDS);
  }

  seek(positionMs: number): void {
    const { feed } = this.voice;
    if (!feed.seekable) {
      throw failure(
        "seek_unsupported",
        `Playback ${quote(this.id)} is a stream or speech, which cannot seek.`,
      );
    }
    this.voice.seek(framesOf(positionMs, feed.sampleRate));
  }

  moveTo(position: Vector3, timing: Timing | undefined): void {
    const { voice } = this, { controls } = voice, tween = this.tween(timing);
    if (controls.positioned) {
      const glide = tween ??
        (voice.sounding ? controls.positioned.glide.tweenAt(voice.now) : undefined);
      return this.adjust(controls.positioned.position, position, glide);
    }
    // A first position has nowhere to come from. The change of path fades across to it.
    this.when(tween, () => {
      if (controls.positioned) this.moveTo(position, timing);
      else controls.setFirstPosition(position, voice.now);
    });
  }

  aim(cone: Cone | null, timing: Timing | undefined): void {
    const { spatializer } = this.voice.controls;
    spatializer.aimed = true;
    this.adjust(spatializer.cone, coneNumbers(cone), this.tween(timing));
  }

  /** Replaces the playback's `effects`. With none given, it takes up a change to its bus's or its chain. */
  setEffects(effects: Effects | null = this.#effects): void {
    this.#effects = effects;
    this.voice.controls.route([effects, this.bus.state.effects]);
  }

  setChain(command: string, host: ChainHost, chain: readonly ChainEffect[]): void {
    const { controls, begun } = this.voice;
    (controls.chain ??= new ChainSlot("playback")).replace(
      command,
      host,
      chain,
      begun ? undefined : null,
    );
    this.setEffects();
  }

  /** Starts at its time or at a handover, as the rising half of a crossfade of `crossfade` seconds. */
  begin(crossfade = 0, handover?: Handover): void {
    const { voice, options } = this, { graph, controls: { envelope } } = voice;
    const fadeIn = seconds(options.fade_in_ms) ?? 0;
    this.output.wake();
    if (crossfade > 0 || fadeIn > 0) {
      envelope.jump(0, voice.now);
      envelope.rampTo(1, voice.now, {
        seconds: crossfade || fadeIn,
        shape: crossfade > 0 ? "power_in" : undefined,
      });
    }
    this.#leader = null;
    const delay = seconds(options.delay_start_ms) ?? 0;
    const handed = handover?.graph === graph ? handover.time : -Infinity;
    const scheduled = options.at_ms === undefined
      ? -Infinity
      : graph.clock.nearest(options.at_ms / 1000);
    if (scheduled >= Math.max(handed, graph.clock.now)) {
      voice.start(graph.clock.nearest(scheduled + delay), "exact");
    } else if (delay === 0 && handed > -Infinity) {
      voice.start(handed, "seamless");
      if (handover!.feed && this.#joins(handover!.feed)) {
        voice.writer.reader.before = handover!.feed;
      }
    } else {
      voice.start(graph.clock.nearest(Math.max(handed, graph.clock.now) + delay), "near");
    }
  }

  /** Waits for `leader` to end. */
  follow(leader: OpenPlayback): void {
    if (leader.voice.finished) return leader.#startFollower(this, 0, leader.#handover);
    this.#leader = leader;
    leader.#followers.push(this);
    leader.#planEnding();
  }

  get state(): PlaybackState {
    const { voice, output } = this;
    const { feed, controls } = voice;
    const over = voice.finished || voice.stopping !== null;
    const position = Math.min(
      voice.positionAt(output.graph.clock.timeOf(output.heard)),
      (voice.finished && feed.frames) || Infinity,
    );
    return {
      ...initialState(this.id, this.options),
      // A sound that has completed is playing until its last frame has been heard.
      status: voice.paused && !voice.finished ? "paused" : voice.stopping ? "stopped" : "playing",
      position_ms: millisecondsOf(position, feed.sampleRate),
      duration_ms: feed.frames === null ? null : millisecondsOf(feed.frames, feed.sampleRate),
      volume: controls.volume.target,
      pan: controls.pan.target,
      output_device_id: output.deviceId,
      played_ms: Math.round(voice.renderer.played * 1000),
      live: feed.details.sizeless === true && feed.frames === null,
      rate: controls.rate.target,
      position: controls.positioned &&
        [...controls.positioned.position.targets] as unknown as Vector3,
      waiting_for: output.connected || over || voice.paused ? voice.waitingFor : "device",
      title: this.#title ?? (feed.details.title || null),
      artist: this.#title === null && feed.details.artist || null,
      error: this.#error?.sonic ?? null,
    };
  }

  /** The peak of what the playback is about to play, before the master volume. */
  get level(): number {
    const { sounding, writer, graph } = this.voice;
    if (!sounding) return 0;
    return this.bus.controls.gains.reduce(
      (level, gain) => level * gain.at(graph.clock.now),
      writer.reader.peakAhead() * writer.fader.level,
    );
  }

  soundingChanged(sounding: boolean, time: number): void {
    this.listener.soundingChanged(this, sounding, time);
  }

  starved(): void {
    this.listener.starved(this);
  }

  refilled(): void {
    this.listener.refilled(this);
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
    if (leader) leader.#drop(this);
    for (const follower of this.#followers) {
      // A playback that is taken out of a queue leaves the rest of the queue joined up.
      if (leader) follower.follow(leader);
      else this.#startFollower(follower, 0, handover);
    }
    this.#followers = [];
    // Otherwise each sound of a long queue would keep all those before it in memory.
    this.voice.writer.reader.before = null;
    this.listener.finished(this, reason, Math.round(handover.graph.clock.frameAt(handover.time)));
  }

  followersData(until: number): Promise<void> | null {
    for (const follower of this.#followers) {
      const waiting = follower.voice.dataFor(until);
      if (waiting) return waiting;
    }
    return null;
  }

  #startFollower(follower: OpenPlayback, crossfade: number, handover: Handover | undefined): void {
    this.#followers = this.#followers.filter((other) => other !== follower);
    // An utterance that only waited for those before it keeps a time of its own.
    if (follower.options.after !== undefined) {
      follower.voice.renderer.played = this.voice.renderer.played;
    }
    follower.begin(crossfade, handover);
  }

  #drop(follower: OpenPlayback): void {
    this.#followers = this.#followers.filter((other) => other !== follower);
    this.#planEnding();
  }

  /** Whether its own sound and `other` could be one recording, cut in two. */
  #joins(other: Feed): boolean {
    const { options, voice: { feed } } = this;
    return feed.sampleRate === other.sampleRate && feed.channels === other.channels &&
      !options.delay_start_ms && !options.crossfade_ms;
  }

  /** Half of the sound's length. A crossfade may take no more, so that one at each end still fits. */
  get #half(): number {
    const { feed, controls } = this.voice;
    return (feed.frames ?? Infinity) / feed.sampleRate / controls.rate.target / 2;
  }

  #planEnding(): void {
    const { feed, renderer, writer } = this.voice;
    const wanted = this.#followers.map((follower) =>
      Math.min(
        seconds(follower.options.crossfade_ms) ?? 0,
        follower.options.loop ? Infinity : follower.#half,
      )
    );
    renderer.crossfade = Math.min(Math.max(0, ...wanted), this.#half);
    writer.reader.after = this.#followers.find((follower) => follower.#joins(feed))?.voice.feed ??
      null;
  }
}
