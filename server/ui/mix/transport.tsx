import { Pause, Play, Square, Volume2, VolumeX } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton } from "../controls/buttons.tsx";
import { Slider } from "../controls/slider.tsx";
import { masterVolume, stopAll, togglePlaying } from "../state/actions.ts";
import { hasLastMix, isIdle, isPlaying } from "../state/store.ts";

export function Transport(): VNode {
  const master = masterVolume(), Speaker = master.value > 0 ? Volume2 : VolumeX;
  return (
    <section class="transport" aria-label="Playback">
      <IconButton
        kind="primary"
        icon={isPlaying.value ? Pause : Play}
        label={isPlaying.value ? "Pause" : isIdle.value ? "Play the last mix" : "Play"}
        disabled={isIdle.value && !hasLastMix.value}
        onClick={togglePlaying}
      />
      <IconButton icon={Square} label="Stop all" onClick={stopAll} />
      <Speaker size={18} aria-hidden="true" />
      <Slider label="Master volume" {...master} />
    </section>
  );
}
