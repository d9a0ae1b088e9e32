import type { Thread } from "../../support/threads/delegation.ts";
import { workerEntry } from "../../support/threads/worker_entry.ts";

export const startSpeechWorker: () => Thread = workerEntry(
  "sonal-speech",
  import.meta.url,
  () => import("./speech_worker.ts"),
);
