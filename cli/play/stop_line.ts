import { chapterAt, type Queue } from "../../src/queue/queue.ts";
import { printable } from "../../src/support/text.ts";
import { formatTime } from "../terminal/time.ts";

/**
 * Says where a closed queue stopped, and how to carry on. Gives null if there is nothing to carry
 * on with: a list that has finished, a station, a loop or a pipe.
 */
export function stopLine({ left, tracks, settings }: Queue): string | null {
  if (!left) return null;
  const { track: { index, label, state, chapters }, positionMs, remembered } = left;
  const track = tracks[index]!;
  if (state.live || state.loop || !("source" in track) || track.source.kind !== "asset") {
    return null;
  }
  const time = formatTime(positionMs), chapter = chapters[chapterAt(chapters, positionMs)];
  const where = `Stopped at ${time} in ${label}${chapter ? ` (${chapter.title})` : ""}.`;
  // The tracks of a cue sheet are one file, through which --start counts.
  const beforeMs = settings.shuffle && tracks.length > 1 ? NaN : tracks.slice(0, index).reduce(
    (sum, each) => sum + ("lengthMs" in each ? each.lengthMs ?? NaN : NaN),
    0,
  );
  const how = remembered && !settings.shuffle
    ? `play it again with --resume${settings.startMs === undefined ? "" : " in place of --start"}`
    : Number.isNaN(beforeMs)
    ? `play that file with --start ${time}`
    : `play it again with --start ${formatTime(beforeMs + positionMs)}`;
  return printable(`${where} To carry on, ${how}.`);
}
