// In Deno 2.9 a worker that another worker starts sleeps for a second before it takes messages. So
// the audio thread has its parent start workers for it, and then talks to each directly through a
// port.
import type { Port } from "./channel.ts";
import { keepAlive } from "./keep_alive.ts";

/** A handle to a worker, whether this thread started it or its parent did. */
export interface Thread extends Port {
  /** Called if the worker dies of an error. */
  onFailure: (message: string) => void;
  /** Sets whether the worker keeps the process from exiting. */
  keepAlive(keep: boolean): void;
  terminate(): void;
}

interface StartRequest {
  startWorker: string;
  url: string;
  data: MessagePort;
  /**
   * This port carries the worker's failure to the audio thread, and the order to terminate it to
   * the parent.
   */
  control: MessagePort;
}

const scope = globalThis as unknown as Pick<Worker, "postMessage" | "onmessage">;

/** Asks the parent thread to start a worker. This is called on the audio thread. */
export function askParentToStart(url: string, name: string): Thread {
  const [data, control] = [new MessageChannel(), new MessageChannel()];
  const request: StartRequest = {
    startWorker: name,
    url,
    data: data.port2,
    control: control.port2,
  };
  scope.postMessage(request, [data.port2, control.port2]);
  const thread = Object.assign(data.port1, {
    onFailure: (_: string): void => {},
    // This does nothing, because the audio thread is itself kept alive while any of its workers has
    // work.
    keepAlive(): void {},
    terminate(): void {
      control.port1.postMessage("end");
      data.port1.close();
      control.port1.close();
    },
  });
  control.port1.onmessage = (event) => thread.onFailure(event.data);
  return thread;
}

/**
 * Receives the port to the audio thread. This is called in a worker that was started on that
 * thread's behalf.
 */
export function receivePort(): Promise<Port> {
  return new Promise((resolve) => scope.onmessage = (event) => resolve(event.data));
}

function onFailure(worker: Worker, listener: (message: string) => void): void {
  worker.onerror = (event) => {
    event.preventDefault();
    listener(event.message);
  };
}

/**
 * Wraps `worker` as a thread, and starts the workers that it asks for. Terminating the thread
 * terminates those too.
 */
export function startWorkersFor(
  worker: Worker,
  create: (url: string, name: string) => Worker,
): Thread {
  const endings = new Set<() => void>();

  function start({ startWorker, url, data, control }: StartRequest): void {
    const child = create(url, startWorker);
    const end = (): void => {
      endings.delete(end);
      child.terminate();
      control.close();
    };
    endings.add(end);
    child.postMessage(data, [data]);
    onFailure(child, (message) => control.postMessage(message));
    control.onmessage = end;
    keepAlive(child, false);
    (control as MessagePort & { unref?(): void }).unref?.();
  }

  const thread: Thread = {
    onmessage: null,
    onFailure: () => {},
    postMessage: (message) => worker.postMessage(message),
    keepAlive: (keep) => keepAlive(worker, keep),
    terminate() {
      worker.terminate();
      for (const end of endings) end();
    },
  };
  worker.onmessage = (event) =>
    event.data.startWorker ? start(event.data) : thread.onmessage?.(event);
  onFailure(worker, (message) => thread.onFailure(message));
  return thread;
}
