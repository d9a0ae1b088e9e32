import type { Thread } from "../../support/threads/delegation.ts";
import { workerEntry } from "../../support/threads/worker_entry.ts";

export const startListingWorker: () => Thread = workerEntry(
  "sonal-playlist",
  import.meta.url,
  () => import("./listing_worker.ts"),
);
