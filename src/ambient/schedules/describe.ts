import { basename, isAbsolute } from "node:path";
import type { Preset } from "../types.ts";
import { dateOf, nextMoment } from "./schedule_times.ts";
import type { StoredSchedule } from "./stored_schedule.ts";
import type { Schedule } from "./types.ts";

/** What schedules refer to, read once for any number of them. */
export interface Lookup {
  preset(idOrName: string | undefined): Preset | null;
  soundName(id: string): string;
}

/** Names media briefly. A URL loses its password and its query, which may hold a key. */
function mediaName(source: string): string {
  const url = /^https?:/i.test(source) && URL.parse(source);
  if (url) return url.host + url.pathname.replace(/\/$/, "");
  return isAbsolute(source) && basename(source) || source;
}

/** Turns a stored schedule into the one that callers see. */
export function describe(stored: StoredSchedule, lookup: Lookup): Schedule {
  const { handledUntil: _, copy, skippedOn, ...settings } = stored;
  const { sound, media, enabled } = stored, preset = lookup.preset(stored.preset);
  const presetName = (preset ?? copy)?.name ?? stored.preset ??
    (sound ? lookup.soundName(sound) : mediaName(media!));
  const first = nextMoment(Date.now(), stored), skipped = enabled && dateOf(first) === skippedOn;
  return {
    ...settings,
    name: media ? mediaName(media) : presetName,
    preset: stored.preset ?? "",
    nextAt: enabled ? new Date(skipped ? nextMoment(first, stored) : first).toISOString() : null,
    ...skipped && { skippedAt: new Date(first).toISOString() },
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
    presetName,
    ...stored.preset && !preset && { presetMissing: true },
  };
}
