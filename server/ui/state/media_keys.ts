import { effect } from "@preact/signals";
import { play, stopAll } from "./actions.ts";
import { listening, resumeListening } from "./listening.ts";
import { send } from "./requests.ts";
import { isPlaying, lastMix, mix, soundOf } from "./store.ts";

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

export function setUpMediaKeys(): void {
  if (!("mediaSession" in navigator)) return;
  const session = navigator.mediaSession;
  const keeper = Object.assign(new Audio(silence()), { loop: true });
  session.setActionHandler("play", () => (resumeListening(), play()));
  session.setActionHandler("pause", () => send("pause"));
  session.setActionHandler("stop", stopAll);
  effect(() => {
    const { media } = mix.value;
    session.setActionHandler("nexttrack", media && (() => send("media/next")));
    session.setActionHandler("previoustrack", media && (() => send("media/previous")));
    if (isPlaying.value && !listening.value) keeper.play().catch(() => {});
    else keeper.pause();
    session.playbackState = isPlaying.value ? "playing" : "paused";
    // Once the mix has ended, the title is that of the mix which Play would bring back.
    const names = lastMix.value.layers.map(({ soundId }) => soundOf(soundId).name);
    const title = [...media ? [media.title] : [], ...names].join(", ");
    if (session.metadata?.title !== title) {
      session.metadata = new MediaMetadata({ title, artist: "Sonal" });
    }
  });
}
