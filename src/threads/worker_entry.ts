// Every worker starts here. The module is imported like any other and knows its own URL, so
// `deno pack`, `deno compile` and JSR carry it along. A worker's name selects the code to load.

/** The jobs that have a thread of their own. */
export type WorkerName = "sonal-audio" | "sonal-decode" | "sonal-speech";

export function startWorker(name: WorkerName): Worker {
  return new Worker(import.meta.url, { type: "module", name });
}

// Not awaited: the decode worker's starter imports this module, and the audio worker imports that.
const name = "WorkerGlobalScope" in globalThis ? (globalThis as { name?: string }).name : "";
if (name === "sonal-audio") import("../backends/audio_worker.ts");
if (name === "sonal-decode") import("../decode/sndfile/decode_worker.ts");
if (name === "sonal-speech") import("../speech/speech_worker.ts");
