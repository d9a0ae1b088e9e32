import { z } from "npm:zod@^4.6.7";
import { LIMITS } from "../../api/limits.ts";
import { level, milliseconds, playOptions, source, text } from "../../api/schemas.ts";
import { mediaSettings, mediaSource, storedLayers, trackIndex } from "../checks.ts";
import type { PendingAnnouncement } from "../announcements/announcements.ts";
import type { SavedSound } from "../mix/other_sounds.ts";
import type { AlarmCall } from "../schedules/types.ts";
import type { MixSettings } from "../types.ts";

/** The content of `last-mix.json`. Its layers and media are the last that played, even if stopped. */
export interface SavedMix extends MixSettings {
  /** Where the media was, with the index counted in the unshuffled list. */
  mediaPlace?: { index: number; positionMs: number } | undefined;
  others?: SavedSound[] | undefined;
  playing: boolean;
  /** The mix is neither playing nor stopped. */
  paused?: boolean | undefined;
  /** The layers and the media were stopped, though other sounds may have played on. */
  onlyOthers?: boolean | undefined;
  timerEndsAt: string | null;
  /** The timer's whole length, which its fade depends on. */
  timerMs?: number | undefined;
  masterVolume: number;
  deviceId: string;
  alarm?: AlarmCall | undefined;
  announcements?: PendingAnnouncement[] | undefined;
}

const time = z.string().refine((written) => !Number.isNaN(Date.parse(written)));
const optional = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  schema.optional().catch(undefined);

/** A field that cannot be read takes its default, so that the others still count. */
const SAVED = z.object({
  layers: storedLayers.catch([]),
  media: optional(mediaSource),
  mediaSettings: optional(mediaSettings),
  mediaPlace: optional(z.object({ index: trackIndex, positionMs: milliseconds })),
  others: optional(
    z.array(z.object({ source, options: playOptions, paused: z.boolean().optional() })),
  ),
  playing: z.boolean().catch(false),
  paused: optional(z.boolean()),
  onlyOthers: optional(z.boolean()),
  timerEndsAt: time.nullable().catch(null),
  timerMs: optional(milliseconds),
  masterVolume: level.catch(1),
  deviceId: text.catch("default"),
  alarm: optional(z.object({
    scheduleId: z.string(),
    time: z.string(),
    name: z.string(),
    startsAt: z.number().min(0).max(8e15),
    fadeMs: milliseconds,
    durationMs: milliseconds.optional(),
    volume: level.optional(),
    media: mediaSource.optional(),
    mediaSettings: mediaSettings.optional(),
    layers: storedLayers,
    together: z.boolean().optional(),
  })),
  announcements: optional(
    z.array(z.object({ id: text, text, dueAt: time, options: z.looseObject({}) }))
      .max(LIMITS.announcements),
  ),
});

export function savedMixOf(written: unknown): SavedMix {
  return (SAVED.safeParse(written).data ?? SAVED.parse({})) as SavedMix;
}
