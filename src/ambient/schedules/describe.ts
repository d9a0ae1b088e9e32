import { basename, isAbsolute } from "node:path";
import { currentTimeZone } from "../../../ffi/native/time_zone.ts";
import type { Preset } from "../types.ts";
import { dateOf, localTimeOf, nextMoment } from "./schedule_times.ts";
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
  const next = skipped ? nextMoment(first, stored) : first;
  return {
    ...settings,
    name: media ? mediaName(media) : presetName,
    preset: stored.preset ?? "",
    nextAt: enabled ? new Date(next).toISOString() : null,
    nextLocal: enabled ? localTimeOf(next) : null,
    ...skipped && { skippedAt: new Date(first).toISOString(), skippedOn },
    timeZone: currentTimeZone().name(),
    presetName,
    ...stored.preset && !preset && { presetMissing: true },
  };
}
