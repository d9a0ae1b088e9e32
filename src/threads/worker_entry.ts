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

/** In a worker: the way to whoever asked for it. */
export const starter: Promise<Port> = ownName.startsWith("sonal-") && ownName.endsWith(DELEGATED)
  ? receivePort()
  : Promise.resolve(globalThis as unknown as Port);

// Not awaited: the decode worker's starter imports this module, and the audio worker imports that.
const job = ownName.replace(DELEGATED, "");
if (job === "sonal-audio") import("../backends/audio_worker.ts");
if (job === "sonal-decode") import("../decode/sndfile/decode_worker.ts");
if (job === "sonal-speech") import("../speech/speech_worker.ts");
