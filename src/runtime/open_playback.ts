import type { ChainEffect } from "../api/chain.ts";
import type { Effects } from "../api/effects.ts";
import { failure, type SonicEngineError } from "../api/error.ts";
import { initialState } from "../api/initial_state.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { LoadedSource } from "../api/sources.ts";
import type { Cone, Vector3 } from "../api/space.ts";
import type { Timing } from "../api/timing.ts";
import type { Output } from "../devices/host.ts";
import type { Parameter } from "../dsp/parameter.ts";
import { DEFAULT_RAMP_SECONDS, type Tween } from "../dsp/ramp.ts";
import type { ChainHost } from "../effects/chain_slot.ts";
import { Markers } from "../graph/voice/markers.ts";
import { Voice } from "../graph/voice/voice.ts";
import type { Handover, VoiceOwner } from "../graph/voice/owner.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { framesOf, millisecondsOf } from "../sources/feed/playhead.ts";
import { coneNumbers } from "../spatial/spatializer.ts";
import { quote } from "../support/text.ts";
import type { NamedBus } from "./named_bus.ts";
import { sendLevel } from "./sends.ts";
import { seconds, tweenOf } from "./tween.ts";

/** An envelope may be quicker than any other change, down to just under its shortest attack. */
const MIN_ATTACK_SECONDS = 0.0009;

/** What a playback tells the runtime. */
export interface PlaybackListener {
  soundingChanged(playback: OpenPlayback, sounding: boolean, time: number): void;
  isLimited(playback: OpenPlayback): boolean;
  /** The playback is about to start at `time`, and has a limit on voices to pass. */
  admit(playback: OpenPlayback, time: number): void;
  /** A marker has been heard, which sounded at the engine's `time`. */
  marked(playback: OpenPlayback, name: string, time: number): void;
  starved(playback: OpenPlayback): void;
  refilled(playback: OpenPlayback): void;
  titled(playback: OpenPlayback, title: string): void;
  /** The playback's last frame has been mixed, and is heard at the output's `frame`. */
  finished(playback: OpenPlayback, reason: EndReason, frame: number): void;
}

/** A playback whose sound is open: its voice, and its links to the playbacks before and after it. */
export class OpenPlayback implements VoiceOwner {
  /** Whether a limit on voices has told it to stop. */
  stolen = false;
  readonly #voice: Voice;
  #effects: Effects | null = null;
  #error: SonicEngineError | null = null;
  /** What a station has said is being heard. */
  #title: string | null = null;
  #leader: OpenPlayback | null = null;
  #followers: OpenPlayback[] = [];
  /** The time that an utterance waits for before it joins the queue, if it has one. */
  #dueAt: number | null = null;
  /** What is still to be done at that time. It is part of the start, and so cannot be cancelled. */
  #onDue: (() => void) | null = null;
  /** Where the playback left off, for a follower that comes too late to be told. */
  #handover: Handover | undefined;

