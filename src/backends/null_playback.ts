import { failure } from "../api/error.ts";
import { initialState } from "../api/initial_state.ts";
import type { EndReason, PlaybackState, PlayOptions } from "../api/playback.ts";
import type { LoadedSource } from "../api/sources.ts";
import type { Cone, Vector3 } from "../api/space.ts";
import type { Timing } from "../api/timing.ts";
import type { Clock } from "../devices/clock.ts";
import type { Parameter } from "../dsp/parameter.ts";
import { MIN_AUDIBLE_GAIN } from "../graph/voice_controls.ts";
import { Lease } from "../runtime/lease.ts";
import { tweenOf } from "../runtime/tween.ts";
import type { Listener } from "../spatial/listener.ts";
import { coneNumbers, Spatializer } from "../spatial/spatializer.ts";
import { quote } from "../support/text.ts";
import type { NullBus } from "./null_bus.ts";
import type { NullChain } from "./null_chain.ts";
import { NullCues } from "./null_cues.ts";
import { PausableClock } from "./null_pausable_clock.ts";
import { NullPlayhead } from "./null_playhead.ts";
import { NullSends } from "./null_sends.ts";
import type { NullSound } from "./null_sound.ts";

type Setting = "volume" | "pan" | "rate" | "speed" | "pitch" | "occlusion";

/** What a playback needs from its runtime. */
export interface NullOwner {
  readonly clock: Clock;
  readonly listener: Listener;
  /** The playback has just begun, and must pass any limits on voices. */
  admit(): void;
  end(reason: EndReason): void;
}

