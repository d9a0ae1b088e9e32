// `deno bundle` puts Sonal and its user's program into one file, which is then also the entry of
// Sonal's workers and sidecar. In a worker or a sidecar, this module starts the right job and keeps
// the user's program from running.
import "../backends/audio_entry.ts";
import "../sources/decode/sndfile/decode_entry.ts";
import "../sources/network/listing_entry.ts";
import "../sources/speech/speech_entry.ts";
import { ENTRY_MODULE_URL, isWorker } from "../support/threads/worker_entry.ts";
import { AS_RUNTIME } from "./wire/protocol.ts";

if (import.meta.url === ENTRY_MODULE_URL) {
  if (isWorker) await new Promise(() => {});
  if (Deno.args[0] === AS_RUNTIME) await (await import("./wire/serve_runtime.ts")).runAsProcess();
}
