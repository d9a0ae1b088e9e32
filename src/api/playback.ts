import type { ChainEffect } from "./chain.ts";
import type { Effects } from "./effects.ts";
import type { SonicError } from "./error.ts";
import type { Cone, Distance, Vector3 } from "./space.ts";

export type { Steal } from "./steal.ts";

/** The shape of a note's level, which multiplies its volume. */
export interface Envelope {
  /** How long the level takes to rise to 1, from 1 ms up. */
  attack_ms?: number | undefined;
  /** How long the level then takes to fall to `sustain`. */
  decay_ms?: number | undefined;
  /** The level that is held until the stop, from 0 to 1. Default 1. */
  sustain?: number | undefined;
  /** How long a stop takes to fade out from the level that has been reached. */
  release_ms?: number | undefined;
}

/** The options for one playback. */
export interface PlayOptions {
  /** Repeats the sound until it is stopped. */
  loop?: boolean | undefined;
  /** Where the repeated part begins. Default: the file's own loop, or its start. */
  loop_start_ms?: number | undefined;
  /** Where the repeated part ends. Default: the file's own loop, or its end. */
  loop_end_ms?: number | undefined;
  /** Blends the loop's end into its start, for recordings that were not cut to loop. */
  loop_crossfade_ms?: number | undefined;
  /** The position in the sound at which the playback begins. */
  start_ms?: number | undefined;
  /** How long the playback waits before it begins. */
  delay_start_ms?: number | undefined;
  /** The engine's time at which to begin, on the nearest frame. A time gone by means now. */
  at_ms?: number | undefined;
  /** The id of another playback. This one begins on the frame after that one ends. */
  after?: string | undefined;
  /** Completes the playback once this much has played, counting those it followed by `after`. */
  stop_after_ms?: number | undefined;
  /** How long the playback takes to reach its volume. */
  fade_in_ms?: number | undefined;
  /** The default fade for this playback's stop and pause, and for `stop_after_ms`. */
  fade_out_ms?: number | undefined;
  /** The length of a fade-out at the end of the sound itself. */
  end_fade_ms?: number | undefined;
  /** The equal-power overlap with the playback that this one replaces, or follows by `after`. */
  crossfade_ms?: number | undefined;
  /** The volume that the playback starts with, from 0 to 1. Default 1. */
  initial_volume?: number | undefined;
  /** The balance that the playback starts with, from -1 (left) to 1 (right). Default 0. */
  initial_pan?: number | undefined;
  /** The factor for speed and pitch together, from 0.125 to 8. Default 1. */
  rate?: number | undefined;
  /** How far the level drifts below the volume, slowly and irregularly: from 0 to 1 (18 dB). */
  swell?: number | undefined;
  /** Pins the playback to this device, so that it plays on no other. */
  output_device_id?: string | undefined;
  /** Stops the playback unless `renew_lease` is called within this time. */
  owner_lease_ms?: number | undefined;
  /** Whether to join, stop or yield to the other playbacks on the bus. Default `"mix"`. */
  interrupt_mode?: "mix" | "replace" | "reject" | undefined;
  /** The bus to play on, which is made if it is new. Default `"main"`, or `"speech"` for speech. */
  bus?: string | undefined;
  /** Places the sound in space. Its pan then has no effect. */
  position?: Vector3 | undefined;
  /** The sound's velocity in metres per second. It sets the Doppler shift and moves nothing. */
  velocity?: Vector3 | undefined;
  /** How the sound grows quieter with distance, once it has a position. */
  distance?: Distance | undefined;
  /** The direction that the sound faces, once it has a position. */
  cone?: Cone | undefined;
  /** The playback's own reverb, echo and filters, which add to those of its bus. */
  effects?: Effects | undefined;
  /** The playback's own chain of effects, which comes after its volume and pan. */
  chain?: readonly ChainEffect[] | undefined;
  /** Splices a recording at places that match, so that it goes on for ever without repeating. */
  endless?: boolean | undefined;
  /** The seed for `endless`: the same seed gives the same order. Default: a new one each time. */
  seed?: number | undefined;
  /** Plays at the loudness that its ReplayGain or R128 tags give, for the track or for its album. */
  replay_gain?: "track" | "album" | undefined;
  /** The level, from 0 to 1, of a copy that goes to each named bus after the playback's volume. */
  sends?: Readonly<Record<string, number>> | undefined;
  /** How far the sound is muffled: from 0, in the open, to 1, behind a thick wall. Default 0. */
  occlusion?: number | undefined;
  /** The attack, decay, sustain and release of the playback's level. */
  envelope?: Envelope | undefined;
  /** Positions in the sound, by name. A `marker` event tells when each is heard. */
  markers?: Readonly<Record<string, number>> | undefined;
  /** Past a `max_voices`, a playback of a higher priority is kept before a lower. Default 0. */
  priority?: number | undefined;
  /** The factor for speed with the pitch kept, from 0.25 to 4. Default 1. */
  speed?: number | undefined;
  /** The shift of pitch with the length kept, in semitones from -24 to 24. Default 0. */
  pitch?: number | undefined;
}

