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

/** A playback that makes no sound. It keeps to the clock as a voice does, but its fades take no time. */
export class NullPlayback {
  readonly lease: Lease;
  /** The playback whose end this one waits for. */
  leader: NullPlayback | null = null;
  readonly #head: NullPlayhead;
  readonly #settings: Record<"volume" | "pan" | "rate", Parameter>;
  #place: Parameter | null;
  /** The cancel function of each scheduled command, and whether that command ends a playback. */
  readonly #cues = new Map<() => void, boolean>();
  /** Cancels the wait for its start or for `stop_after_ms`. */
  #cancelWait: (() => void) | null = null;
  #pausedAt: number | null = null;
  #startsAt = Infinity;
  /** Whether it starts at its `at_ms`, which a pause does not hold back as it does a delay. */
  #exact = false;

  constructor(
    readonly id: string,
    readonly sound: NullSound,
    readonly options: PlayOptions,
    readonly chain: NullChain,
    readonly clock: Clock,
    readonly end: (reason: EndReason) => void,
  ) {
    const { group, rate } = this.#head = new NullPlayhead(clock, sound, options);
    const { volume, pan, position } = initialState(id, options);
    this.#settings = { volume: group.magnitude(volume), pan: group.signed(pan), rate };
    this.#place = position && group.signed(position);
    this.lease = new Lease(clock, () => end("lease_expired"));
    this.lease.renew(options.owner_lease_ms);
  }

  /** Whether time alone may end it, or end a playback that it replaces. */
  get expectsEnd(): boolean {
    const limited = this.options.stop_after_ms !== undefined;
    return this.lease.expiresAt !== null || (limited && this.#cancelWait !== null) ||
      this.#cues.values().some((ends) => ends || limited);
  }

  get state(): PlaybackState {
    const head = this.#head, { volume, pan, rate } = this.#settings, { durationMs } = this.sound;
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
      position: this.#place && [...this.#place.targets] as unknown as Vector3,
      waiting_for: paused || head.running ? null : this.leader ? "turn" : "delay",
    };
  }

  /** Starts at its time. `played` is how much the playbacks that it follows have played. */
  begin(played = 0): void {
    const { at_ms = -Infinity, delay_start_ms = 0, after } = this.options, now = this.clock.now();
    if (after !== undefined) this.#head.played = played;
    if (this.#pausedAt !== null) this.#pausedAt = now;
    this.leader = null;
    this.#exact = at_ms >= now;
    this.#startsAt = Math.max(at_ms, now) + delay_start_ms;
    this.#plan();
  }

  /** Runs `action` at the timing's `at_ms`, or now if it has none or that has gone by. */
  when(timing: Timing | undefined, action: () => void, ends = false): void {
    const wait = (Object(timing).at_ms ?? -Infinity) - this.clock.now();
    if (wait <= 0) return action();
    if (this.#cues.size >= LIMITS.scheduled_changes) {
      throw failure(
        "engine_busy",
        `The limit of ${LIMITS.scheduled_changes} stops, pauses and resumes scheduled for one playback has been reached.`,
      );
    }
    const cancel = this.clock.after(wait, () => {
      this.#cues.delete(cancel);
      action();
    });
    this.#cues.set(cancel, ends);
  }

  pause(): void {
    this.#pausedAt ??= this.clock.now();
    this.#plan();
  }

  resume(): void {
    if (this.#pausedAt === null) return;
    if (!this.#exact) this.#startsAt += this.clock.now() - this.#pausedAt;
    this.#pausedAt = null;
    this.#plan();
  }

  seek(positionMs: number): void {
    if (!this.sound.seekable) {
      throw failure(
        "seek_unsupported",
        `Playback ${quote(this.id)} is a stream or speech, which cannot seek.`,
      );
    }
    this.#head.update();
    this.#head.travelled = positionMs;
    if (this.#head.atEnd) this.end("completed");
  }

  set(name: "volume" | "pan" | "rate", value: number, timing: Timing | undefined): void {
    this.#ramp(this.#settings[name], value, timing);
  }

  /** A first position has nowhere to ramp from, so it is taken when its time comes. */
  moveTo(position: Vector3, timing: Timing | undefined): void {
    if (this.#place) return this.#ramp(this.#place, position, timing);
    this.when(timing, () => {
      this.#place ??= this.#head.group.signed(position);
      this.moveTo(position, timing);
    });
  }

  /** Cancels all that it was waiting for, and gives up its chain. */
  close(): void {
    for (const cancel of this.#cues.keys()) cancel();
    this.#cancelWait?.();
    this.lease.cancel();
    this.chain.close();
  }

  #ramp(parameter: Parameter, value: number | Vector3, timing: Timing | undefined): void {
    const tween = tweenOf(timing), now = this.clock.now() / 1000;
    this.#head.update();
    if (
      this.#head.running || tween?.at !== undefined || (tween?.seconds && this.#pausedAt === null)
    ) {
      parameter.rampTo(value, now, tween);
    } else parameter.jump(value, now);
  }

  /** Works out whether it runs from now on, and waits for the time at which that changes. */
  #plan(): void {
    const head = this.#head, untilStart = this.#startsAt - this.clock.now();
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
        this.#plan();
      });
    }
  }
}
