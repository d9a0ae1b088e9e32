import { effect, signal } from "@preact/signals";
import { complain, isPlaying, mix, send, soundOf } from "./store.ts";

const RETRY_MS = 1500;

export const listening = signal(false);
const player = Object.assign(new Audio(), { id: "player" });

/**
 * Returns the URL of a silent WAV. Media keys go only to a page that is playing, so the page loops
 * this when it is not streaming.
 */
function silence(): string {
  const [rate, length] = [8000, 80_000];
  const header = Uint32Array.of(
    0x46464952,
    36 + length,
    0x45564157,
    0x20746d66,
    16,
    0x10001,
    rate,
    rate,
    0x80001,
    0x61746164,
    length,
  );
  return URL.createObjectURL(
    new Blob([header, new Uint8Array(length).fill(128)], { type: "audio/wav" }),
  );
}

function tuneIn(): void {
  // The URL is new each time, or the browser would resume the old stream where it left off.
  player.src = `api/stream?at=${Date.now()}`;
  player.play().catch((error) => {
    if (error.name !== "NotAllowedError") return;
    listening.value = false;
    complain(new Error("The browser would not play the stream. Press the button again."));
  });
}

async function retry(): Promise<void> {
  if (!listening.value || !(player.ended || player.error)) return;
  // An audio element is not told why the server refused it, so the stream is fetched to find out.
  const response = await fetch("api/stream").catch(() => null);
  if (response?.ok === false) {
    setListening(false);
    return complain(new Error((await response.json()).error));
  }
  await response?.body?.cancel();
  if (listening.value) tuneIn();
}

export function setListening(on: boolean): void {
  listening.value = on;
  if (on) return tuneIn();
  player.removeAttribute("src");
  player.load();
}

export function setUpMedia(): void {
  document.body.append(player);
  player.onended = player.onerror = () => setTimeout(retry, RETRY_MS);
  if (!("mediaSession" in navigator)) return;
  const keeper = Object.assign(new Audio(silence()), { loop: true });
  for (
    const [action, path] of [["play", "resume"], ["pause", "pause"], ["stop", "stop-all"]] as const
  ) {
    navigator.mediaSession.setActionHandler(action, () => void send(path));
  }
  effect(() => {
    if (isPlaying.value && !listening.value) keeper.play().catch(() => {});
    else keeper.pause();
    const title = mix.value.layers.map(({ soundId }) => soundOf(soundId).name).join(", ");
    navigator.mediaSession.playbackState = isPlaying.value ? "playing" : "paused";
    if (navigator.mediaSession.metadata?.title !== title) {
      navigator.mediaSession.metadata = new MediaMetadata({ title, artist: "Sonal" });
    }
  });
}