/** A playback that makes no sound. It follows the clock, but its fades take no time. */
export class NullPlayback {
  readonly lease: Lease;
  /** The playback whose end this one waits for. */
  leader: NullPlayback | null = null;
  /** The buses that the playback's sound passes through, ending with the master. */
  buses: NullBus[] = [];
  /** The engine's time at which the playback first ran. */
  beganAt = Infinity;
  readonly clock: PausableClock;
  readonly #playhead: NullPlayhead;
  readonly #settings: Record<Setting, Parameter>;
  readonly #sends: NullSends;
  readonly #place: Spatializer;
  #position: Parameter | null;
  readonly #cues: NullCues;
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
    readonly limit: LoadedSource["limit"],
    readonly chain: NullChain,
    readonly owner: NullOwner,
  ) {
    this.clock = new PausableClock(owner.clock);
    this.#cues = new NullCues(this.clock, "playback");
    const { group, rate, speed } = this.#playhead = new NullPlayhead(this.clock, sound, options);
    const initial = initialState(id, options);
    this.#settings = {
      volume: group.magnitude(initial.volume),
      pan: group.signed(initial.pan),
      pitch: group.signed(initial.pitch),
      occlusion: group.magnitude(initial.occlusion),
      rate,
      speed,
    };
    this.#sends = new NullSends(group, options.sends);
    this.#place = new Spatializer(group, owner.listener, options);
    this.#position = initial.position && this.#place.position;
    this.lease = new Lease(owner.clock, () => owner.end("lease_expired"));
    this.lease.renew(options.owner_lease_ms);
  }

  /** Whether the passing of time may end this playback, or one that it replaces. */
  get expectsEnd(): boolean {
    if (this.lease.expiresAt !== null) return true;
    const limited = this.options.stop_after_ms !== undefined;
    return !this.clock.frozen &&
      (this.#cues.hasEnding || (limited && (this.#cancelWait !== null || this.#cues.size > 0)));
  }

  /** Whether a timer is going to start the playback. */
  get startsLater(): boolean {
    return this.beganAt === Infinity && this.#cancelWait !== null && !this.clock.frozen;
  }

  get priority(): number {
    return this.options.priority ?? 0;
  }

  get sounding(): boolean {
    return this.#playhead.running && !this.clock.frozen;
  }

  /** Whether it counts against a limit on voices. One that rests at its end would have completed. */
  get holdsVoice(): boolean {
    this.#playhead.update();
    return this.beganAt < Infinity && this.#playhead.position !== this.sound.durationMs;
  }

  /** What its volume and its place leave of the sound. */
  get gain(): number {
    const now = this.clock.now() / 1000;
    this.#playhead.update();
    this.#place.locate(now);
    return this.#settings.volume.at(now) * (this.#position ? this.#place.gain : 1);
  }

  get virtual(): boolean {
    return this.sounding && this.chain.chain.inserted.length === 0 && this.gain < MIN_AUDIBLE_GAIN;
  }

  get state(): PlaybackState {
    const head = this.#playhead,
      { volume, pan, rate, speed, pitch, occlusion } = this.#settings,
      { durationMs } = this.sound;
    const paused = this.#pausedAt !== null;
    const reason = this.leader ? "turn" : "delay";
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
      speed: speed.target,
      pitch: pitch.target,
      occlusion: occlusion.target,
      virtual: this.virtual,
      position: this.#position && [...this.#position.targets] as unknown as Vector3,
      waiting_for: paused || this.sounding ? null : this.clock.frozen ? "bus" : reason,
    };
  }

  /** Schedules the playback's start. `played` is the time played by those that it follows. */
  begin(played = 0): void {
    const { delay_start_ms = 0, after } = this.options, now = this.clock.now();
    const at_ms = (this.options.at_ms ?? -Infinity) - this.clock.behind;
    if (after !== undefined) this.#playhead.played = played;
    if (this.#pausedAt !== null) this.#pausedAt = now;
    this.leader = null;
    this.#startsOnTime = at_ms >= now;
    this.#startsAt = Math.max(at_ms, now) + delay_start_ms;
    this.#reschedule();
  }

  /** Runs `action` at the timing's `at_ms`, or now if it has none or that has gone by. */
  when(timing: Timing | undefined, action: () => void, ends = false): void {
    this.#cues.when(this.#ownTiming(timing), action, ends);
  }

  /** Takes up the buses that it feeds, with their pauses and rates. Call it before a rate changes. */
  follow(buses: NullBus[]): void {
    this.#playhead.update();
    this.buses = buses;
    this.#playhead.busRates = buses.map(({ rate }) => rate);
    this.clock.frozen = buses.some(({ state }) => state.paused);
  }

  cancelScheduled(): void {
    const { position, cone } = this.#place, sends = this.#sends.parameters.values();
    this.#playhead.update();
    this.#cues.cancel();
    for (const parameter of [...Object.values(this.#settings), position, cone, ...sends]) {
      parameter.hold(this.clock.now() / 1000);
    }
    this.chain.hold(this.chain.now);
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
    if (this.#playhead.position === this.sound.durationMs) this.owner.end("completed");
  }

  setSend(bus: string, level: number, timing: Timing | undefined): void {
    this.#ramp(this.#sends.to(bus, this.clock.now() / 1000), level, timing);
  }

  aim(cone: Cone | null, timing: Timing | undefined): void {
    this.#place.aimed = true;
    this.#ramp(this.#place.cone, coneNumbers(cone), timing);
  }

  set(name: Setting, value: number, timing: Timing | undefined): void {
    this.#ramp(this.#settings[name], value, timing);
  }

  /** Moves the playback. A first position has nothing to ramp from, so it is set at its time. */
  moveTo(position: Vector3, timing: Timing | undefined): void {
    if (this.#position) return this.#ramp(this.#position, position, timing);
    this.when(timing, () => {
      if (!this.#position) {
        (this.#position = this.#place.position).jump(position, this.clock.now() / 1000);
      }
      this.moveTo(position, timing);
    });
  }

  /** Cancels the playback's timers, and releases its chain. */
  close(): void {
    this.#cues.cancel();
    this.#cancelWait?.();
    this.lease.cancel();
    this.chain.close();
  }

  /** Moves a timing from the engine's clock to the playback's own. */
  #ownTiming(timing: Timing | undefined): Timing | undefined {
    if (typeof timing !== "object" || timing.at_ms === undefined) return timing;
    return { ...timing, at_ms: timing.at_ms - this.clock.behind };
  }

  #ramp(parameter: Parameter, value: number | readonly number[], timing: Timing | undefined): void {
    const tween = tweenOf(this.#ownTiming(timing)), now = this.clock.now() / 1000;
    this.#playhead.update();
    const timed = tween?.at !== undefined || (tween?.seconds && this.#pausedAt === null);
    if (this.sounding || timed) parameter.rampTo(value, now, tween);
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
      if (stop_after_ms !== undefined) {
        const left = Math.max(0, stop_after_ms - head.played);
        this.#cancelWait = this.clock.after(left, () => this.owner.end("completed"));
      }
      if (this.beganAt < Infinity) return;
      this.beganAt = this.owner.clock.now();
      this.owner.admit();
    } else if (this.#pausedAt === null && untilStart < Infinity) {
      this.#cancelWait = this.clock.after(untilStart, () => {
        this.#startsAt = -Infinity;
        this.#reschedule();
      });
    }
  }
}
