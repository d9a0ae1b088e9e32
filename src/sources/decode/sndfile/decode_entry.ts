import type { Thread } from "../../../support/threads/delegation.ts";
import { workerEntry } from "../../../support/threads/worker_entry.ts";

export const startDecodeWorker: () => Thread = workerEntry(
  "sonal-decode",
  import.meta.url,
  () => import("./decode_worker.ts"),
);