/** Why a playback ended. */
export type EndReason = "completed" | "stopped" | "lease_expired" | "error";

/** The current state of a playback. A level or position that is ramping reads as its target. */
export interface PlaybackState {
  /** The id that names the playback in commands and events. */
  playback_id: string;
  /** The status changes when a command is given, even if its fade is still being heard. */
  status: "playing" | "paused" | "stopped";
  /** The position in the sound that is being heard. */
  position_ms: number;
  /** The length of one pass through the sound. Null when it is unknown or endless. */
  duration_ms: number | null;
  /** The playback's own volume, before those of its bus and the master. */
  volume: number;
  /** The playback's balance, from -1 (left) to 1 (right). */
  pan: number;
  /** Whether the sound repeats until it is stopped. */
  loop: boolean;
  /** The id of the playback's device, or `"default"` while it follows the system's default. */
  output_device_id: string;
  /** When the playback's lease runs out, in ISO 8601. Null if it has no lease. */
  lease_expires_at: string | null;
  /** The name of the bus that the playback feeds. */
  bus: string;
  /** How much has been mixed, counting the playbacks that it followed through `after`. */
  played_ms: number;
  /** Whether the source is a download with no size and no length, as a radio stream is. */
  live: boolean;
  /** The factor for the playback's speed and pitch. */
  rate: number;
  /** The factor for the playback's speed alone. */
  speed: number;
  /** The shift of the playback's pitch alone, in semitones. */
  pitch: number;
  /** How far the playback is muffled, from 0 to 1. */
  occlusion: number;
  /** Whether the playback is too quiet to hear, below -80 dB, and so only keeps its place. */
  virtual: boolean;
  /** The playback's position in space, or null if it has none. */
  position: Vector3 | null;
  /** Why a playing sound is not being heard, if it is not. */
  waiting_for: "delay" | "turn" | "data" | "device" | "bus" | null;
  /** The title from the sound's tags. It is untrusted text. */
  title: string | null;
  /** The artist from the sound's tags. It is untrusted text. */
  artist: string | null;
  /** The error that ended the playback, or null if none did. */
  error: SonicError | null;
}

/** A sound output or input. */
export interface DeviceInfo {
  /** The device's id. It is made from the name, so it is the same on every run. */
  device_id: string;
  /** The device's name, as the system shows it. */
  name: string;
  /** Whether the device is the system's default. */
  is_default: boolean;
}

/** The output's peaks since the last reading, from 0 to 1. */
export interface Levels {
  /** The peak of the left channel. */
  left: number;
  /** The peak of the right channel. */
  right: number;
}

/** The engine's clock, in milliseconds. */
export interface EngineTime {
  /** The time of what is being heard. */
  now_ms: number;
  /** How far past `now_ms` a time must be for the engine to keep it exactly. */
  lead_ms: number;
}
