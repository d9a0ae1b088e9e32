import type { BusSettings, BusState, Effects } from "./effects.ts";
import type { EngineEvents } from "./events.ts";
import type { DeviceInfo, Health, Levels, PlaybackState, PlayOptions } from "./playback.ts";
import type { Source } from "./sources.ts";
import type { Cone, ListenerSettings } from "./space.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "./speech.ts";

/**
 * What a backend does. The engine has checked every argument, and made the ids. A command for a
 * playback that the backend has already ended does nothing.
 */
export interface BackendCommands {
  /** Opens a source and starts it. Only if that works does it stop the playbacks in `replaces`. */
  play(playback_id: string, source: Source, options: PlayOptions, replaces: string[]): void;
  /** Fades out and holds the position. */
  pause(playback_id: string, fade_out_ms?: number): void;
  /** Carries on after a pause. */
  resume(playback_id: string, fade_in_ms?: number): void;
  /** Fades out and ends. */
  stop(playback_id: string, fade_out_ms?: number): void;
  /** Moves within the sound. */
  seek(playback_id: string, position_ms: number): void;
  /** The target is a playback id, `"master"` or a bus. */
  set_volume(target: string, level: number, fade_ms?: number): void;
  /** The target is a playback id, `"master"` or a bus. */
  set_pan(target: string, value: number, ramp_ms?: number): void;
  /** Changes speed and pitch. */
  set_rate(playback_id: string, rate: number, ramp_ms?: number): void;
  /** Lets a playback's level drift. */
  set_swell(playback_id: string, depth: number): void;
  /** Places a playback. */
  set_spatial_position(
    playback_id: string,
    x: number,
    y: number,
    z: number,
    ramp_ms?: number,
  ): void;
  /** Feeds the Doppler effect. */
  set_velocity(playback_id: string, x: number, y: number, z: number, ramp_ms?: number): void;
  /** Aims a playback. */
  set_cone(playback_id: string, cone: Cone | null, ramp_ms?: number): void;
  /** Replaces a playback's effects. */
  set_effects(playback_id: string, effects: Effects | null): void;
  /** Moves the ears. `forward` and `up` come together or not at all. */
  set_listener(settings: ListenerSettings, ramp_ms?: number): void;
  /** Makes or changes a bus. */
  set_bus(bus: string, settings: BusSettings): void;
  /** Every bus. */
  list_buses(): BusState[];
  /** The outputs. */
  get_devices(): DeviceInfo[];
  /** Moves the playbacks that named no device. */
  set_output_device(device_id: string): void;
  /** Whether to look for device changes even while nothing plays. */
  watch_devices(watching: boolean): void;
  /** Starts a playback's lease afresh. */
  renew_lease(playback_id: string, lease_ms: number): void;
  /** Null once the playback has ended. */
  get_playback_state(playback_id: string): PlaybackState | null;
  /** The output's peaks. */
  get_levels(): Levels;
  /** Each playback's peak just now, by id. */
  get_playback_levels(): Record<string, number>;
  /** Counters. */
  get_health(): Health;
  /** The voices that can speak. */
  list_voices(): VoiceInfo[];
  /** Gets the speech model ready. */
  preload_model(): ModelLoad;
  /** Whether it is ready. */
  get_model_status(): ModelStatus;
  /** Whether its files are at hand. */
  validate_assets(): AssetReport;
  /** Loads a decoder's module. */
  install_decoder(priority: number, module_url: string): void;
  /** Says whether there was one. */
  remove_decoder(priority: number): boolean;
}

/** An event on its way to the engine. That of an ending carries the playback's last state. */
export type BackendEvent = {
  [Name in keyof EngineEvents]: { event: Name; data: EngineEvents[Name]; state?: PlaybackState };
}[keyof EngineEvents];

/** Where an engine's commands go. */
export interface AudioBackend {
  /** Runs one command. Commands take effect in the order of their calls. */
  call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>>;
  /** Adds a receiver of events. */
  subscribe(listener: (event: BackendEvent) => void): void;
  /** Ends every playback and releases everything. Harmless when repeated. */
  dispose(): Promise<void>;
}

/** The commands as something that carries them out: each may take its time. */
export type CommandHandlers = {
  [Method in keyof BackendCommands]: (
    ...args: Parameters<BackendCommands[Method]>
  ) => ReturnType<BackendCommands[Method]> | Promise<ReturnType<BackendCommands[Method]>>;
};
