import type { Thread } from "../support/threads/delegation.ts";
import { workerEntry } from "../support/threads/worker_entry.ts";

export const startAudioWorker: () => Thread = workerEntry(
  "sonal-audio",
  import.meta.url,
  () => import("./audio_worker.ts"),
);
