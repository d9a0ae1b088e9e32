import { failure, type SonicEngineError, toEngineError } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { EndReason, PlayOptions } from "../../api/playback.ts";
import { DEFAULT_RAMP_SECONDS, INSTANT, type Tween } from "../../dsp/ramp.ts";
import { replayFactor } from "../../sources/decode/replay_gain.ts";
import type { Feed } from "../../sources/feed/feed.ts";
import type { BusControls } from "../controls.ts";
import { Cues } from "../cues.ts";
import type { Graph, GraphVoice } from "../graph.ts";
import { VoiceControls } from "../voice_controls.ts";
import { Buffering } from "./buffering.ts";
import { Drift } from "./drift.ts";
import type { Handover, VoiceOwner } from "./owner.ts";
import { Parker } from "./parker.ts";
import { VoiceRenderer } from "./renderer.ts";
import { Swell } from "./swell.ts";
import { type Onset, VoiceWriter } from "./writer.ts";

/** The state machine of one playback in the graph: when it sounds, and how it starts and stops. */
export class Voice implements GraphVoice {
  readonly controls: VoiceControls;
  readonly writer: VoiceWriter;
  readonly renderer: VoiceRenderer;
  readonly swell: Swell;
  /** Unpark a voice before you change it or read its position. */
  readonly parker: Parker;
  paused = false;
  /** Why the voice is fading out for good, if it is. */
  stopping: EndReason | null = null;
  finished = false;
  /** The time at which the voice began, or is due to. */
  startTime = Infinity;
  readonly #owner: VoiceOwner;
  readonly #buffering: Buffering;
  readonly #cues = new Cues();
  readonly #drift: Drift | null;
  /** When and how a silent voice is to begin. The time is Infinity while it waits in a queue. */
  #due = Infinity;
  #onset: Onset = "near";
  /** When the voice last fell silent, and the time up to which its ramps have been held still since. */
  #leftAt = -Infinity;
  #heldUntil = 0;
  #pausedAt = 0;
  /** The time at which the voice's own time stands still, because its bus is paused. */
  #frozenAt = Infinity;
  /** A stop that comes while its bus is pausing ends with that pause's fade, and is not held by it. */
  #stopsBy = Infinity;

  constructor(
    readonly graph: Graph,
    bus: BusControls,
    readonly feed: Feed,
    options: PlayOptions,
    owner: VoiceOwner,
  ) {
    const { controls: { listener }, cushionSeconds } = graph.setup, { burstSeconds } = feed.details;
    const gain = replayFactor(feed.details.replayGain, options.replay_gain);
    this.controls = new VoiceControls(listener, options, gain);
    const writer = this.writer = new VoiceWriter(graph, bus, this.controls, feed);
    this.#buffering = new Buffering(writer);
    this.renderer = new VoiceRenderer(
      writer,
      this.#buffering,
      (seconds) => owner.crossfading({ graph, time: writer.time, feed: null }, seconds),
    );
    this.swell = new Swell(this.controls.swell);
    this.parker = new Parker(this, this.renderer);
    this.#frozenAt = Math.max(bus.frozenAt, graph.clock.now);
    this.#owner = owner;
    this.#drift = burstSeconds && cushionSeconds
      ? new Drift(writer, cushionSeconds + burstSeconds)
      : null;
  }

  get begun(): boolean {
    return this.renderer.begun;
  }

  get sounding(): boolean {
    return this.writer.input !== null;
  }

  /** The earliest time at which a change can be heard. */
  get now(): number {
    return this.sounding ? this.writer.time : this.#holdUntil(this.graph.clock.now);
  }

