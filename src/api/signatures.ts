// The types of the commands that the engine forwards to its backend unchanged.
import type { BusState } from "./effects.ts";
import type { Playback } from "./handles.ts";
import type { Health } from "./health.ts";
import type { DeviceInfo, Levels } from "./playback.ts";
import type { AssetReport, ModelLoad, ModelStatus, VoiceInfo } from "./speech.ts";

/**
 * The commands of a `Playback` as the engine takes them, with the target's id in front.
 * @ignore
 */
export type PlaybackCommands = {
  [Name in Exclude<keyof Playback, "id" | "ended" | "get_playback_state">]: (
    target: string,
    ...args: Parameters<Playback[Name]>
  ) => Promise<Awaited<ReturnType<Playback[Name]>>>;
};

/**
 * Every command that the engine only checks and forwards. `SonicEngine` documents each of them.
 * @ignore
 */
export interface ForwardedCommands extends PlaybackCommands {
  list_buses(): Promise<BusState[]>;
  remove_bus(name: string): Promise<void>;
  get_devices(): Promise<DeviceInfo[]>;
  get_inputs(): Promise<DeviceInfo[]>;
  set_output_device(device_id: string): Promise<void>;
  remove_decoder(priority: number): Promise<boolean>;
  list_voices(): Promise<VoiceInfo[]>;
  preload_model(): Promise<ModelLoad>;
  get_model_status(): Promise<ModelStatus>;
  validate_assets(): Promise<AssetReport>;
  get_levels(): Promise<Levels>;
  get_playback_levels(): Promise<Record<string, number>>;
  get_health(): Promise<Health>;
}

/**
 * The same commands, with each result unwrapped from its promise.
 * @ignore
 */
export type Settled<Commands> = {
  [Name in keyof Commands]: Commands[Name] extends (...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Awaited<Result>
    : never;
};

/**
 * The same commands without their first argument. Sonal does not use this type, but programs may
 * import it.
 * @ignore
 */
export type Bound<Commands> = {
  [Name in keyof Commands]: Commands[Name] extends
    (id: string, ...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Result extends Promise<void> ? void : Result
    : never;
};
