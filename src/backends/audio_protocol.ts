import type { BackendCommands, BackendEvent } from "../api/backend.ts";
import type { Health } from "../api/health.ts";
import type { Layout } from "../api/space.ts";
import type { DeviceHostSetup } from "../devices/device_host.ts";
import type { Batch } from "./posting.ts";

export interface AudioThreadSetup extends DeviceHostSetup {
  layout: Layout;
  networkTimeoutMs: number;
  quickStart: boolean;
}

/** What the audio worker does. A source's `stream` stays behind, and is pulled by its id. */
export interface AudioWorkerApi {
  start(setup: AudioThreadSetup): void;
  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown>;
  post(batch: Batch): void;
  /** Answers at once, with no look at the devices. */
  health(): Health;
  /** Whether to send a copy of the mix. */
  tap(on: boolean): void;
  /** Sets `done`, for a thread that is exiting and so cannot receive an answer. */
  dispose(done?: Int32Array): Promise<void>;
  /** Resolves when the thread can be ended without stranding anything. */
  settle(): Promise<void>;
}

/** What the audio worker asks of the engine's thread. */
export interface AudioParentApi {
  emit(event: BackendEvent): void;
  /** Nothing is left of the first `plays` playbacks. */
  idle(plays: number): void;
  /** It cannot go on, and has released what it could. */
  crashed(message: string): void;
  mixed(stereo: Float32Array, sampleRate: number): void;
  pull(playbackId: string): Promise<ArrayBufferView | null>;
  cancel(playbackId: string): void;
}
