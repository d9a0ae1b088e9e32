import type { PlaybackState, PlayOptions } from "./playback.ts";

export const DEFAULT_BUS = "main";
/** The default bus for speech. Utterances on it are queued, and duck the other buses. */
export const SPEECH_BUS = "speech";

/** Gives a playback's state before its sound has been opened. */
export function initialState(playback_id: string, options: PlayOptions): PlaybackState {
  return {
    playback_id,
    status: "playing",
    position_ms: options.start_ms ?? 0,
    duration_ms: null,
    volume: options.initial_volume ?? 1,
    pan: options.initial_pan ?? 0,
    loop: options.loop ?? false,
    output_device_id: options.output_device_id ?? "default",
    lease_expires_at: null,
    bus: options.bus ?? DEFAULT_BUS,
    played_ms: 0,
    live: false,
    rate: options.rate ?? 1,
    speed: options.speed ?? 1,
    pitch: options.pitch ?? 0,
    occlusion: options.occlusion ?? 0,
    virtual: false,
    position: options.position ?? null,
    waiting_for: null,
    title: null,
    artist: null,
    error: null,
  };
}
