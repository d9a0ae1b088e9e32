import type { ChainEffect, EffectChanges, Meter, Spectrum } from "./chain.ts";
import type { BusSettings, Effects } from "./effects.ts";
import type { EndReason, PlaybackState, PlayOptions, Steal } from "./playback.ts";
import type { SoundFormat } from "./sources.ts";
import type { Cone } from "./space.ts";
import type { Timing } from "./timing.ts";

/**
 * A handle for one playback, from `engine.start` or `sound.play`. Its commands return at once, throw
 * at once for a bad argument, and change nothing once the playback has ended. A later failure comes
 * as a `warning` event.
 */
export interface Playback {
  /** The id that names this playback in the engine's commands and events. */
  readonly id: string;
  /** Resolves with the reason once the playback's last sample has been heard. It never rejects. */
  readonly ended: Promise<EndReason>;
  /** Reads the playback's status, position and settings. */
  get_playback_state(): Promise<PlaybackState>;
  /**
   * Fades the playback out and holds its position.
   *
   * @example Pause, and carry on
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const rain = await engine.start("rain.flac", { loop: true });
   * rain.pause(100);
   * rain.resume(100);
   * ```
   */
  pause(fade_out_ms?: Timing): void;
  /** Continues the playback after a pause. */
  resume(fade_in_ms?: Timing): void;
  /**
   * Fades the playback out and ends it.
   *
   * @example Stop at an exact time
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const rain = await engine.start("rain.flac", { loop: true });
   * rain.stop({ at_ms: engine.now_ms() + 300, ms: 50 });
   * await rain.ended;
   * ```
   */
  stop(fade_out_ms?: Timing): void;
  /** Moves within the sound. Past the end, the playback completes, or wraps if it loops. */
  seek(position_ms: number): void;
  /**
   * Sets the playback's volume, from 0 to 1.
   *
   * @example Fade evenly to a tenth
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const rain = await engine.start("rain.flac", { loop: true });
   * rain.set_volume(0.1, { ms: 400, curve: "decibel" });
   * ```
   */
  set_volume(level: number, fade_ms?: Timing): void;
  /** Sets the playback's balance, from -1 (left) to 1 (right). */
  set_pan(value: number, ramp_ms?: Timing): void;
  /** Sets the playback's speed, and its pitch with it, from 0.125 to 8. */
  set_rate(rate: number, ramp_ms?: Timing): void;
  /** Sets the playback's speed, from 0.25 to 4, and keeps its pitch. */
  set_speed(factor: number, timing?: Timing): void;
  /** Shifts the playback's pitch, from -24 to 24 semitones, and keeps its speed. */
  set_pitch(semitones: number, timing?: Timing): void;
  /** Sets the level, from 0 to 1, of the copy of the playback that goes to a bus. */
  set_send(bus: Bus | string, level: number, timing?: Timing): void;
  /** Muffles the playback: from 0, in the open, to 1, behind a thick wall. */
  set_occlusion(amount: number, timing?: Timing): void;
  /** Drops the ramps, stops and pauses that have not begun, and holds any ramp where it is. */
  cancel_scheduled(): void;
  /** Lets the playback's level drift slowly and irregularly: from 0, not at all, to 1, by 18 dB. */
  set_swell(depth: number): void;
  /**
   * Places the playback in space, in metres: x is right, y is up and z is behind.
   *
   * @example Pass from left to right
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const fire = await engine.start("fire.flac", { loop: true, position: [-5, 0, -2] });
   * fire.set_spatial_position(5, 0, -2, 2000);
   * ```
   */
  set_spatial_position(x: number, y: number, z: number, ramp_ms?: Timing): void;
  /** Sets the velocity that gives the playback its Doppler shift. The position does not change. */
  set_velocity(x: number, y: number, z: number, ramp_ms?: Timing): void;
  /** Aims the playback, once it has a position. Null makes it sound in all directions again. */
  set_cone(cone: Cone | null, ramp_ms?: Timing): void;
  /** Replaces the playback's `effects` option. Null removes those effects. */
  set_effects(effects: Effects | null): void;
  /** Replaces the playback's chain of effects. Null removes the chain. */
  set_chain(chain: readonly ChainEffect[] | null): void;
  /**
   * Ramps some settings of the effect at `index` in the playback's chain.
   *
   * @example Open a filter
   * ```ts no-run
   * import { SonicEngine } from "@sonal/sonal";
   *
   * await using engine = new SonicEngine();
   * const song = await engine.start("song.flac", { chain: [{ type: "low_pass", hz: 300 }] });
   * song.set_effect(0, { hz: 7000 }, { ms: 2000, curve: "decibel" });
   * ```
   */
  set_effect(index: number, settings: EffectChanges, timing?: Timing): void;
  /** Reads the playback's peak and RMS levels over the last 100 ms. */
  get_meter(): Promise<Meter>;
  /** Reads the spectrum of the playback's last `size` frames: a power of two, by default 2048. */
  get_spectrum(size?: number): Promise<Spectrum>;
  /** Lets the playback run for `lease_ms` from now before it is stopped. */
  renew_lease(lease_ms: number): void;
}

