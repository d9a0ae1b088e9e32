// The sentences with which `sonal ctl` says what it did, and its summary of the state.
import type { ActionName } from "../../server/actions/table.ts";
import type { Schedule } from "../../src/ambient/schedules/types.ts";
import type { MediaState, MixerState } from "../../src/ambient/types.ts";
import { spokenLength } from "../../src/support/spoken_length.ts";
import { quote } from "../../src/support/text.ts";
import { table } from "../terminal/table.ts";
import { formatTime } from "../terminal/time.ts";
import { scheduleRow } from "./wake.ts";

/** An announcement's id is shown up to this length, which is enough to name it. */
const SHORT_ID = 4;

const percent = (level: unknown): string => `${Math.round(100 * Number(level))}%`;

/** Gives a time of day, with the weekday if it is more than a day off. */
function clock(time: string): string {
  const far = Date.parse(time) - Date.now() > 86_400_000;
  return new Date(time).toLocaleString("en-GB", {
    hour: "2-digit",
    minute: "2-digit",
    ...far && { weekday: "short" },
  });
}

const soon = (ms: unknown, time: string): string =>
  `in ${spokenLength(Number(ms))}, at ${clock(time)}`;

function mediaLine(
  { title, name, index, count, positionMs, durationMs, chapters }: MediaState,
): string {
  const chapter = chapters.findLast(({ startMs }) => startMs <= positionMs + 5);
  return [
    title === name ? quote(title) : `${quote(title)} on ${quote(name)}`,
    ...count > 1 ? [`track ${index + 1} of ${count}`] : [],
    ...chapter ? [`chapter ${quote(chapter.title)}`] : [],
    ...durationMs === null ? [] : [`${formatTime(positionMs)} of ${formatTime(durationMs)}`],
  ].join(", ");
}

const isSilent = ({ layers, media, others }: MixerState): boolean =>
  layers.length + others.length === 0 && !media;

/** The answer's fields and the parameters, which between them hold all that a sentence needs. */
type Facts = Record<string, unknown> & { missing?: string[]; preset?: { name: string } };

const nowPlaying = (_: Facts, { media }: MixerState): string =>
  media ? `${media.paused ? "Paused at" : "Playing"} ${mediaLine(media)}.` : "That was the end.";

export const REPORTS: Partial<Record<ActionName, (facts: Facts, state: MixerState) => string>> = {
  add_layer: ({ soundId, volume }) => `Added ${soundId} at ${percent(volume ?? 0.5)}.`,
  remove_layer: ({ playbackId }) => `Removed ${playbackId}.`,
  set_layer_volume: ({ playbackId, level }) => `${playbackId} is at ${percent(level)}.`,
  set_master_volume: ({ level }) => `The volume is ${percent(level)}.`,
  play_media: nowPlaying,
  next: nowPlaying,
  previous: nowPlaying,
  seek: nowPlaying,
  adjust_media: ({ volume, speed }) =>
    speed ? `The speed is ${speed}×.` : `The media is at ${percent(volume)}.`,
  stop_media: () => "Stopped the media.",
  pause: (_, state) => isSilent(state) ? "Nothing is playing." : "Paused.",
  resume: (_, state) => isSilent(state) ? "There is nothing to resume." : "Playing.",
  stop_all: () => "Stopped.",
  set_timer: ({ durationMs, endsAt }) => `The timer ends ${soon(durationMs, String(endsAt))}.`,
  cancel_timer: () => "The timer is off.",
  say: ({ inMs, dueAt, wait }) =>
    dueAt ? `It will be said ${soon(inMs, String(dueAt))}.` : wait ? "Said it." : "Saying it.",
  cancel_announcement: () => "The announcement is cancelled.",
  save_preset: ({ name }) => `Saved the preset ${quote(name)}.`,
  load_preset: ({ preset, missing }, { error }) =>
    `Playing ${quote(preset!.name)}${
      missing ? `, but not all of it. ${error?.message ?? ""}` : "."
    }`,
  save_station: ({ name }) => `Saved the station ${quote(name)}.`,
  delete_station: ({ id }) => `Deleted the station ${quote(id)}.`,
  snooze: (_, { alarm }) => {
    const until = alarm?.snoozedUntil;
    return until
      ? `The alarm rings again ${soon(Date.parse(until) - Date.now(), until)}.`
      : "Snoozed.";
  },
  dismiss: () => "The alarm is stopped.",
};

export function summary(state: MixerState, schedules: Schedule[]): string {
  const { layers, media, others, alarm, announcements, paused, timer, error } = state;
  const level = (part: { volume: number; paused?: true }): string =>
    `${percent(part.volume)}${part.paused && !paused ? " (paused)" : ""}`;
  const ringing = alarm?.snoozedUntil ? `snoozed until ${clock(alarm.snoozedUntil)}` : "ringing";
  return table([
    ["status", isSilent(state) ? "stopped" : paused ? "paused" : "playing"],
    ["volume", percent(state.masterVolume)],
    ["device", state.deviceId],
    ...timer ? [["timer", formatTime(timer.remainingMs)]] : [],
    ...alarm ? [["alarm", `${alarm.time} ${alarm.name}, ${ringing}`]] : [],
    ...media
      ? [[
        "media",
        `${mediaLine(media)}, ${media.speed === 1 ? "" : `${media.speed}×, `}${level(media)}`,
      ]]
      : [],
    ...layers.map((layer) => ["layer", `${layer.soundId} ${level(layer)}`]),
    ...others.map((sound) => ["sound", `${sound.title} ${level(sound)}`]),
    ...announcements.map((
      { id, text, dueAt },
    ) => ["say", `${id.slice(0, SHORT_ID)} at ${clock(dueAt)}: ${text}`]),
    ...schedules.map(scheduleRow),
    ...error ? [["error", error.message]] : [],
  ]);
}
