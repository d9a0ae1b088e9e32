import { signal } from "@preact/signals";
import { checkConnection } from "./connection.ts";
import { inform } from "./notices.ts";
import { ApiError, complain } from "./requests.ts";

const WATCH_MS = 500, RETRY_MS = 1500;
/**
 * A player that has lost this much time, to one stall or to many, tunes in afresh. It would never
 * catch up by itself, and a connection that died with no close raises no error.
 */
const MAX_BEHIND_MS = 5000;

export const listening = signal(false);
/** Whether the player is meant to be listening, but its sound has stopped arriving. */
export const stalled = signal(false);

const player = Object.assign(new Audio(), { id: "player" });
/** Each stream takes one of the browser's six connections, so the tabs agree on one listener. */
const tabs = new BroadcastChannel("listening");
let tunedAt = 0, wasInterrupted = false;

function tuneIn(): void {
  tunedAt = Date.now();
  // The URL is new each time, or the browser would resume the old stream where it left off.
  player.src = `api/stream?at=${tunedAt}`;
  player.play().catch((error) => {
    if (error.name !== "NotAllowedError") return;
    setListening(false);
    inform("The browser would not play the stream. Press the button again.", "error");
  });
}

/** An audio element is not told why the server refused it, so the stream is fetched to find out. */
async function explainError(): Promise<void> {
  const response = await fetch("api/stream", { signal: AbortSignal.timeout(MAX_BEHIND_MS) });
  if (response.ok) return await response.body?.cancel();
  const { error } = await response.json();
  setListening(false);
  complain(new ApiError(response.status, error));
}

function watch(): void {
  if (!listening.value) return;
  const sinceMs = Date.now() - tunedAt;
  const isBroken = (player.ended || player.error) && sinceMs > RETRY_MS;
  if (!isBroken && sinceMs - 1000 * player.currentTime < MAX_BEHIND_MS) return;
  stalled.value = true;
  checkConnection();
  tuneIn();
}

export function setListening(on: boolean): void {
  listening.value = on;
  stalled.value = wasInterrupted = false;
  if (on) {
    tabs.postMessage(null);
    return tuneIn();
  }
  player.removeAttribute("src");
  player.load();
}

/** Listens again if it was the system that stopped the player. */
export function resumeListening(): void {
  if (wasInterrupted) setListening(true);
}

export function setUpListening(): void {
  document.body.append(player);
  player.onplaying = () => stalled.value = false;
  player.onerror = () => explainError().catch(() => {});
  // The system pauses a player for a call, or when headphones are pulled out. Tuning in again then
  // would play from the loudspeaker.
  player.onpause = () => {
    if (!listening.value || !player.paused || player.ended || player.error) return;
    setListening(false);
    wasInterrupted = true;
  };
  tabs.onmessage = () => {
    if (listening.value) inform("Another tab is listening now.", "lasting");
    setListening(false);
  };
  setInterval(watch, WATCH_MS);
}