/**
 * A handle for one bus, from `engine.bus`, which can stand wherever the bus's name can. Its commands
 * return at once, and throw at once for a bad argument. A later failure comes as a `warning` event.
 */
export interface Bus extends Disposable {
  /** The name that the bus has in the engine's commands and states. */
  readonly name: string;
  /** Changes the bus's settings. Those that are left out stay as they are. */
  set_bus(settings?: WithBuses<BusSettings>): void;
  /** Freezes all that feeds the bus, with its fades, its scheduled changes and its tails. */
  pause(fade_out_ms?: Timing): void;
  /** Continues the bus after a pause. A playback that has a pause of its own stays paused. */
  resume(fade_in_ms?: Timing): void;
  /** Fades out and ends all that feeds the bus, with its tails. The bus can still be used. */
  stop(fade_out_ms?: Timing): void;
  /** Sets the bus's volume, from 0 to 1. */
  set_volume(level: number, fade_ms?: Timing): void;
  /** Sets the bus's balance, from -1 (left) to 1 (right). */
  set_pan(value: number, ramp_ms?: Timing): void;
  /** Multiplies the rate of all that feeds the bus, by 0.125 to 8. */
  set_rate(rate: number, ramp_ms?: Timing): void;
  /** Sets the level, from 0 to 1, of the copy of the bus that goes to another bus. */
  set_send(bus: Bus | string, level: number, timing?: Timing): void;
  /** Drops the bus's ramps, stops and pauses that have not begun, and holds any ramp where it is. */
  cancel_scheduled(): void;
  /** Replaces the bus's `effects` setting. Null removes those effects. */
  set_effects(effects: Effects | null): void;
  /** Replaces the bus's chain of effects. Null removes the chain. */
  set_chain(chain: readonly ChainEffect[] | null): void;
  /** Ramps some settings of the effect at `index` in the bus's chain. */
  set_effect(index: number, settings: EffectChanges, timing?: Timing): void;
  /** Reads the bus's peak and RMS levels over the last 100 ms. */
  get_meter(): Promise<Meter>;
  /** Reads the spectrum of the bus's last `size` frames: a power of two, by default 2048. */
  get_spectrum(size?: number): Promise<Spectrum>;
  /** Stops all that feeds the bus, and removes it. A second call does nothing. */
  dispose(): void;
  /** Gives the bus's name, so that the bus can be a key of `sends`. */
  toString(): string;
  /** Gives the bus's name, so that the bus can be sent to another process. */
  toJSON(): string;
}

/** The same options or settings, in which a {@linkcode Bus} can stand for a bus's name. */
export type WithBuses<Settings> = {
  [Key in keyof Settings]: Key extends "bus" | "output" ? Settings[Key] | Bus
    : Key extends "buses" ? readonly (Bus | string)[] | undefined
    : Key extends "duck" ? WithBuses<Settings[Key]>
    : Settings[Key];
};

/** How a {@linkcode Sound} varies from play to play, and how often it may play. */
export interface LoadOptions {
  /** How each play chooses a variant. Default `"no_repeat"`: at random, but never the last one. */
  pick?: "no_repeat" | "random" | "in_order" | undefined;
  /** The range of a random factor for each play's `rate`, within 0.125 to 8. */
  rate?: readonly [low: number, high: number] | undefined;
  /** The range of a random factor for each play's `initial_volume`, within 0 to 1. */
  volume?: readonly [low: number, high: number] | undefined;
  /** The least time between two starts. A play that comes sooner ends at once as `"stopped"`. */
  cooldown_ms?: number | undefined;
  /** The limit on the sound's playbacks at once, over all its variants. */
  max_voices?: number | undefined;
  /** Which playback ends past `max_voices`, among those of the lowest priority. Default `"oldest"`. */
  steal?: Steal | undefined;
  /** The random seed, a whole number. The same seed gives the same choices. Default: a new one. */
  seed?: number | undefined;
  /** Cancels the loading, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * A sound that is decoded once, and kept until it or its engine is disposed. If it has variants, its
 * format and its samples are those of the first.
 */
export interface Sound extends SoundFormat, Disposable {
  /** Starts the sound with no wait. A playback that then cannot start ends with `"error"`. */
  play(options?: WithBuses<PlayOptions>): Playback;
  /** Gives a copy of the interleaved samples. */
  samples(): Promise<Float32Array>;
  /** Frees the samples. Playbacks play on, but `play` then throws. A second call does nothing. */
  dispose(): void;
}
