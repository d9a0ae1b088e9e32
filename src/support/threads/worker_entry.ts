// A worker's entry module is imported like any other and knows its own URL, so `deno pack`,
// `deno compile` and JSR carry it along. It loads the worker's code only inside that worker.
import type { Port } from "./channel.ts";
import { askParentToStart, receivePort, startWorkersFor, type Thread } from "./delegation.ts";

const DELEGATED = " (delegated)";
const ownName = "WorkerGlobalScope" in globalThis ? String(Reflect.get(globalThis, "name")) : "";
const job = ownName.replace(DELEGATED, "");
const create = (url: string, name: string): Worker => new Worker(url, { type: "module", name });

export const isWorker: boolean = job.startsWith("sonal-");
/** The URL of this module. In a bundle, every module has this same URL. */
export const ENTRY_MODULE_URL: string = import.meta.url;

/**
 * Wraps a worker's scope so that messages which arrive while its code is loading are held for the
 * first listener, instead of lost.
 */
function bufferingPort(scope: Port): Port {
  const held: MessageEvent[] = [];
  scope.onmessage = (event) => held.push(event);
  return {
    postMessage: (message) => scope.postMessage(message),
    set onmessage(listener: Port["onmessage"]) {
      scope.onmessage = listener;
      queueMicrotask(() => held.splice(0).forEach((event) => listener?.(event)));
    },
  };
}

/**
 * In one of Sonal's workers, the port to the thread that asked for the worker. Elsewhere it never
 * resolves.
 */
export const starter: Promise<Port> = !isWorker
  ? new Promise(() => {})
  : ownName.endsWith(DELEGATED)
  ? receivePort()
  : Promise.resolve(bufferingPort(globalThis as unknown as Port));

/**
 * Declares the module at `url` as a worker's entry, and returns the function that starts the
 * worker. Inside that worker, it calls `load`.
 */
export function workerEntry(
  name: `sonal-${string}`,
  url: string,
  load: () => Promise<unknown>,
): () => Thread {
  // The import is not awaited, because the worker's code may import its own entry module.
  if (job === name) load();
  return () =>
    isWorker
      ? askParentToStart(url, name)
      : startWorkersFor(create(url, name), (url, name) => create(url, name + DELEGATED));
}
