import { failure, type SonicEngineError, toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlayOptions } from "../api/playback.ts";
import { DEFAULT_RAMP_SECONDS, INSTANT, type Tween } from "../dsp/ramp.ts";
import { replayFactor } from "../sources/decode/replay_gain.ts";
import type { Feed } from "../sources/feed/feed.ts";
import { hasRefilled, mostNeeded } from "./buffering.ts";
import type { BusControls } from "./controls.ts";
import { Cues } from "./cues.ts";
import { Drift } from "./drift.ts";
import { EndFades } from "./end_fades.ts";
import type { Graph } from "./graph.ts";
import { Swell } from "./swell.ts";
import { VoiceControls } from "./voice_controls.ts";
import type { Handover, VoiceOwner } from "./voice_owner.ts";
import { type Onset, VoiceWriter } from "./voice_writer.ts";

/** A feed is asked to keep this much in hand, which is more than any device takes at a time. */
const READ_AHEAD_SECONDS = 0.75;

/** One playback in the graph: when it sounds, and how it starts and stops. */
export class Voice {
  readonly graph: Graph;
  readonly feed: Feed;
  readonly controls: VoiceControls;
  readonly writer: VoiceWriter;
  readonly endFades: EndFades;
  readonly swell: Swell;
  /** Whether any of it has been mixed. Until then, nothing about it needs a ramp. */
  begun = false;
  paused = false;
  /** Set once it is fading out for good. */
  stopping: EndReason | null = null;
  finished = false;
  readonly #owner: VoiceOwner;
  readonly #cues = new Cues();
  readonly #drift: Drift | null;
  /** While it is silent: when it is to begin, and how. Infinity while it waits for its turn. */
  #due = Infinity;
  #onset: Onset = "near";
  /** When it last fell silent, and the time up to which its ramps have been held still since. */
  #leftAt = -Infinity;
  #heldUntil = 0;
  #pausedAt = 0;
  /** The time since which it has been short of data. */
  #starvedAt: number | null = null;
  /** Whether running out of data is to be expected, as just after a seek. */
  #seeking = false;

  constructor(graph: Graph, bus: BusControls, feed: Feed, options: PlayOptions, owner: VoiceOwner) {
    this.graph = graph;
    this.feed = feed;
    this.controls = new VoiceControls(
      graph.setup.controls.listener,
      options,
      replayFactor(feed.details.replayGain, options.replay_gain),
    );
    this.writer = new VoiceWriter(graph, bus, this.controls, feed);
    this.endFades = new EndFades(this.controls, this.writer);
    this.swell = new Swell(this.controls.swell);
    this.#owner = owner;
    const { cushionSeconds } = graph.setup, { burstSeconds } = feed.details;
    this.#drift = burstSeconds && cushionSeconds
      ? new Drift(this.controls, this.writer, cushionSeconds + burstSeconds)
      : null;
  }

  get sounding(): boolean {
    return this.writer.input !== null;
  }

  /** The earliest time at which a change can be heard. */
  get now(): number {
    return this.sounding ? this.writer.time : this.#holdUntil(this.graph.clock.now);
  }

