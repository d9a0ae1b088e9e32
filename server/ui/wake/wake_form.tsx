import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { Schedule, ScheduleChanges } from "../../../src/ambient/schedules/types.ts";
import { Chip } from "../controls/buttons.tsx";
import { Form, Select, Switch } from "../controls/fields.tsx";
import { Slider } from "../controls/slider.tsx";
import { Folders } from "../media/folders.tsx";
import { mix, presets, soundOf, sounds, starters, stations } from "../state/store.ts";
import { formatDuration } from "../text/duration.ts";
import { baseName } from "../text/wording.ts";
import { save } from "./changes.ts";
import { codeOf, DAYS } from "./days.ts";

const FADES_MS = [30_000, 120_000, 300_000, 900_000, 1_800_000];
const DURATIONS_MS = [900_000, 1_800_000, 3_600_000, 7_200_000];
const NEW: ScheduleChanges = {
  time: "07:00",
  preset: "starter:morning-woods",
  days: DAYS.map(codeOf),
  fadeMs: FADES_MS[2],
};
const MIN_VOLUME = 0.05;

/** A choice in a list is written as its field and its value, as in `sound birds`. */
type Choice = [value: string, name: string];

function group(label: string, choices: Choice[]): VNode | false {
  return choices.length > 0 && (
    <optgroup label={label}>
      {choices.map(([value, name]) => <option key={value} value={value}>{name}</option>)}
    </optgroup>
  );
}

function ambience(chosen: string, old?: Schedule): VNode {
  const mixes = (list: typeof presets): Choice[] =>
    list.value.map(({ id, name }) => [`preset ${id}`, name]);
  const singles = sounds.value.map(({ id, name }): Choice => [`sound ${id}`, name]);
  const isListed = [...mixes(presets), ...mixes(starters), ...singles].some(([id]) =>
    id === chosen
  );
  const ownName = old?.sound
    ? soundOf(old.sound).name
    : old?.preset
    ? old.presetName
    : "A starter mix";
  return (
    <>
      {!isListed && <option value={chosen}>{ownName}</option>}
      {group("Your presets", mixes(presets))}
      {group("Starter mixes", mixes(starters))}
      {group("One sound", singles)}
    </>
  );
}

function lengths(defaults: number[], own: number | null | undefined): VNode[] {
  return [...new Set([...defaults, own ?? defaults[0]!])].sort((a, b) => a - b).map((ms) => (
    <option key={ms} value={ms}>{formatDuration(ms)}</option>
  ));
}

export function WakeForm({ old, close }: { old?: Schedule; close(): void }): VNode {
  // Only what has been chosen is kept, so that the form cannot undo a change made elsewhere.
  const changes = useSignal(old ? {} : NEW), browsing = useSignal(false);
  const set = (more: ScheduleChanges): unknown => changes.value = { ...changes.value, ...more };
  const { time = "", preset, sound, media, volume, fadeMs, durationMs, ...rest } = {
    ...old,
    ...changes.value,
  };
  const days = rest.days ?? [], chosen = sound ? `sound ${sound}` : `preset ${preset ?? ""}`;
  const sources = new Set([
    ...stations.value.map(({ name }) => name),
    media,
    mix.value.media?.source,
  ]);

  function choose(choice: string, more: ScheduleChanges = {}): void {
    const [, field, value] = /^(\w+) ?(.*)$/s.exec(choice)!;
    browsing.value = field === "browse";
    if (field === "media") set({ media: value });
    else if (choice === chosen) set(more);
    else if (field !== "browse") set({ preset: null, sound: null, [field!]: value, ...more });
  }
  const chooseFile = (_: string, path: string): void => choose(`media ${path}`);

  return (
    <Form class="form" onSubmit={async () => await save(changes.value, old) && close()}>
      <label class="field wide">
        Time
        <input
          type="time"
          required
          step={time.length > 5 ? 1 : undefined}
          value={time}
          onInput={(event) => set({ time: event.currentTarget.value })}
        />
      </label>
      <div class="days wide" role="group" aria-label="Days">
        {DAYS.map((name) => {
          const day = codeOf(name), on = days.includes(day);
          return (
            <Chip
              key={day}
              title={name}
              aria-pressed={on}
              onClick={() =>
                set({ days: on ? days.filter((other) => other !== day) : [...days, day] })}
            >
              {name.slice(0, 3)}
            </Chip>
          );
        })}
      </div>
      <label class="field wide">
        Wake to
        <Select
          value={browsing.value ? "browse" : media ? `media ${media}` : chosen}
          onChoose={(choice) => choose(choice, { media: null })}
        >
          {group("Radio, books and music", [
            ...[...sources].flatMap((source): Choice[] =>
              source ? [[`media ${source}`, baseName(source)]] : []
            ),
            ["browse", "A file or a folder…"],
          ])}
          {ambience(chosen, old)}
        </Select>
      </label>
      {browsing.value && (
        <div class="wide">
          <Folders
            onChoose={chooseFile}
            folderActions={(name, path) => (
              <Chip onClick={() => chooseFile(name, path)}>Wake to this folder</Chip>
            )}
          />
        </div>
      )}
      {media && (
        <label class="field wide">
          If that cannot play
          <Select value={chosen} onChoose={choose}>{ambience(chosen, old)}</Select>
        </label>
      )}
      <label class="field">
        Fade in over
        <Select value={fadeMs ?? FADES_MS[0]!} onChoose={(ms) => set({ fadeMs: Number(ms) })}>
          {lengths(FADES_MS, fadeMs)}
        </Select>
      </label>
      <label class="field">
        Stop after
        <Select value={durationMs ?? ""} onChoose={(ms) => set({ durationMs: Number(ms) || null })}>
          <option value="">Never</option>
          {lengths(DURATIONS_MS, durationMs)}
        </Select>
      </label>
      <label class="check wide">
        <Switch
          on={!!volume}
          onFlip={(on) => set({ volume: on ? Math.max(MIN_VOLUME, mix.value.masterVolume) : null })}
        />
        At a volume of its own
      </label>
      {volume && (
        <div class="level wide">
          <Slider
            label="Volume of the wake-up"
            value={volume}
            onMove={(level) => set({ volume: Math.max(MIN_VOLUME, level) })}
          />
        </div>
      )}
      <Chip onClick={close}>Cancel</Chip>
      <button
        type="submit"
        class="chip main"
        aria-label="Save the schedule"
        disabled={days.length === 0 || browsing.value}
      >
        Save
      </button>
    </Form>
  );
}
