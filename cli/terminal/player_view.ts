import stringWidth from "npm:string-width@^9.0.0";
import type { Levels } from "../../src/api/playback.ts";
import { printable } from "../../src/support/text.ts";
import { formatTime } from "./time.ts";
import { levelMeter, progressBar, styled } from "./style.ts";

interface PlayerView {
  status: string;
  title: string;
  /** The track's number, such as "2/10", or empty if there is only one track. */
  trackNumber: string;
  /** The chapter's title and its number, such as "2/10". */
  chapter: { title: string; number: string } | null;
  positionMs: number;
  durationMs: number | null;
  speed: number;
  /** The change of pitch, in semitones. */
  pitch: number;
  levels: Levels;
  volume: number;
  /** Pairs of a key and what it does. */
  keys: [string, string][];
}

const MAX_WIDTH = 100;

/** Shortens `text` to `width` cells of a terminal. */
export function fit(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  let kept = "", used = 1;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if ((used += stringWidth(segment)) > width) break;
    kept += segment;
  }
  return width > 0 ? kept + "…" : "";
}

function keyHints(keys: [string, string][], width: number): string[] {
  const lines: string[] = [];
  for (const hint of keys.map((pair) => pair.join(" "))) {
    if (lines.length > 0 && lines.at(-1)!.length + 2 + hint.length <= width) {
      lines[lines.length - 1] += "  " + hint;
    } else lines.push(hint);
  }
  return lines.slice(0, 3).map((line) => styled("dim", line));
}

function chapterLines({ chapter }: PlayerView, width: number): string[] {
  if (!chapter) return [];
  const title = fit(printable(chapter.title), width - chapter.number.length - 2);
  return [`${title}  ${styled("dim", chapter.number)}`];
}

export function playerLines(view: PlayerView, columns: number): string[] {
  const width = Math.min(columns - 1, MAX_WIDTH);
  const { status, trackNumber, positionMs, durationMs, speed, pitch, levels } = view;
  const title = fit(
    printable(view.title),
    width - status.length - 2 - (trackNumber && trackNumber.length + 2 || 0),
  );
  const position = formatTime(positionMs);
  const duration = durationMs === null ? "--:--" : formatTime(durationMs);
  const ending = [
    duration,
    ...speed === 1 ? [] : [`${speed}×`],
    ...pitch === 0 ? [] : [`${pitch > 0 ? "+" : ""}${pitch} st`],
  ].join("  ");
  const bar = progressBar(
    durationMs ? positionMs / durationMs : 0,
    width - position.length - ending.length - 2,
  );
  const volume = `volume ${String(Math.round(view.volume * 100)).padStart(3)}%`;
  const meter = (width - volume.length - 8) >> 1;
  return [
    [styled("cyan", status), styled("bold", title), styled("dim", trackNumber)].join("  ")
      .trimEnd(),
    ...chapterLines(view, width),
    `${position} ${bar} ${ending}`,
    `L ${levelMeter(levels.left, meter)}  R ${levelMeter(levels.right, meter)}  ${volume}`,
    ...keyHints(view.keys, width),
  ];
}
