import type { BusSettings, BusState, Ducking, Effects } from "../api/effects.ts";
import { Ramp } from "../dsp/ramp.ts";
import type { Clock } from "./clock.ts";

/**
 * A level that many voices follow. Each voice ramps its own copy, in step with its own frames;
 * this one runs by the clock, for the voices that join later.
 */
export class SharedLevel {
  readonly #ramp: Ramp;
  #at: number;

  constructor(readonly clock: Clock, value: number) {
    this.#ramp = new Ramp(value);
    this.#at = clock.now();
  }

  get target(): number {
    return this.#ramp.target;
  }

  /** The ramp as it stands now. */
  get ramp(): Ramp {
    const now = this.clock.now();
    this.#ramp.advance((now - this.#at) / 1000);
    this.#at = now;
    return this.#ramp;
  }

  /** Changes it and the `copies` that are sounding. With none, and no time given, it jumps. */
  change(target: number, seconds: number | undefined, copies: Ramp[]): void {
    if (copies.length === 0 && !seconds) this.ramp.jump(target);
    else this.ramp.to(target, seconds);
    for (const copy of copies) copy.to(target, seconds);
  }
}

/** A named group of playbacks. */
export class Bus {
  volume = 1;
  muted = false;
  effects: Effects | null = null;
  duck: Ducking | null = null;
  /** Its volume, or 0 while muted. */
  readonly level: SharedLevel;
  readonly pan: SharedLevel;
  /** How far other buses are lowering it. */
  readonly ducked: SharedLevel;
  /** How long it takes to come back from that. */
  releaseSeconds = 0;

  constructor(readonly name: string, clock: Clock) {
    this.level = new SharedLevel(clock, 1);
    this.pan = new SharedLevel(clock, 0);
    this.ducked = new SharedLevel(clock, 1);
  }

  /** Takes on `settings`, all but their effect on the sound. */
  store(settings: BusSettings): void {
    this.volume = settings.volume ?? this.volume;
    this.muted = settings.muted ?? this.muted;
    if (settings.effects !== undefined) this.effects = settings.effects;
    if (settings.duck !== undefined) this.duck = settings.duck;
  }

  get state(): BusState {
    const { name: bus, volume, muted, effects, duck } = this;
    return structuredClone({ bus, volume, pan: this.pan.target, muted, effects, duck });
  }
}
