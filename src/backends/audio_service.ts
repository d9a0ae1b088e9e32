import { setThreadPriority } from "../../ffi/process/priority.ts";
import type { BackendEvent } from "../api/backend.ts";
import { ENGINE_ERRORS, messageOf } from "../api/error.ts";
import type { Source } from "../api/sources.ts";
import { DeviceHost } from "../devices/device_host.ts";
import { Runtime } from "../runtime/runtime.ts";
import { loadLateCode } from "../sources/feed/sound_library.ts";
import { remoteStream } from "../sources/source_streams.ts";
import { Channel, type Port } from "../support/threads/channel.ts";
import { lingeringDone } from "../support/threads/lingering.ts";
import type { AudioParentApi, AudioWorkerApi } from "./audio_protocol.ts";
import { forEachInBatch, runPosted } from "./posting.ts";

/** Callers hear of a crash after this long at the latest, even if some device will not close. */
const MAX_CLEANUP_MS = 5000;

export interface AudioService {
  /** Tidies up, and tells the caller that the service has stopped. */
  crash(error: unknown): Promise<void>;
  warn(message: string): void;
}

/** Runs a runtime on real devices for whoever is at the other end of `port`. */
export function serveAudio(port: Port): AudioService {
  let runtime: Runtime;
  let host: DeviceHost;
  let plays = 0;
  let crashed = false;
  /**
   * The loading of speech, the network and the generators. Every command waits for it, so that
   * commands keep their order.
   */
  let loading: Promise<unknown> | undefined;
  let disposal: Promise<void> | undefined;

  // Disposes the runtime before reporting a crash, because just ending the thread would leave
  // devices open and decoders running.
  async function crash(error: unknown): Promise<void> {
    crashed = true;
    disposal ??= Promise.resolve().then(() => runtime.dispose());
    const timeout = new Promise((resolve) => setTimeout(resolve, MAX_CLEANUP_MS));
    await Promise.race([disposal, timeout]).catch(() => {});
    channel.notify("crashed", messageOf(error));
  }

  function emit(event: BackendEvent): void {
    if (!crashed) channel.notify("emit", event);
  }

  const api: AudioWorkerApi = {
    start(setup) {
      setThreadPriority("raised");
      if (!setup.quickStart) loading = loadLateCode();
      runtime = new Runtime({
        makeHost: (controls, listener) => host = new DeviceHost(setup, controls, listener),
        layout: setup.layout,
        deviceListLock: setup.deviceListLock,
        networkTimeoutMs: setup.networkTimeoutMs,
        emit,
        onIdle: () => crashed || channel.notify("idle", plays),
        onCrash: (error) => void crash(error),
      });
    },
    async run(method, args) {
      if (method === "play" || method === "open_capture") plays++;
      if (method === "play" || method === "load") {
        const [id, source] = args as [string, Source];
        if ("stream" in source) {
          source.stream = remoteStream(
            () => channel.call("pull", id),
            () => channel.notify("cancel", id),
          );
        }
      }
      try {
        await loading;
        return await runtime.run(method, args);
      } finally {
        // Cleanup after a crash settles calls that never took effect. They are left unanswered, and
        // the parent fails them.
        if (crashed) await new Promise(() => {});
      }
    },
    async post(batch) {
      await loading;
      forEachInBatch(batch, (method, args) => {
        if (method === "play") plays++;
        runPosted(runtime, method, args, emit);
      });
    },
    health: () => runtime.health,
    tap(on) {
      host.tap = on ? (stereo, rate) => channel.notify("mixed", stereo, rate) : null;
    },
    async dispose(done) {
      await loading;
      await (disposal ??= runtime.dispose());
      if (!done) return;
      Atomics.store(done, 0, 1);
      Atomics.notify(done, 0);
    },
    settle: lingeringDone,
  };

  const channel = new Channel<AudioParentApi>(port, api, ENGINE_ERRORS);

  return {
    crash,
    warn: (message) =>
      channel.notify("emit", { event: "warning", data: { playback_id: null, message } }),
  };
}
