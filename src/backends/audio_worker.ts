import { messageOf } from "../api/error.ts";
import { starter } from "../support/threads/worker_entry.ts";
import { serveAudio } from "./audio_service.ts";

const { crash, warn } = serveAudio(await starter);

// Turns an unhandled error into a warning. Users' decoders run on this thread, and a bug in one
// must not stop all sound.
function reportStray(event: Event, error: unknown): void {
  event.preventDefault();
  warn(`An error on the audio thread was not handled: ${messageOf(error)}`);
}
// Deno does not tell a parent that its worker has closed itself, so the engine would wait for ever.
globalThis.close = Deno.exit = (() => void crash("code on it asked to exit")) as never;

addEventListener("unhandledrejection", (event) => reportStray(event, event.reason));
addEventListener("error", (event) => reportStray(event, event.error));
