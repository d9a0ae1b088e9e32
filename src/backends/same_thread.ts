import type { Port } from "../support/threads/channel.ts";
import type { Thread } from "../support/threads/delegation.ts";
import { serveAudio } from "./audio_service.ts";

/**
 * Stands in for the audio thread, on the caller's own. That starts sooner and takes less memory, but
 * suits only a program that does nothing else, and that disposes its backend before it exits.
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
