// Every worker starts here. The module is imported like any other and knows its own URL, so
// `deno pack`, `deno compile` and JSR carry it along. A worker's name selects the code to load.
import type { Port } from "./channel.ts";
import { askParentToStart, receivePort, startWorkersFor, type Thread } from "./delegation.ts";

/** The jobs that have a thread of their own. */
export type WorkerName = "sonal-audio" | "sonal-decode" | "sonal-speech";

const DELEGATED = " (delegated)";
const ownName = "WorkerGlobalScope" in globalThis ? String(Reflect.get(globalThis, "name")) : "";
const create = (name: string): Worker => new Worker(import.meta.url, { type: "module", name });

export function startWorker(name: WorkerName): Thread {
  if (ownName === "sonal-audio") return askParentToStart(name);
  return startWorkersFor(create(name), (name) => create(name + DELEGATED));
}

const job = ownName.replace(DELEGATED, "");

/** What comes while the worker's code is loading would be lost, so it is held for the first listener. */
function patientPort(scope: Port): Port {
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

/** In one of Sonal's workers: the way to whoever asked for it. */
export const starter: Promise<Port> = !job.startsWith("sonal-")
  ? new Promise(() => {})
  : ownName.endsWith(DELEGATED)
  ? receivePort()
  : Promise.resolve(patientPort(globalThis as unknown as Port));

// Not awaited: the decode worker's starter imports this module, and the audio worker imports that.
if (job === "sonal-audio") import("../backends/audio_worker.ts");
if (job === "sonal-decode") import("../decode/sndfile/decode_worker.ts");
if (job === "sonal-speech") import("../speech/speech_worker.ts");