  constructor(
    readonly id: string,
    readonly options: PlayOptions,
    feed: Feed,
    readonly output: Output,
    readonly bus: NamedBus,
    readonly listener: PlaybackListener,
    readonly limit: LoadedSource["limit"],
  ) {
    const voice = this.#voice = new Voice(output.graph, bus.controls, feed, options, this);
    const { occlusion, sends, envelope, markers } = options;
    if (occlusion) voice.controls.occlude().jump(occlusion, voice.now);
    for (const name in sends) this.setSend(name, sends[name]!, undefined);
    if (envelope) {
      const { attack_ms = 1, decay_ms = 0, sustain = 1 } = envelope, { fader } = voice.writer;
      voice.controls.shape(attack_ms / 1000, decay_ms / 1000, sustain, voice.now);
      fader.fastestSeconds = Math.min(fader.fastestSeconds, MIN_ATTACK_SECONDS);
    }
    if (markers) voice.renderer.markers = this.#markersAt(markers, feed);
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
      Math.max(this.stopFade(undefined).seconds ?? 0, DEFAULT_RAMP_SECONDS),
    );
  }

  /** The voice, which is brought up to date if it is parked, so that it can be read or changed. */
  get voice(): Voice {
    this.#voice.parker.unpark();
    return this.#voice;
  }

  /** Whether its last frame has been mixed. */
  get over(): boolean {
    return this.#voice.finished;
  }

  get virtual(): boolean {
    return this.#voice.sounding && this.#voice.writer.virtual;
  }

  get occluded(): boolean {
    return this.#voice.controls.occlusion !== null;
  }

  get priority(): number {
    return this.options.priority ?? 0;
  }

  get startTime(): number {
    return this.#voice.startTime;
  }

  /** How loud it is about to be, or will be once any fade-in is over. */
  get loudness(): number {
    const { controls: { volume, positioned }, writer, now } = this.voice;
    positioned?.locate(now);
    return volume.at(now) * (positioned?.gain ?? 1) * writer.reader.peakAhead() *
      this.bus.path.reduce((gain, { controls }) => gain * controls.volume.target, 1);
  }

  /** Whether it counts against a limit on voices at `time`. */
  holdsVoiceAt(time: number): boolean {
    const { voice } = this;
    return !this.stolen && !voice.stopping && (voice.begun || voice.startTime <= time) &&
      !voice.graph.candidates.has(voice) && !voice.endsBy(time);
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
    const { graph, frozenFor } = this.#voice, tween = tweenOf(timing, graph.clock);
    return frozenFor > 0 && tween?.at !== undefined
      ? { ...tween, at: tween.at - frozenFor }
      : tween;
  }

  /** Runs `action` at the tween's time, or now if it has none or that has gone by. */
  when(tween: Tween | undefined, action: (exact: boolean) => void): void {
    const { voice, output } = this, at = tween?.at;
    if (at !== undefined) output.wake();
    if (at !== undefined && at > voice.now) voice.cue(at, () => action(true));
    else action(at === voice.now);
  }

  /** The fade for a stop, which is an envelope's release unless the stop gives one. */
  stopFade(tween: Tween | undefined): Tween {
    const release = seconds(this.options.envelope?.release_ms);
    return this.fadeOut(
      tween?.seconds === undefined && release !== undefined
        ? { ...tween, seconds: release }
        : tween,
    );
  }

  /** The fade for a pause, and for the stop of a playback with no envelope. */
  fadeOut(tween: Tween | undefined): Tween {
    return { seconds: tween?.seconds ?? seconds(this.options.fade_out_ms), shape: tween?.shape };
  }

  /** When its last fade ends, given that it has been told to stop at `start` with that tween. */
  silentBy(start: number, tween: Tween | undefined): number {
    const { voice } = this;
    if (voice.stopping && !voice.paused) return voice.controls.envelope.end;
    return Math.max(start, voice.now) + (this.stopFade(tween).seconds ?? DEFAULT_RAMP_SECONDS);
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
    if (timing === undefined && this.#movesUnheard(position)) return;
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

  setSend(bus: string, level: number, timing: Timing | undefined): void {
    const { controls, graph, now } = this.voice;
    const share = sendLevel(controls, bus, controls.group, graph.setup.controls, now);
    controls.needsInsert = true;
    this.adjust(share, level, this.tween(timing));
  }

  cancelScheduled(): void {
    const { voice } = this;
    voice.cancelCues();
    if (this.#onDue) voice.cue(this.#dueAt!, this.#onDue);
    voice.controls.holdRamps(voice.now);
    voice.controls.chain.hold(voice.graph.clock.now);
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
    controls.chain.replace(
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
    const delay = this.#dueAt === null ? seconds(options.delay_start_ms) ?? 0 : 0;
    const handed = handover?.graph === graph ? handover.time : -Infinity;
    const scheduled = this.#dueAt ??
      (options.at_ms === undefined ? -Infinity : graph.clock.nearest(options.at_ms / 1000));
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
    if (!this.listener.isLimited(this)) return;
    graph.candidates.add(voice);
    voice.admit();
  }

  /** Runs `action` once the playback's time has come and its delay is over, or at once with neither. */
  whenDue(action: () => void): void {
    const { at_ms = 0, delay_start_ms = 0 } = this.options, { clock } = this.voice.graph;
    const at = clock.nearest(Math.max(at_ms / 1000, clock.now) + delay_start_ms / 1000);
    if (at <= clock.nearest(clock.now)) return action();
    this.#onDue = () => (this.#onDue = null, action());
    this.when({ at: this.#dueAt = at }, this.#onDue);
  }

  followOrBegin(leader: OpenPlayback | null | undefined, crossfade: number): void {
    if (leader) this.follow(leader);
    else this.begin(crossfade);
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
    const waitingFor = voice.waitingFor === "turn" && this.#onDue ? "delay" : voice.waitingFor;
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
      speed: controls.speed.target,
      pitch: controls.pitch.target,
      occlusion: controls.occlusion?.target ?? 0,
      virtual: this.virtual,
      position: controls.positioned &&
        [...controls.positioned.position.targets] as unknown as Vector3,
      waiting_for: output.connected || over || voice.paused ? waitingFor : "device",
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

  admit(time: number): void {
    this.listener.admit(this, time);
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

  /** Moves a virtual voice with no ramp if it stays far out of range, which leaves it parked. */
  #movesUnheard(position: Vector3): boolean {
    const { parker, controls: { positioned } } = this.#voice;
    if (!parker.parked || !positioned) return false;
    const from = positioned.position.targets;
    const x = position[0] - from[0]!, y = position[1] - from[1]!, z = position[2] - from[2]!;
    if (!parker.allowsMove(Math.sqrt(x * x + y * y + z * z))) return false;
    positioned.position.reset(position);
    return true;
  }

  #markersAt(markers: Record<string, number>, { sampleRate, frames }: Feed): Markers {
    const { output } = this, length = frames ?? Infinity;
    const named = Object.entries(markers).map(([name, ms]) => {
      const frame = framesOf(ms, sampleRate);
      // A marker at the very end has no frame of its own, so it goes with the last.
      return [name, frame === length ? frame - 1 : frame] as const;
    });
    return new Markers(
      named,
      (name, time) =>
        output.whenHeard(
          Math.floor(output.graph.clock.frameAt(time)),
          () => this.listener.marked(this, name, time),
        ),
    );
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
    return (feed.frames ?? Infinity) / feed.sampleRate / controls.rate.target /
      controls.speed.target / 2;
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
    writer.reader.after =
      this.#followers.find((follower) => follower.#joins(feed))?.voice.writer.reader.feed ??
        null;
  }
}
