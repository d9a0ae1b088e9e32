import { useSignal } from "@preact/signals";
import { Pencil, Plus, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Schedule, Weekday } from "../../src/ambient/schedules/types.ts";
import { Chip, IconButton, Switch } from "./controls.tsx";
import { formatDuration } from "./duration.ts";
import { inform, presets, schedules, send, starters } from "./store.ts";

const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const FADES_MS = [30_000, 120_000, 300_000, 900_000, 1_800_000];
const DURATIONS_MS = [900_000, 1_800_000, 3_600_000, 7_200_000];

const codeOf = (day: string): Weekday => day.slice(0, 3).toLowerCase() as Weekday;
const pathOf = ({ id }: Schedule): string => `schedules/${encodeURIComponent(id)}`;

function daysOf({ days }: Schedule): string {
  const names = DAYS.filter((day) => days.includes(codeOf(day))).map((day) => day.slice(0, 3)).join(
    ", ",
  );
  return days.length === 7 ? "Every day" : names.replace("Mon, Tue, Wed, Thu, Fri", "Weekdays");
}

function lengths(defaults: number[], own: number | null | undefined): VNode[] {
  return [...new Set([...defaults, own ?? defaults[0]!])].sort((a, b) => a - b).map((ms) => (
    <option key={ms} value={ms}>{formatDuration(ms)}</option>
  ));
}

function Form({ old, close }: { old?: Schedule; close(): void }): VNode {
  const draft = useSignal({
    time: old?.time ?? "07:00",
    preset: old?.preset ?? "starter:morning-woods",
    days: old?.days ?? DAYS.map(codeOf),
    fadeMs: old ? old.fadeMs ?? FADES_MS[0]! : FADES_MS[2]!,
    durationMs: old?.durationMs ?? null,
  });
  const { time, preset, days, fadeMs, durationMs } = draft.value;
  const set = (changes: Partial<typeof draft.value>): unknown =>
    draft.value = { ...draft.value, ...changes };
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    // An unchanged preset is left out, since the server would refuse one that has been deleted.
    const body = {
      ...draft.value,
      preset: preset === old?.preset ? undefined : preset,
      enabled: true,
    };
    if (await (old ? send(pathOf(old), body, "PATCH") : send("schedules", body))) close();
  }
  return (
    <form class="wake-form" onSubmit={submit}>
      <label>
        Time<input
          type="time"
          required
          step={time.length > 5 ? 1 : undefined}
          value={time}
          onInput={(event) => set({ time: event.currentTarget.value })}
        />
      </label>
      <label>
        Preset
        <select value={preset} onChange={(event) => set({ preset: event.currentTarget.value })}>
          {old?.presetMissing && <option value={old.preset}>{old.presetName}</option>}
          {[...presets.value, ...starters.value].map(({ id, name }) => (
            <option key={id} value={id}>{name}</option>
          ))}
        </select>
      </label>
      <div class="days" role="group" aria-label="Days">
        {DAYS.map((name) => {
          const day = codeOf(name), on = days.includes(day);
          return (
            <Chip
              key={day}
              title={name}
              aria-pressed={on}
              onClick={() =>
                set({
                  days: on ? days.filter((other) => other !== day) : [...days, day],
                })}
            >
              {name.slice(0, 3)}
            </Chip>
          );
        })}
      </div>
      <label>
        Fade in over<select
          value={fadeMs}
          onChange={(event) => set({ fadeMs: Number(event.currentTarget.value) })}
        >
          {lengths(FADES_MS, old?.fadeMs)}
        </select>
      </label>
      <label>
        Stop after
        <select
          value={durationMs ?? ""}
          onChange={(event) => set({ durationMs: Number(event.currentTarget.value) || null })}
        >
          <option value="">Never</option>
          {lengths(DURATIONS_MS, old?.durationMs)}
        </select>
      </label>
      <Chip onClick={close}>Cancel</Chip>
      <button type="submit" class="chip" disabled={days.length === 0}>Save the schedule</button>
    </form>
  );
}

function Row({ schedule }: { schedule: Schedule }): VNode {
  const editing = useSignal(false), { time, enabled, presetName, presetMissing } = schedule;
  const restore = (): unknown => send("schedules", schedule);
  const remove = async (): Promise<unknown> =>
    await send(pathOf(schedule), undefined, "DELETE") &&
    inform(`Deleted the ${time} schedule.`, presetMissing ? undefined : restore);
  return (
    <li>
      <Switch
        label={`Wake at ${time}`}
        on={enabled}
        onFlip={(enabled) => send(pathOf(schedule), { enabled }, "PATCH")}
      />
      <div class="title">
        <span>{time} · {presetName}</span>
        <small>
          {daysOf(schedule)}
          {presetMissing && ". Its preset was deleted, so it plays a copy."}
        </small>
      </div>
      <IconButton
        icon={Pencil}
        label={`Change the ${time} schedule`}
        aria-expanded={editing.value}
        onClick={() => editing.value = !editing.value}
      />
      <IconButton icon={Trash2} label={`Delete the ${time} schedule`} onClick={remove} />
      {editing.value && <Form old={schedule} close={() => editing.value = false} />}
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
  const adding = useSignal(false), next = nextOf(schedules.value);
  return (
    <section>
      <h2>
        Wake up<IconButton
          icon={Plus}
          label="Add a wake-up schedule"
          aria-expanded={adding.value}
          onClick={() => adding.value = !adding.value}
        />
      </h2>
      {next && <p class="hint">{next}</p>}
      <ul class="schedules">
        {schedules.value.map((schedule) => <Row key={schedule.id} schedule={schedule} />)}
      </ul>
      {adding.value && <Form close={() => adding.value = false} />}
    </section>
  );
}
