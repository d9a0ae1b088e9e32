import { useSignal } from "@preact/signals";
import { Pencil, Plus, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Schedule } from "../../../src/ambient/schedules/types.ts";
import { Chip, IconButton } from "../controls/buttons.tsx";
import { Switch } from "../controls/fields.tsx";
import { send } from "../state/requests.ts";
import { isMissing, schedules } from "../state/store.ts";
import { formatDuration } from "../text/duration.ts";
import { pathOf, remove } from "./changes.ts";
import { describeDays } from "./days.ts";
import { WakeForm } from "./wake_form.tsx";

const dayOf = (moment: string, timeZone: string): string =>
  new Date(moment).toLocaleDateString([], { timeZone, weekday: "long" });

function Row({ schedule }: { schedule: Schedule }): VNode {
  const { time, name, days, enabled, durationMs, volume, sound, presetMissing } = schedule;
  const { nextAt, skippedAt, timeZone } = schedule, editing = useSignal(false);
  const details = [
    describeDays(days),
    durationMs && `for ${formatDuration(durationMs)}`,
    volume && `at ${Math.round(100 * volume)}%`,
  ];
  const skip = (skip: boolean): unknown => send(`${pathOf(schedule)}/skip`, { skip });
  return (
    <li class="wake" data-off={!enabled || undefined}>
      <div class="row">
        <strong>{time}</strong>
        <div class="title">
          <span>{name}</span>
          <small>{details.filter(Boolean).join(" · ")}</small>
        </div>
        <Switch
          label={`Wake at ${time}`}
          on={enabled}
          onFlip={(enabled) => send(pathOf(schedule), { enabled }, "PATCH")}
        />
      </div>
      {presetMissing && <p class="warning">Its preset was deleted, so it plays a copy.</p>}
      {sound && isMissing(sound) && (
        <p class="warning">Its sound is missing, so a starter mix plays.</p>
      )}
      <div class="row">
        {nextAt && (
          <Chip aria-pressed={!!skippedAt} onClick={() => skip(!skippedAt)}>
            {skippedAt
              ? `Skipping ${dayOf(skippedAt, timeZone)}`
              : `Skip ${dayOf(nextAt, timeZone)}`}
          </Chip>
        )}
        <IconButton
          icon={Pencil}
          kind="first-right"
          label={`Change the ${time} schedule`}
          aria-expanded={editing.value}
          onClick={() => editing.value = !editing.value}
        />
        <IconButton
          icon={Trash2}
          label={`Delete the ${time} schedule`}
          onClick={() => remove(schedule)}
        />
      </div>
      {editing.value && <WakeForm old={schedule} close={() => editing.value = false} />}
    </li>
  );
}

/**
 * Describes the next wake-up in the server's time zone, and also in the browser's if that differs.
 */
function nextOf(all: Schedule[]): string | null {
  const [next] = all.filter(({ nextAt }) => nextAt).sort((a, b) =>
    a.nextAt!.localeCompare(b.nextAt!)
  );
  if (!next) return null;
  const shown = (timeZone?: string): string =>
    new Date(next.nextAt!).toLocaleString([], {
      timeZone,
      weekday: "long",
      hour: "2-digit",
      minute: "2-digit",
      hourCycle: "h23",
    });
  const there = shown(next.timeZone), here = shown();
  return `Next: ${there}, in the time zone ${next.timeZone}.${
    here === there ? "" : ` That is ${here} where you are.`
  }`;
}

export function WakeUp(): VNode {
  const adding = useSignal(false), all = schedules.value;
  return (
    <section>
      <div class="heading">
        <h2>Wake up</h2>
        <Chip aria-expanded={adding.value} onClick={() => adding.value = !adding.value}>
          <Plus size={16} aria-hidden="true" />Add a wake-up
        </Chip>
      </div>
      <p class="hint">
        {nextOf(all) ?? "No wake-up is set. One can fade in a mix, a station or your own music."}
      </p>
      {adding.value && (
        <div class="card">
          <WakeForm close={() => adding.value = false} />
        </div>
      )}
      <ul class="list cards">
        {all.toSorted((a, b) => a.time.localeCompare(b.time)).map((schedule) => (
          <Row key={schedule.id} schedule={schedule} />
        ))}
      </ul>
    </section>
  );
}
