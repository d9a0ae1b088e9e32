import { failure } from "../api/error.ts";
import { initialState } from "../api/initial_state.ts";
import { LIMITS } from "../api/limits.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { Vector3 } from "../api/space.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import type { Parameter } from "../dsp/parameter.ts";
import { Lease } from "../runtime/lease.ts";
import { tweenOf } from "../runtime/tween.ts";
import { quote } from "../support/text.ts";
import type { NullChain } from "./null_chain.ts";
import { NullPlayhead } from "./null_playhead.ts";
import type { NullSound } from "./null_sound.ts";

/** A playback that makes no sound. It follows the clock, but its fades take no time. */
export class NullPlayback {
  readonly lease: Lease;
  /** The playback whose end this one waits for. */
  leader: NullPlayback | null = null;
  readonly #playhead: NullPlayhead;
  readonly #settings: Record<"volume" | "pan" | "rate", Parameter>;
  #position: Parameter | null;
  /** The cancel function of each scheduled command, and whether that command ends a playback. */
  readonly #scheduled = new Map<() => void, boolean>();
  /** Cancels the timer for the playback's start, or for its `stop_after_ms`. */
  #cancelWait: (() => void) | null = null;
  #pausedAt: number | null = null;
  #startsAt = Infinity;
  /** Whether the playback starts at its `at_ms`. A pause postpones a delay, but not an `at_ms`. */
  #startsOnTime = false;

  constructor(
    readonly id: string,
    readonly sound: NullSound,
    readonly options: PlayOptions,
    readonly chain: NullChain,
    readonly clock: Clock,
    readonly end: (reason: EndReason) => void,
  ) {
    const { group, rate } = this.#playhead = new NullPlayhead(clock, sound, options);
    const { volume, pan, position } = initialState(id, options);
    this.#settings = { volume: group.magnitude(volume), pan: group.signed(pan), rate };
    this.#position = position && group.signed(position);
    this.lease = new Lease(clock, () => end("lease_expired"));
    this.lease.renew(options.owner_lease_ms);
  }

  /** Whether the passing of time may end this playback, or one that it replaces. */
  get expectsEnd(): boolean {
    const limited = this.options.stop_after_ms !== undefined;
    return this.lease.expiresAt !== null || (limited && this.#cancelWait !== null) ||
      this.#scheduled.values().some((ends) => ends || limited);
  }

  get state(): PlaybackState {
    const head = this.#playhead,
      { volume, pan, rate } = this.#settings,
      { durationMs } = this.sound;
    const paused = this.#pausedAt !== null;
    head.update();
    return {
      ...initialState(this.id, this.options),
      status: paused ? "paused" : "playing",
      position_ms: Math.round(head.position),
      duration_ms: durationMs && Math.round(durationMs),
      volume: volume.target,
      pan: pan.target,
      lease_expires_at: this.lease.expiresAt,
      played_ms: Math.round(head.played),
      rate: rate.target,
      position: this.#position && [...this.#position.targets] as unknown as Vector3,
      waiting_for: paused || head.running ? null : this.leader ? "turn" : "delay",
    };
  }

  /** Schedules the playback's start. `played` is the time played by those that it follows. */
  begin(played = 0): void {
    const { at_ms = -Infinity, delay_start_ms = 0, after } = this.options, now = this.clock.now();
    if (after !== undefined) this.#playhead.played = played;
    if (this.#pausedAt !== null) this.#pausedAt = now;
    this.leader = null;
    this.#startsOnTime = at_ms >= now;
    this.#startsAt = Math.max(at_ms, now) + delay_start_ms;
    this.#reschedule();
  }

  /** Runs `action` at the timing's `at_ms`, or now if it has none or that has gone by. */
  when(timing: Timing | undefined, action: () => void, ends = false): void {
    const wait = (Object(timing).at_ms ?? -Infinity) - this.clock.now();
    if (wait <= 0) return action();
    if (this.#scheduled.size >= LIMITS.scheduled_changes) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.scheduled_changes} stops, pauses and resumes scheduled for one playback has been reached.`,
      );
    }
    const cancel = this.clock.after(wait, () => {
      this.#scheduled.delete(cancel);
      action();
    });
    this.#scheduled.set(cancel, ends);
  }

  pause(): void {
    this.#pausedAt ??= this.clock.now();
    this.#reschedule();
  }

  resume(): void {
    if (this.#pausedAt === null) return;
    if (!this.#startsOnTime) this.#startsAt += this.clock.now() - this.#pausedAt;
    this.#pausedAt = null;
    this.#reschedule();
  }

  seek(positionMs: number): void {
    if (!this.sound.seekable) {
      throw failure(
        "seek_unsupported",
        `Playback ${quote(this.id)} is a stream or speech, which cannot seek.`,
      );
    }
    this.#playhead.update();
    this.#playhead.travelled = positionMs;
    if (this.#playhead.position === this.sound.durationMs) this.end("completed");
  }

  set(name: "volume" | "pan" | "rate", value: number, timing: Timing | undefined): void {
    this.#ramp(this.#settings[name], value, timing);
  }

  /** Moves the playback. A first position has nothing to ramp from, so it is set at its time. */
  moveTo(position: Vector3, timing: Timing | undefined): void {
    if (this.#position) return this.#ramp(this.#position, position, timing);
    this.when(timing, () => {
      this.#position ??= this.#playhead.group.signed(position);
      this.moveTo(position, timing);
    });
  }

  /** Cancels the playback's timers, and releases its chain. */
  close(): void {
    for (const cancel of this.#scheduled.keys()) cancel();
    this.#cancelWait?.();
    this.lease.cancel();
    this.chain.close();
  }

  #ramp(parameter: Parameter, value: number | Vector3, timing: Timing | undefined): void {
    const tween = tweenOf(timing), now = this.clock.now() / 1000;
    this.#playhead.update();
    const timed = tween?.at !== undefined || (tween?.seconds && this.#pausedAt === null);
    if (this.#playhead.running || timed) parameter.rampTo(value, now, tween);
    else parameter.jump(value, now);
  }

  /** Starts or stops the playhead, and sets a timer for the playback's start or completion. */
  #reschedule(): void {
    const head = this.#playhead, untilStart = this.#startsAt - this.clock.now();
    const { stop_after_ms } = this.options;
    head.update();
    head.running = this.#pausedAt === null && untilStart <= 0;
    this.#cancelWait?.();
    this.#cancelWait = null;
    if (head.running) {
      this.#startsAt = -Infinity;
      if (stop_after_ms === undefined) return;
      const left = Math.max(0, stop_after_ms - head.played);
      this.#cancelWait = this.clock.after(left, () => this.end("completed"));
    } else if (this.#pausedAt === null && untilStart < Infinity) {
      this.#cancelWait = this.clock.after(untilStart, () => {
        this.#startsAt = -Infinity;
        this.#reschedule();
      });
    }
  }
}
