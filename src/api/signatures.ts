// The commands that go from the engine to its backend as they are. `SonicEngine`, `Playback`,
// `SonicClient` and `BackendCommands` all take their types from here.
import type { ChainEffect, EffectChanges, Meter, Spectrum } from "./chain.ts";
import type { BusState, Effects } from "./effects.ts";
import type { Health } from "./health.ts";
import type { DeviceInfo, Levels } from "./playback.ts";
import type { Cone } from "./space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "./speech.ts";
import type { Timing } from "./timing.ts";

/** The commands whose first argument can be a playback's id. */
export interface PlaybackCommands {
  /** Fades a playback out and holds its position. */
  pause(playback_id: string, fade_out_ms?: Timing): Promise<void>;
  /** Carries on with a paused playback. */
  resume(playback_id: string, fade_in_ms?: Timing): Promise<void>;
  /** Fades a playback out and ends it. Harmless if it has ended. */
  stop(playback_id: string, fade_out_ms?: Timing): Promise<void>;
  /** Moves within a playback's sound. Past the end, it completes, or wraps if it loops. */
  seek(playback_id: string, position_ms: number): Promise<void>;
  /** Sets the volume, from 0 to 1, of a playback, a bus, or `"master"`. */
  set_volume(target: string, level: number, fade_ms?: Timing): Promise<void>;
  /** Sets the balance, from -1 to 1, of a playback, a bus, or `"master"`. */
  set_pan(target: string, value: number, ramp_ms?: Timing): Promise<void>;
  /** Sets a playback's speed, and its pitch with it, from 0.125 to 8. */
  set_rate(target: string, rate: number, ramp_ms?: Timing): Promise<void>;
  /** Lets a playback's level drift slowly and irregularly: from 0, not at all, to 1, by 18 dB. */
  set_swell(target: string, depth: number): Promise<void>;
  /** Places a playback in space. */
  set_spatial_position(
    target: string,
    x: number,
    y: number,
    z: number,
    ramp_ms?: Timing,
  ): Promise<void>;
  /** Sets the velocity that gives a positioned playback its Doppler shift. It moves nothing. */
  set_velocity(target: string, x: number, y: number, z: number, ramp_ms?: Timing): Promise<void>;
  /** Aims a positioned playback. Null makes it sound all round again. */
  set_cone(target: string, cone: Cone | null, ramp_ms?: Timing): Promise<void>;
  /** Replaces the effects of a playback or a bus. Null removes them. */
  set_effects(target: string, effects: Effects | null): Promise<void>;
  /** Replaces the chain of a playback, a bus, or `"master"`. Null removes it. */
  set_chain(target: string, chain: readonly ChainEffect[] | null): Promise<void>;
  /** Ramps some of the numbers of one effect in such a chain. */
  set_effect(
    target: string,
    index: number,
    settings: EffectChanges,
    timing?: Timing,
  ): Promise<void>;
  /** Reads the level of a playback, a bus, or `"master"`. Reading resets nothing. */
  get_meter(target: string): Promise<Meter>;
  /** Reads its spectrum, from its last `size` frames: a power of two, by default 2048. */
  get_spectrum(target: string, size?: number): Promise<Spectrum>;
  /** Gives a playback this much longer before it is stopped. */
  renew_lease(playback_id: string, lease_ms: number): Promise<void>;
}

/** Those, and the commands for the engine as a whole that need nothing of the engine itself. */
export interface ForwardedCommands extends PlaybackCommands {
  /** Lists the buses and their settings. */
  list_buses(): Promise<BusState[]>;
  /** Lists the sound outputs. */
  get_devices(): Promise<DeviceInfo[]>;
  /** Lists the sound inputs. It opens none. */
  get_inputs(): Promise<DeviceInfo[]>;
  /** Moves the playbacks that named no device, and sends later ones there. */
  set_output_device(device_id: string): Promise<void>;
  /** Removes the decoder at a priority, and says whether there was one. Its open sounds play on. */
  remove_decoder(priority: number): Promise<boolean>;
  /** Lists the voices that can speak. It loads no model. */
  list_voices(): Promise<VoiceInfo[]>;
  /** Loads the speech model now, downloading it if need be, so that the first words come sooner. */
  preload_model(): Promise<ModelLoad>;
  /** Reads whether the speech model is loaded. */
  get_model_status(): Promise<ModelStatus>;
  /** Checks that the speech model's files are at hand, without fetching or loading them. */
  validate_assets(): Promise<AssetReport>;
  /** Reads the output's peaks since the last reading. */
  get_levels(): Promise<Levels>;
  /** Reads each playback's peak just now, before the master volume, by its id. */
  get_playback_levels(): Promise<Record<string, number>>;
  /** Reads the engine's status and counters. */
  get_health(): Promise<Health>;
}

/** Commands with their results as they are once awaited. */
export type Settled<Commands> = {
  [Name in keyof Commands]: Commands[Name] extends (...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Awaited<Result>
    : never;
};

/** Commands as one playback takes them: without their first argument, and giving nothing back unless they read. */
export type Bound<Commands> = {
  [Name in keyof Commands]: Commands[Name] extends
    (id: string, ...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Result extends Promise<void> ? void : Result
    : never;
};
