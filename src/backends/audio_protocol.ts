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

/**
 * The calls that the audio worker answers. A source's `stream` stays on the engine's thread, and
 * the worker pulls from it by id.
 */
export interface AudioWorkerApi {
  start(setup: AudioThreadSetup): void;
  run(method: keyof BackendCommands, args: unknown[]): Promise<unknown>;
  post(batch: Batch): void;
  /** Returns the last known health at once, without probing the devices. */
  health(): Health;
  /** Sets whether the worker sends the engine a copy of the mix. */
  tap(on: boolean): void;
  /**
   * Shuts the runtime down. It then sets `done`, for a caller that is exiting and so cannot receive
   * an answer.
   */
  dispose(done?: Int32Array): Promise<void>;
  /** Resolves when the thread can be terminated without leaking its workers' native memory. */
  settle(): Promise<void>;
}

/** What the audio worker asks of the engine's thread. */
export interface AudioParentApi {
  emit(event: BackendEvent): void;
  /** Reports that the first `plays` playbacks have all finished. */
  idle(plays: number): void;
  /** Reports that the worker cannot go on, and has released what it could. */
  crashed(message: string): void;
  mixed(stereo: Float32Array, sampleRate: number): void;
  pull(playbackId: string): Promise<ArrayBufferView | null>;
  cancel(playbackId: string): void;
}