  /** How long its bus has held it. Times that are given meanwhile are put off along with the rest. */
  get frozenFor(): number {
    return Math.max(0, this.graph.clock.now - this.#frozenAt);
  }

  get waitingFor(): "turn" | "delay" | "data" | "bus" | null {
    if (this.paused || this.finished) return null;
    if (this.#frozenAt < Infinity) return "bus";
    if (this.sounding) return null;
    if (this.#due === Infinity) return "turn";
    if (this.#buffering.starvedAt !== null) return "data";
    return this.graph.clock.frameAt(this.#due) > this.graph.clock.frame + 1 ? "delay" : null;
  }

  /** Whether its sound will have run out by `time`, at its present speed. */
  endsBy(time: number): boolean {
    const { input, reader } = this.writer;
    return input !== null && this.feed.complete &&
      this.now + reader.available / input.sampleRate <= time + INSTANT;
  }

  /** The position in its source at `time`, which is not after the frames that have been made. */
  positionAt(time: number): number {
    const { input, reader } = this.writer;
    const speed = input
      ? reader.step * input.sampleRate
      : this.feed.sampleRate * this.controls.rate.target * 2 ** (this.controls.pitch.target / 12);
    const ahead = this.paused ? 0 : Math.max(0, (input ? this.writer.time : this.#leftAt) - time);
    return reader.feed.position(Math.round(ahead * speed));
  }

  start(time: number, onset: Onset): void {
    if (!this.begun) this.startTime = time;
    this.#due = time - this.frozenFor;
    this.#onset = onset;
    this.#pausedAt = this.graph.clock.now - this.frozenFor;
    this.#enlist();
  }

  admit(): void {
    const { clock, blockEnd, candidates } = this.graph, start = Math.max(this.#due, clock.now);
    const due = start < Math.min(clock.timeOf(blockEnd) - INSTANT, this.#frozenAt) ||
      start === clock.now;
    if (!due || this.paused || this.frozenFor > 0 || !candidates.delete(this)) return;
    this.#owner.admit(start);
  }

  /** Has the voice stand still from `time`, by which its bus will have faded out. */
  freeze(time: number): void {
    this.#frozenAt = Math.min(this.#frozenAt, time);
  }

  /** Carries on at `time`. All that was due is put off by as long as the voice stood still. */
  thaw(time: number): void {
    const seconds = time - this.#frozenAt;
    if (!this.sounding && seconds > 0) {
      this.controls.group.shift(this.#holdUntil(time), seconds);
      this.#cues.shift(seconds);
      this.#heldUntil += seconds;
      this.#pausedAt += seconds;
      this.#due = Math.max(this.#due + seconds, time);
      if (this.begun) this.#onset = "exact";
    }
    this.#frozenAt = this.#stopsBy = Infinity;
    this.#enlist();
  }

  /** Drops the stops, pauses and resumes that have not begun. */
  cancelCues(): void {
    this.#cues.cancel();
    // A scheduled `stop_all` would otherwise still take the voice down with the tails.
    if (!this.stopping) this.writer.epoch = this.writer.bus.epoch;
    this.controls.group.changes++;
    this.#enlist();
  }

  /** Runs `action` on the frame of `time`, whether the voice is sounding or not. */
  cue(time: number, action: () => void): void {
    if (this.#cues.size >= LIMITS.scheduled_changes) {
      const limit = `${LIMITS.scheduled_changes} stops, pauses and resumes`;
      throw failure(
        "engine_busy",
        `The limit of ${limit} scheduled for one playback has been reached.`,
      );
    }
    this.#cues.add(time, action);
    this.#enlist();
  }

  /** Fades out and holds its position, and with it any fade-in or fade-out that is under way. */
  pause(fade: Tween): void {
    if (this.paused) return;
    this.paused = true;
    this.#pausedAt = this.now;
    if (this.sounding) return this.controls.gate.rampTo(0, this.now, fade);
    if (this.begun) this.controls.gate.jump(0, this.now);
    this.#enlist();
  }

  resume(fade: Tween, onset: Onset): void {
    if (!this.paused) return;
    const { now, controls: { gate } } = this;
    this.paused = false;
    if (!this.begun && fade.seconds) gate.jump(0, now);
    if (this.begun || fade.seconds) gate.rampTo(1, now, fade);
    if (this.sounding || this.#due === Infinity) return;
    // A delay is held back by a pause, but a time that was asked for is not.
    const rest = this.begun ? 0 : this.#due - (this.#onset === "exact" ? now : this.#pausedAt);
    this.start(now + Math.max(0, rest), rest > 0 ? this.#onset : onset);
  }

  /** Fades out and finishes. A second stop can hasten the first, but not prolong it. */
  stop(reason: EndReason, fade: Tween): void {
    if (this.finished) return;
    const { now, controls: { envelope, gate } } = this;
    const end = now + (fade.seconds ?? DEFAULT_RAMP_SECONDS);
    const endsAt = Math.min(
      this.stopping ? envelope.end : Infinity,
      this.paused ? gate.end : Infinity,
    );
    this.paused = false;
    this.stopping ??= reason;
    this.#stopsBy = this.#frozenAt;
    this.controls.contour?.hold(now);
    if (!this.sounding) this.finish();
    else if (end < endsAt) envelope.rampTo(0, now, fade);
    // The stop lasts no longer than the fade that is under way already.
    else if (gate.target === 0 && endsAt === gate.end) {
      envelope.rampTo(0, now, { seconds: endsAt - now });
    }
  }

  seek(frame: number): void {
    const { writer, feed } = this;
    if (this.sounding) writer.fadeAcross(true);
    writer.reader.feed.seek(frame);
    writer.reader.fraction = 0;
    writer.reader.before = null;
    this.renderer.rewound(this.now);
    if (this.paused && this.sounding) this.#rest();
    if (feed.complete && feed.buffered === 0) this.stop("completed", { seconds: 0 });
  }

  /** Gives null if the voice has the data to reach the output's frame `until`, and else a promise of more. */
  dataFor(until: number): Promise<void> | null {
    const { feed } = this;
    if (feed.buffered === Infinity || (feed.complete && !this.#owner.followed)) return null;
    if (!this.sounding && this.#due < Infinity && this.graph.clock.frameAt(this.#due) >= until) {
      return null;
    }
    if ((this.stopping || this.paused) && feed.pace !== "local") return null;
    const needed = this.#buffering.needed(until, this.renderer.foresight);
    if (feed.complete) return feed.buffered <= needed ? this.#owner.followersData(until) : null;
    if (feed.buffered >= needed) return null;
    feed.reserve(needed);
    return feed.changed();
  }

  /** Writes the voice's part of the block in hand. A voice that pauses in the block may resume in it. */
  render(): void {
    const { graph, swell, controls: { envelope, gate } } = this;
    try {
      // What a stretched voice has in hand says nothing of its input's clock.
      if (this.#drift && (this.writer.stretch?.tempo ?? 1) === 1) {
        this.#drift.follow((graph.blockEnd - graph.clock.frame) / graph.sampleRate);
      }
      if (this.sounding && this.writer.reviewAudibility()) {
        this.#owner.soundingChanged(!this.writer.virtual, this.writer.time);
      }
      while (this.sounding || this.#wake()) {
        const stopEnd = this.stopping ? Math.min(envelope.end, this.#stopsBy) : Infinity;
        const pauseEnd = Math.min(this.paused ? gate.end : Infinity, this.#frozenAt);
        const cue = this.#cues.next;
        const halt = this.renderer.render(Math.min(stopEnd, pauseEnd), Math.min(cue, swell.due));
        if (halt === "block_end") return this.parker.tryToPark();
        if (halt === "no_data") return this.#starve();
        if (halt === "cue" && swell.due <= cue) swell.moveOn(this.writer.time);
        else if (halt === "cue") this.#cues.runNext();
        else if (halt === "fade_end" && pauseEnd < stopEnd) this.#rest();
        else this.finish(halt === "sound_end" && !this.stopping ? this.feed.error : null);
      }
    } catch (error) {
      this.finish(toEngineError(error));
    }
  }

  /** Ends at once, with no fade. */
  finish(error: SonicEngineError | null = null): void {
    if (this.finished) return;
    this.parker.unpark();
    this.graph.candidates.delete(this);
    this.finished = true;
    this.paused &&= !this.stopping;
    const seamless = this.sounding && !this.stopping && this.writer.reader.available === 0;
    const handover: Handover = {
      graph: this.graph,
      time: this.#rest(),
      feed: seamless ? this.writer.reader.feed : null,
    };
    this.#owner.finished(error ? "error" : this.stopping ?? "completed", handover, error);
  }

  /** Keeps the voice in its graph's set only while it has something to do. */
  #enlist(): void {
    const frozen = this.#frozenAt <= Math.max(this.#heldUntil, this.graph.clock.now) + INSTANT;
    const waits = frozen || ((this.paused || this.#due === Infinity) && this.#cues.size === 0);
    if (this.finished || (waits && !this.sounding)) this.graph.voices.delete(this);
    else this.graph.voices.add(this);
  }

  /** Holds the ramps of a silent voice still up to `time`. */
  #holdUntil(time: number): number {
    time = Math.min(time, this.#frozenAt);
    if (time <= this.#heldUntil) return this.#heldUntil;
    this.controls.group.postpone(this.#heldUntil, time);
    return this.#heldUntil = time;
  }

  /** Does what a silent voice has due in this block, and says whether it has begun to sound. */
  #wake(): boolean {
    const cues = this.#cues, { clock, blockEnd } = this.graph;
    const end = Math.min(clock.timeOf(blockEnd), this.#frozenAt) - INSTANT;
    while (!this.finished) {
      const held = this.paused || this.#heldUntil >= this.#frozenAt - INSTANT;
      const start = held ? Infinity : Math.max(this.#due, clock.now);
      // A voice that carries on from another must join before the input that they share is closed.
      const starts = start < end || (start < this.#frozenAt && this.#onset === "seamless");
      if (starts && this.graph.candidates.delete(this)) this.#owner.admit(start);
      else if (starts && start < cues.next - INSTANT && this.#buffering.hasEnough()) {
        if (this.#buffering.starvedAt !== null) this.#owner.refilled();
        this.#buffering.starvedAt = null;
        const late = this.#due < clock.now - 1 / clock.sampleRate;
        const { writer } = this;
        // A voice that was held while `stop_all` ran its course must not go down with the tails.
        if (writer.epoch.closing(clock.now)) writer.epoch = writer.bus.epoch;
        const time = this.#onset === "seamless" && !late ? this.#due : start;
        this.#holdUntil(time);
        writer.virtual = writer.inaudibleFrom(time);
        writer.join(
          time,
          late ? "near" : this.#onset,
        );
        this.#holdUntil(writer.time);
        if (!writer.virtual) this.#owner.soundingChanged(true, writer.time);
        return true;
      } else if (cues.next < end) {
        this.#holdUntil(cues.next);
        cues.runNext();
        this.#enlist();
      } else break;
    }
    if (this.#frozenAt < clock.timeOf(blockEnd)) this.graph.voices.delete(this);
    return false;
  }

  #starve(): void {
    if (this.begun || this.feed.buffered > 0) this.writer.fadeAcross(false);
    if (this.stopping) return this.finish();
    this.#due = this.#rest();
    this.#onset = "near";
    if (this.paused) return;
    this.#buffering.starvedAt = this.graph.clock.now;
    if (!this.renderer.seeking) this.#owner.starved();
  }

  /** Takes the voice off its input, and gives the time at which it fell silent. */
  #rest(): number {
    let time = this.now;
    if (this.sounding) {
      this.#heldUntil = time;
      time = this.#leftAt = this.writer.leave();
      if (!this.writer.virtual) this.#owner.soundingChanged(false, time);
    }
    if (this.paused && this.begun) this.controls.gate.jump(0, this.#heldUntil);
    this.#enlist();
    return time;
  }
}
