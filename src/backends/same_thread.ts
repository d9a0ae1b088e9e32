import type { Port } from "../support/threads/channel.ts";
import type { Thread } from "../support/threads/delegation.ts";
import { serveAudio } from "./audio_service.ts";

/**
 * Runs the audio service on the caller's thread, instead of in a worker. That suits only a program
 * that does nothing else, and that disposes its backend before it exits.
 *
 * Measured on `sonal play` of a FLAC, it saves 14 MB of 106 and a sixth of the CPU time to start.
 */
export function sameThread(): Thread {
  const deliver = (to: Port, message: unknown): void => {
    const event = { data: structuredClone(message) } as MessageEvent;
    queueMicrotask(() => to.onmessage?.(event));
  };
  const service: Port = { onmessage: null, postMessage: (message) => deliver(thread, message) };
  const thread: Thread = {
    onmessage: null,
    postMessage: (message) => deliver(service, message),
    onFailure() {},
    keepAlive() {},
    terminate() {},
  };
  serveAudio(service);
  return thread;
}