  get waitingFor(): "turn" | "delay" | "data" | null {
    if (this.sounding || this.paused || this.finished) return null;
    if (this.#due === Infinity) return "turn";
    if (this.#starvedAt !== null) return "data";
    return this.graph.clock.frameAt(this.#due) > this.graph.clock.frame + 1 ? "delay" : null;
  }

  /** The position in its source at `time`, which is not after the frames that have been made. */
  positionAt(time: number): number {
    const { input, reader } = this.writer;
    const speed = input
      ? reader.step * input.sampleRate
      : this.feed.sampleRate * this.controls.rate.target;
    const ahead = this.paused ? 0 : Math.max(0, (input ? this.writer.time : this.#leftAt) - time);
    return this.feed.position(Math.round(ahead * speed));
  }

  start(time: number, onset: Onset): void {
    this.#due = time;
    this.#onset = onset;
    this.#pausedAt = this.graph.clock.now;
    this.#enlist();
  }

  /** Runs `action` on the frame of `time`, whether it is sounding or not. */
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
    feed.seek(frame);
    writer.reader.fraction = 0;
    writer.reader.before = null;
    this.endFades.rewound(this.now);
    this.#seeking = true;
    if (this.paused && this.sounding) this.#rest();
    if (feed.complete && feed.buffered === 0) this.stop("completed", { seconds: 0 });
  }

  /** Null if it has the data to be mixed up to the output's frame `until`. */
  dataFor(until: number): Promise<void> | null {
    const { feed, writer, graph: { clock } } = this;
    if (feed.buffered === Infinity || (feed.complete && !this.#owner.followed)) return null;
    if (!this.sounding && this.#due < Infinity && clock.frameAt(this.#due) >= until) return null;
    if ((this.stopping || this.paused) && feed.pace !== "local") return null;
    const { rate, placed } = this.controls;
    // Asking a live source for a frame too many could wait for ever on a caller who waits for us.
    let needed = feed.pace === "live" && writer.copiesFrom(clock.now) && writer.reader.copies
      ? until - (writer.input ? writer.input.outputFrameOf(writer.cursor) : clock.frame)
      : mostNeeded(feed, until - clock.frame, clock.sampleRate, rate.highest, placed !== null);
    needed += Math.ceil(this.endFades.foresight * feed.sampleRate * rate.target);
    if (feed.complete) return feed.buffered <= needed ? this.#owner.followersData(until) : null;
    if (feed.buffered >= needed) return null;
    feed.reserve(needed);
    return feed.changed();
  }

  /** Writes all that the output needs in order to reach its frame `until`. */
  render(until: number): void {
    try {
      if (this.#loopsOn()) return;
      this.#drift?.follow((until - this.graph.clock.frame) / this.graph.clock.sampleRate);
      while ((this.sounding || this.#wake(until)) && !this.#write());
    } catch (error) {
      this.finish(toEngineError(error));
    }
  }

  /** Ends at once, with no fade. */
  finish(error: SonicEngineError | null = null): void {
    if (this.finished) return;
    this.finished = true;
    this.paused &&= !this.stopping;
    const seamless = this.sounding && !this.stopping && this.writer.reader.available === 0;
    const handover: Handover = {
      graph: this.graph,
      time: this.#rest(),
      feed: seamless ? this.feed : null,
    };
    this.#owner.finished(error ? "error" : this.stopping ?? "completed", handover, error);
  }

  #enlist(): void {
    const waits = (this.paused || this.#due === Infinity) && this.#cues.size === 0;
    if (this.finished || (waits && !this.sounding)) this.graph.voices.delete(this);
    else this.graph.voices.add(this);
  }

  #holdUntil(time: number): number {
    if (time <= this.#heldUntil) return this.#heldUntil;
    this.controls.group.postpone(this.#heldUntil, time);
    return this.#heldUntil = time;
  }

  /** While it is silent: does what is due before `until`, and says whether it has begun to sound. */
  #wake(until: number): boolean {
    const cues = this.#cues, { clock } = this.graph;
    const end = clock.timeOf(until) - INSTANT;
    while (!this.finished) {
      const start = this.paused ? Infinity : Math.max(this.#due, clock.now);
      // One that carries on from another must join before the input that they share is closed.
      const starts = start < end || (start < Infinity && this.#onset === "seamless");
      if (starts && start < cues.next - INSTANT && this.#hasData()) {
        const late = this.#due < clock.now - 1 / clock.sampleRate;
        // A voice that was held while `stop_all` ran its course must not go down with the tails.
        if (this.writer.mixdown.closing) this.writer.mixdown = this.graph.mixdown;
        this.writer.join(
          this.#onset === "seamless" && !late ? this.#due : start,
          late ? "near" : this.#onset,
        );
        this.#holdUntil(this.writer.time);
        this.#owner.soundingChanged(true, this.writer.time);
        return true;
      }
      if (cues.next >= end) break;
      this.#holdUntil(cues.next);
      cues.runNext();
      this.#enlist();
    }
    return false;
  }

  #hasData(): boolean {
    const { feed, graph: { clock, setup: { cushionSeconds } } } = this;
    if (
      !feed.complete && cushionSeconds > 0 && (this.#starvedAt !== null || feed.pace === "live")
    ) {
      if (this.#starvedAt === null || feed.buffered === 0) this.#starvedAt = clock.now;
      if (!hasRefilled(feed, cushionSeconds, clock.now - this.#starvedAt)) return false;
    }
    if (this.#starvedAt !== null) this.#owner.refilled();
    this.#starvedAt = null;
    return true;
  }

  /** Writes the block if it is a loop in memory with nothing due, as most of a crowd of voices are. */
  #loopsOn(): boolean {
    const { writer, endFades } = this, { input } = writer;
    if (!input || this.feed.buffered < Infinity || this.paused || this.stopping) return false;
    if (Math.min(this.#cues.next, this.swell.due, endFades.limit) < Infinity) return false;
    const frames = input.horizon - writer.cursor;
    if (frames <= 0 || writer.prepare() < frames || writer.input !== input) return false;
    writer.write(frames);
    endFades.played += frames / input.sampleRate;
    return this.begun = true;
  }

  /** Says whether it is done with the block. One that has paused in it may yet resume. */
  #write(): boolean {
    const { feed, writer, endFades, swell } = this, { envelope, gate } = this.controls;
    while (true) {
      const steady = writer.prepare();
      const input = writer.input!, { sampleRate } = input, { cursor, reader } = writer;
      const { available } = reader, left = feed.complete ? available : Infinity;
      let frames = Math.min(input.horizon - cursor, steady);
      if (left === 0) {
        this.finish(this.stopping ? null : feed.error);
        return true;
      }
      if (this.paused || this.stopping) {
        const untilStop = this.stopping ? input.frameFrom(envelope.end) - cursor : Infinity;
        const untilPause = this.paused ? input.frameFrom(gate.end) - cursor : Infinity;
        frames = Math.min(frames, untilStop, untilPause);
        if (untilStop <= 0) this.finish();
        else if (untilPause <= 0) this.#rest();
        if (!this.sounding) return false;
      }
      const due = Math.min(this.#cues.next, swell.due);
      if (due < Infinity) {
        const untilDue = Math.round(input.frameAt(due)) - cursor;
        frames = Math.min(frames, untilDue);
        if (untilDue <= 0) {
          if (due === swell.due) swell.moveOn(writer.time);
          else this.#cues.runNext();
          continue;
        }
      }
      const crossfade = endFades.crossfadeDue(left, sampleRate);
      if (crossfade > 0) {
        this.#owner.crossfading({ graph: this.graph, time: writer.time, feed: null }, crossfade);
      }
      const untilFade = endFades.framesToNext(left, sampleRate);
      if (untilFade === 0) this.finish();
      if (untilFade === 0 || frames <= 0) return true;

      feed.reserve((endFades.foresight + READ_AHEAD_SECONDS) * reader.step * sampleRate);
      // In real time the last few frames are kept back, to fade out with should no more come.
      const keeps = !feed.complete && this.graph.setup.cushionSeconds > 0;
      frames = Math.min(
        frames,
        untilFade,
        available - (keeps ? Math.ceil(DEFAULT_RAMP_SECONDS * sampleRate) : 0),
      );
      if (frames <= 0) {
        this.#starve();
        return true;
      }
      writer.write(frames);
      endFades.played += frames / sampleRate;
      this.begun = true;
      this.#seeking = false;
    }
  }

  #starve(): void {
    if (this.begun || this.feed.buffered > 0) this.writer.fadeAcross(false);
    if (this.stopping) return this.finish();
    this.#due = this.#rest();
    this.#onset = "near";
    if (this.paused) return;
    this.#starvedAt = this.graph.clock.now;
    if (!this.#seeking) this.#owner.starved();
  }

  /** Falls silent, and gives the time. */
  #rest(): number {
    let time = this.now;
    if (this.sounding) {
      this.#heldUntil = time;
      time = this.#leftAt = this.writer.leave();
      this.#owner.soundingChanged(false, time);
    }
    if (this.paused && this.begun) this.controls.gate.jump(0, this.#heldUntil);
    this.#enlist();
    return time;
  }
}
