import { useSignal } from "@preact/signals";
import {
  BookOpen,
  Disc3,
  RadioTower,
  RotateCcw,
  RotateCw,
  SkipBack,
  SkipForward,
  SlidersHorizontal,
  Volume1,
  X,
} from "lucide-preact";
import type { VNode } from "preact";
import type { MediaState } from "../../../src/ambient/types.ts";
import { IconButton } from "../controls/buttons.tsx";
import { Select, Switch } from "../controls/fields.tsx";
import { Slider } from "../controls/slider.tsx";
import { useTicks } from "../controls/ticks.ts";
import { jump, stopMedia } from "../state/actions.ts";
import { setting } from "../state/moves.ts";
import { send } from "../state/requests.ts";
import { mediaPosition } from "../state/store.ts";
import { formatClock } from "../text/duration.ts";

const SPEEDS = [0.75, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2];
const SKIP_MS = 30_000;

type Props = { media: MediaState };

const adjust = (changes: object): Promise<boolean> => send("media", changes, "PATCH");

/** The position in seconds, which is the unit of its slider. */
const position = (): ReturnType<typeof setting> =>
  setting("position", mediaPosition() / 1000, (seconds) => {
    const positionMs = Math.round(1000 * seconds);
    return jump(`Moved to ${formatClock(positionMs)}.`, "media/seek", { positionMs });
  });

function chapterAt({ chapters }: MediaState): number {
  return chapters.findLastIndex(({ startMs }) => startMs <= 1000 * position().value + 1);
}

function Details({ media }: Props): VNode {
  useTicks();
  const { name, title, index, count, chapters, speed, paused, waiting } = media;
  const parts = [
    paused ? "Paused" : waiting && "Connecting…",
    chapters[chapterAt(media)]?.title,
    name !== title && name,
    count > 1 && `${index + 1} of ${count}`,
    speed !== 1 && `${speed}×`,
  ];
  return <small>{parts.filter(Boolean).join(" · ")}</small>;
}

function Position({ durationMs }: { durationMs: number }): VNode {
  useTicks();
  const { value, onMove } = position();
  return (
    <div class="position">
      <Slider
        label="Position"
        max={Math.max(1, Math.floor(durationMs / 1000))}
        step={Math.max(1, Math.round(durationMs / 1e6))}
        format={(seconds) => formatClock(1000 * seconds)}
        value={value}
        onChoose={onMove}
      />
      <span class="value">{formatClock(durationMs)}</span>
    </div>
  );
}

function Steps({ media: { count, chapters, durationMs } }: Props): VNode | null {
  const hasSteps = count > 1 || chapters.length > 1,
    unit = chapters.length > 1 ? "chapter" : "track";
  if (!hasSteps && durationMs === null) return null;
  function skip(byMs: number): void {
    const { value, onMove } = position();
    onMove(Math.max(0, Math.min(durationMs! - 1000, 1000 * value + byMs)) / 1000);
  }
  return (
    <div class="steps">
      {hasSteps && (
        <IconButton
          repeats
          icon={SkipBack}
          label={`Previous ${unit}`}
          onClick={() => jump(`Went back a ${unit}.`, "media/previous")}
        />
      )}
      {durationMs !== null && (
        <>
          <IconButton
            repeats
            icon={RotateCcw}
            label="Back 30 seconds"
            onClick={() => skip(-SKIP_MS)}
          />
          <IconButton
            repeats
            icon={RotateCw}
            label="Forward 30 seconds"
            onClick={() => skip(SKIP_MS)}
          />
        </>
      )}
      {hasSteps && (
        <IconButton
          repeats
          icon={SkipForward}
          label={`Next ${unit}`}
          onClick={() => jump(`Skipped to the next ${unit}.`, "media/next")}
        />
      )}
    </div>
  );
}

function More({ media }: Props): VNode {
  useTicks();
  const { chapters, count, speed, shuffle } = media;
  return (
    <>
      <div class="pair">
        <label class="field">
          Speed
          <Select value={speed} onChoose={(speed) => adjust({ speed: Number(speed) })}>
            {[...new Set([...SPEEDS, speed])].sort().map((speed) => (
              <option key={speed} value={speed}>{speed}×</option>
            ))}
          </Select>
        </label>
        {chapters.length > 1 && (
          <label class="field">
            Chapter
            <Select
              value={chapterAt(media)}
              onChoose={(index) => position().onMove(chapters[Number(index)]!.startMs / 1000)}
            >
              {chapters.map(({ title }, i) => (
                <option key={i} value={i}>{title || `Chapter ${i + 1}`}</option>
              ))}
            </Select>
          </label>
        )}
      </div>
      {count > 1 && (
        <label class="check">
          <Switch on={shuffle} onFlip={(shuffle) => adjust({ shuffle })} />Shuffle
        </label>
      )}
    </>
  );
}

/** Shows the station, book or music that plays beside the layers. */
export function MediaRow({ media }: Props): VNode {
  const { name, title, count, chapters, durationMs, volume, paused } = media;
  const open = useSignal(false), isLive = durationMs === null && count === 1;
  const Icon = isLive ? RadioTower : chapters.length > 1 ? BookOpen : Disc3;
  return (
    <li class="strip media" data-paused={paused}>
      <div class="row">
        <span class="badge">
          <Icon size={20} strokeWidth={1.5} aria-hidden="true" />
        </span>
        <div class="title">
          <span title={title}>{title}</span>
          <Details media={media} />
        </div>
        {!isLive && (
          <IconButton
            icon={SlidersHorizontal}
            label={`Speed and more for ${name}`}
            aria-expanded={open.value}
            onClick={() => open.value = !open.value}
          />
        )}
        <IconButton icon={X} label={`Stop ${name}`} onClick={() => stopMedia(media)} />
      </div>
      {durationMs !== null && <Position durationMs={durationMs} />}
      <Steps media={media} />
      <div class="level">
        {!isLive && <Volume1 size={18} aria-hidden="true" />}
        <Slider
          label={`Volume of ${name}`}
          {...setting("media", volume, (volume) => adjust({ volume }))}
        />
      </div>
      {open.value && !isLive && <More media={media} />}
    </li>
  );
}
