import { AudioLines, X } from "lucide-preact";
import type { VNode } from "preact";
import type { OtherSound } from "../../../src/ambient/types.ts";
import { IconButton } from "../controls/buttons.tsx";
import { Slider } from "../controls/slider.tsx";
import { setting } from "../state/moves.ts";
import { send } from "../state/requests.ts";
import { Resume } from "./layer_row.tsx";

/** Shows a sound that another program has started on the server's engine. */
export function OtherRow(
  { other: { playbackId, title, volume, paused } }: { other: OtherSound },
): VNode {
  const level = setting(
    `volume ${playbackId}`,
    volume,
    (level) => send("engine/set_volume", { target: playbackId, level, fade_ms: 100 }),
  );
  const stop = (): unknown =>
    confirm(`Stop “${title}”? Only the program that started it can start it again.`) &&
    send("engine/stop", { playback_id: playbackId, fade_out_ms: 300 });
  return (
    <li class="strip" data-paused={paused}>
      <div class="row">
        <span class="badge">
          <AudioLines size={20} strokeWidth={1.5} aria-hidden="true" />
        </span>
        <div class="title">
          <span>{title}</span>
          <small>{paused ? "Paused" : "From another program"}</small>
        </div>
        {paused && <Resume name={title} playbackId={playbackId} />}
        <IconButton icon={X} label={`Stop ${title}`} onClick={stop} />
      </div>
      <div class="level">
        <Slider label={`Volume of ${title}`} {...level} />
      </div>
    </li>
  );
}
