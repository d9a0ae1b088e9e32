import type { ChainEffect } from "./chain.ts";
import type { Effects } from "./effects.ts";
import type { SonicError } from "./error.ts";
import type { Cone, Distance, Vector3 } from "./space.ts";

/** How to play a source. */
export interface PlayOptions {
  /** Repeat until stopped. */
  loop?: boolean | undefined;
  /** Where the repeated part begins. Default: the file's own loop, or its start. */
  loop_start_ms?: number | undefined;
  /** Where the repeated part ends. Default: the file's own loop, or its end. */
  loop_end_ms?: number | undefined;
  /** Blends the loop's end into its start, for recordings that were not cut to loop. */
  loop_crossfade_ms?: number | undefined;
  /** Where in the sound to begin. */
  start_ms?: number | undefined;
  /** How long to wait before beginning. */
  delay_start_ms?: number | undefined;
  /** The engine's time at which to begin, on the nearest frame. A time gone by means now. */
  at_ms?: number | undefined;
  /** A playback id: begin on the frame after it ends. */
  after?: string | undefined;
  /** Complete once this much has been played, counting the playbacks followed through `after`. */
  stop_after_ms?: number | undefined;
  /** How long it takes to reach its volume. */
  fade_in_ms?: number | undefined;
  /** The default fade for this playback's stop and pause, and for `stop_after_ms`. */
  fade_out_ms?: number | undefined;
  /** Fades out the last stretch of the sound itself. */
  end_fade_ms?: number | undefined;
  /** An equal-power overlap with what it replaces, or with what it follows through `after`. */
  crossfade_ms?: number | undefined;
  /** From 0 to 1. Default 1. */
  initial_volume?: number | undefined;
  /** From -1 (left) to 1 (right). Default 0. */
  initial_pan?: number | undefined;
  /** Speed and pitch together, from 0.125 to 8. Default 1. */
  rate?: number | undefined;
  /** Lets its level drift slowly and irregularly below its volume: from 0 to 1, which is 18 dB. */
  swell?: number | undefined;
  /** Plays on this device and no other. */
  output_device_id?: string | undefined;
  /** Stop unless `renew_lease` is called within this time. */
  owner_lease_ms?: number | undefined;
  /** What to do about the other playbacks on its bus. Default `"mix"`. */
  interrupt_mode?: "mix" | "replace" | "reject" | undefined;
  /** The bus to play on, which is made if it is new. Default `"main"`, or `"speech"` for speech. */
  bus?: string | undefined;
  /** Places the sound in space. Its pan then has no effect. */
  position?: Vector3 | undefined;
  /** Metres per second. It feeds the Doppler effect and moves nothing. */
  velocity?: Vector3 | undefined;
  /** How it grows quieter with distance, once it has a position. */
  distance?: Distance | undefined;
  /** Which way it faces, once it has a position. */
  cone?: Cone | undefined;
  /** Its own effects. */
  effects?: Effects | undefined;
  /** Its own chain of effects, which comes after its volume and pan. */
  chain?: readonly ChainEffect[] | undefined;
  /** Splices a recording at places that match, so that it goes on for ever without repeating. */
  endless?: boolean | undefined;
  /** For `endless`: the same seed gives the same order. Default: a new one each time. */
  seed?: number | undefined;
  /** Plays at the loudness that its ReplayGain or R128 tags give, for the track or for its album. */
  replay_gain?: "track" | "album" | undefined;
}

/** Why a playback ended. */
export type EndReason = "completed" | "stopped" | "lease_expired" | "error";

/** A playback as it is now. A level or place that is ramping reads as where it is going. */
export interface PlaybackState {
  /** Its id. */
  playback_id: string;
  /** Changes when the command is given, even if a fade is still being heard. */
  status: "playing" | "paused" | "stopped";
  /** Where in the sound the listener is. */
  position_ms: number;
  /** The length of one pass. Null when unknown or endless. */
  duration_ms: number | null;
  /** Its own volume, before its bus's and the master's. */
  volume: number;
  /** Its balance. */
  pan: number;
  /** Whether it repeats. */
  loop: boolean;
  /** The device that it plays on, or `"default"` while it follows the system's. */
  output_device_id: string;
  /** When its lease runs out, in ISO 8601. */
  lease_expires_at: string | null;
  /** Its bus. */
  bus: string;
  /** How much has been mixed, counting the playbacks that it followed through `after`. */
  played_ms: number;
  /** Whether it is a download that names no size and no length, as a radio stream does. */
  live: boolean;
  /** Its speed. */
  rate: number;
  /** Its place in space. */
  position: Vector3 | null;
  /** Why a playing sound is not being heard, if it is not. */
  waiting_for: "delay" | "turn" | "data" | "device" | null;
  /** From the sound's tags. It is untrusted text. */
  title: string | null;
  /** From the sound's tags. It is untrusted text. */
  artist: string | null;
  /** What ended it, if that was an error. */
  error: SonicError | null;
}

/** One sound output. */
export interface DeviceInfo {
  /** Made from the name, so it is the same on every run. */
  device_id: string;
  /** As the system shows it. */
  name: string;
  /** Whether it is the system's default. */
  is_default: boolean;
}

/** The highest samples since the last reading, from 0 to 1. */
export interface Levels {
  /** The left channel's. */
  left: number;
  /** The right channel's. */
  right: number;
}

/** The engine's clock, in milliseconds. */
export interface EngineTime {
  /** The time of what is being heard. */
  now_ms: number;
  /** How far past that a time must be to be kept exactly. */
  lead_ms: number;
}
