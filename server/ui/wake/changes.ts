import type { Schedule, ScheduleChanges } from "../../../src/ambient/schedules/types.ts";
import { inform } from "../state/notices.ts";
import { attempt, pathTo, request } from "../state/requests.ts";
import { schedules } from "../state/store.ts";
import { undoable } from "../state/undo.ts";

/** A restored schedule has a new id, under which the older steps of the undo must find it. */
const successors = new Map<string, string>();

export function pathOf({ id }: { id: string }): string {
  return successors.has(id) ? pathOf({ id: successors.get(id)! }) : pathTo("schedules", id);
}

function settingsOf(schedule: Schedule): ScheduleChanges {
  const { time, days, enabled, preset, presetMissing, sound, media, volume, fadeMs, durationMs } =
    schedule;
  return {
    time,
    days,
    enabled,
    // The server would refuse a preset that has been deleted.
    ...!presetMissing && { preset: preset || null },
    sound: sound ?? null,
    media: media ?? null,
    volume: volume ?? null,
    fadeMs: fadeMs ?? null,
    durationMs: durationMs ?? null,
  };
}

/** Puts a schedule back, whether it has been changed or removed. */
async function restore(old: Schedule): Promise<void> {
  const settings = settingsOf(old), all = await request<Schedule[]>("GET", "schedules");
  if (all.some((schedule) => pathOf(schedule) === pathOf(old))) {
    await request("PATCH", pathOf(old), settings);
  } else {
    const stand = old.presetMissing && { preset: "starter:morning-woods" };
    const { id } = await request<Schedule>("POST", "schedules", { ...stand, ...settings });
    if (id !== old.id) successors.set(old.id, id);
  }
  if (old.skippedAt) await request("POST", `${pathOf(old)}/skip`);
}

/** Saves a new schedule, or changes an `old` one. Either replaces one with the same time and days. */
export async function save(changes: ScheduleChanges, old?: Schedule): Promise<boolean> {
  const { time, days } = { ...old, ...changes };
  const twins = schedules.value.filter((other) =>
    other.id !== old?.id && other.time === time &&
    other.days.toSorted().join() === days?.toSorted().join()
  );
  const lost = [...old ? [old] : [], ...twins];
  const saving = request<Schedule>(
    old ? "PATCH" : "POST",
    old ? pathOf(old) : "schedules",
    changes,
  );
  if (!await attempt(saving)) return false;
  const { notice = "" } = await saving;
  if (lost.length === 0) return notice && inform(notice, "lasting"), true;
  return await undoable(`Changed the ${time} wake-up. ${notice}`.trim(), saving, async () => {
    for (const schedule of lost) await restore(schedule);
  });
}

export function remove(schedule: Schedule): Promise<boolean> {
  const removing = request("DELETE", pathOf(schedule));
  return undoable(`Deleted the ${schedule.time} wake-up.`, removing, () => restore(schedule));
}
