import type { BusSettings } from "./effects.ts";
import type { EngineEvents } from "./events.ts";
import type { PlaybackState, PlayOptions } from "./playback.ts";
import type { ForwardedCommands, Settled } from "./signatures.ts";
import type { CaptureOptions, LoadedSource, SoundFormat, Source } from "./sources.ts";
import type { ListenerSettings } from "./space.ts";
import type { Timing } from "./timing.ts";

/**
 * The commands that an engine gives its backend. The engine has checked every argument, and made
 * the ids. A command for a playback that the backend has already ended does nothing.
 * @ignore
 */
export interface BackendCommands extends Settled<ForwardedCommands> {
  /** Opens a source and starts it. Only if that works does it stop the playbacks in `replaces`. */
  play(
    playback_id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    replaces: string[],
  ): void;
  /** Ends a playback only if it is still being opened, and so has replaced nothing. Says whether it did. */
  call_off(playback_id: string): boolean;
  /** Fades out every echo and reverb. It follows the stops of `stop_all`, and takes their fade. */
  end_tails(fade_out_ms?: Timing): void;
  /** Decodes a source whole, and keeps it under that id. */
  load(sound_id: string, source: Source): SoundFormat;
  /** Forgets a loaded sound, or calls off its loading. Its playbacks play on. */
  unload(sound_id: string): void;
  /** Starts to record an input under that id. */
  open_capture(capture_id: string, options: CaptureOptions): void;
  /** Waits for its next frames. Null once it has been closed. */
  read_capture(capture_id: string): Float32Array | null;
  /** Stops recording. */
  close_capture(capture_id: string): void;
  /** Moves the listener. `forward` and `up` come together or not at all. */
  set_listener(settings: ListenerSettings, ramp_ms?: Timing): void;
  /** Makes or changes a bus. */
  set_bus(bus: string, settings: BusSettings): void;
  /** Whether to look for device changes even while nothing plays. */
  watch_devices(watching: boolean): void;
  /** Null once the playback has ended. */
  get_playback_state(playback_id: string): PlaybackState | null;
  /** Loads a decoder's module. */
  install_decoder(priority: number, module_url: string): void;
}

/** An event on its way to the engine. That of an ending carries the playback's last state. */
export type BackendEvent = {
  [Name in keyof EngineEvents]: {
    event: Name;
    data: EngineEvents[Name];
    state?: PlaybackState | undefined;
  };
}[keyof EngineEvents];

/** Where an engine's commands go. */
export interface AudioBackend {
  /** Runs one command. Commands take effect in the order of their calls. */
  call<Method extends keyof BackendCommands>(
    method: Method,
    ...args: Parameters<BackendCommands[Method]>
  ): Promise<ReturnType<BackendCommands[Method]>>;
  /**
   * Runs a command that wants no answer, in order with the others. If it fails, an event says so:
   * `playback_ended` for a play, and otherwise `warning`. Without this method, `call` is used.
   */
  post?(method: keyof BackendCommands, args: unknown[]): void;
  /** The time of what is being heard. Without this method, the engine goes by the wall. */
  now_ms?(): number;
  /** How far past `now_ms` a time must be to be kept exactly. */
  lead_ms?(): number;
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
