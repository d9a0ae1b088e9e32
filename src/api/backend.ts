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
export interface BackendCommands extends Omit<Settled<ForwardedCommands>, "set_send"> {
  /** Opens a source and starts it. The playbacks in `replaces` are stopped only if that works. */
  play(
    playback_id: string,
    source: Source | LoadedSource,
    options: PlayOptions,
    replaces: string[],
  ): void;
  /** Cancels a playback that is still opening and has replaced nothing. Returns whether it did. */
  call_off(playback_id: string): boolean;
  /** Fades out every echo and reverb. `stop_all` sends this after its stops, with the same fade. */
  end_tails(fade_out_ms?: Timing): void;
  /** Decodes a source whole, and keeps it under that id. */
  load(sound_id: string, source: Source): SoundFormat;
  /** Frees a loaded sound, or cancels its loading. Its playbacks play on. */
  unload(sound_id: string): void;
  /** Gives a copy of a loaded sound's interleaved samples. */
  read_sound(sound_id: string): Float32Array;
  /** Starts to record an input under that id. */
  open_capture(capture_id: string, options: CaptureOptions): void;
  /** Waits for a recording's next frames. Returns null once the recording has been closed. */
  read_capture(capture_id: string): Float32Array | null;
  /** Stops recording. */
  close_capture(capture_id: string): void;
  /** Moves the listener. `forward` and `up` come together or not at all. */
  set_listener(settings: ListenerSettings, ramp_ms?: Timing): void;
  /** Sets the level of a send. */
  set_send(target: string, bus: string, level: number, timing?: Timing): void;
  /** Makes or changes a bus. */
  set_bus(bus: string, settings: BusSettings): void;
  /** Sets whether the backend looks for device changes even while nothing plays. */
  watch_devices(watching: boolean): void;
  /** Reads a playback's state. Returns null once the playback has ended. */
  get_playback_state(playback_id: string): PlaybackState | null;
  /** Loads a decoder's module. */
  install_decoder(priority: number, module_url: string): void;
}

/** An event that a backend sends to its engine. `playback_ended` also has the final state. */
export type BackendEvent = {
  [Name in keyof EngineEvents]: {
    event: Name;
    data: EngineEvents[Name];
    state?: PlaybackState | undefined;
  };
}[keyof EngineEvents];

/** The interface that an engine sends its commands to, which decides where the sound goes. */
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
  /** Returns the time of the sound being heard. Without this method, the wall clock is used. */
  now_ms?(): number;
  /** Returns how far past `now_ms` a time must be for the backend to keep it exactly. */
  lead_ms?(): number;
  /** Adds a listener for the backend's events. */
  subscribe(listener: (event: BackendEvent) => void): void;
  /** Ends every playback and releases everything. A second call does nothing. */
  dispose(): Promise<void>;
}

/** The methods of a runtime that carries out the backend's commands. Each may be async. */
export type CommandHandlers = {
  [Method in keyof BackendCommands]: (
    ...args: Parameters<BackendCommands[Method]>
  ) => ReturnType<BackendCommands[Method]> | Promise<ReturnType<BackendCommands[Method]>>;
};
