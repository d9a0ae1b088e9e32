import { useSignal } from "@preact/signals";
import { Pencil, Plus, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { SoundInfo } from "../../../src/api/sources.ts";
import { IconButton } from "../controls/buttons.tsx";
import { Switch, TextForm } from "../controls/fields.tsx";
import { pathTo, request, send } from "../state/requests.ts";
import { catalog, isOwn, presets, schedules } from "../state/store.ts";
import { undoable } from "../state/undo.ts";
import { listOf } from "../text/wording.ts";
import { uploadFiles } from "./uploads.ts";

export function EndlessSwitch({ sound: { id, endless } }: { sound: SoundInfo }): VNode {
  return (
    <label class="check">
      <Switch
        on={endless === true}
        onFlip={(endless) => send(pathTo("sounds", id), { endless }, "PATCH")}
      />
      Endless: splice it so that it never repeats
    </label>
  );
}

function usersOf(id: string): string[] {
  const holders = presets.value.filter(({ layers }) =>
    layers.some(({ soundId }) => soundId === id)
  );
  const names = holders.map(({ name }) => name);
  return [
    ...names.length > 0 ? [`the preset${names.length > 1 ? "s" : ""} ${listOf(names)}`] : [],
    ...schedules.value.filter(({ sound }) => sound === id).map(({ time }) => `the ${time} wake-up`),
  ];
}

function Row({ sound }: { sound: SoundInfo }): VNode {
  const { id, name } = sound, editing = useSignal(false), path = pathTo("sounds", id);
  async function rename(to: string): Promise<boolean> {
    const patch = (name: string): Promise<unknown> => request("PATCH", path, { name });
    const done = await undoable(`Renamed “${name}” to “${to}”.`, patch(to), () => patch(name));
    editing.value = !done;
    return done;
  }
  function remove(): unknown {
    const users = usersOf(id).join(" and ");
    return confirm(
      `Delete the file of “${name}” for good?${users && ` It is used by ${users}.`}`,
    ) &&
      send(path, undefined, "DELETE");
  }
  return (
    <li onKeyDown={({ key }) => key === "Escape" && (editing.value = false)}>
      <div class="row">
        <div class="title">
          <span>{name}</span>
        </div>
        <IconButton
          icon={Pencil}
          label={`Change the sound ${name}`}
          aria-expanded={editing.value}
          onClick={() => editing.value = !editing.value}
        />
        <IconButton icon={Trash2} label={`Delete the sound ${name}`} onClick={remove} />
      </div>
      {editing.value && (
        <div class="editor">
          <TextForm label="New name" action="Rename" initial={name} onSubmit={rename} />
          <EndlessSwitch sound={sound} />
        </div>
      )}
    </li>
  );
}

export function OwnSounds(): VNode {
  const own = catalog.value.filter(({ id }) => isOwn(id));
  return (
    <section>
      <h2>Your own sounds</h2>
      <ul class="list cards">{own.map((sound) => <Row key={sound.id} sound={sound} />)}</ul>
      <label class="drop">
        <Plus size={18} aria-hidden="true" />
        Add your own sounds: choose files, or drop them anywhere
        <input
          type="file"
          multiple
          onChange={({ currentTarget: input }) =>
            uploadFiles(input.files ?? []).then(() => input.value = "")}
        />
      </label>
    </section>
  );
}
