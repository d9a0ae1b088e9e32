import { useSignal } from "@preact/signals";
import { Pencil, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Preset } from "../../src/ambient/types.ts";
import { Chip, IconButton, TextForm } from "./controls.tsx";
import { inform, mix, presets, send } from "./store.ts";

function Row({ preset: { id, name, layers } }: { preset: Preset }): VNode {
  const editing = useSignal(false), path = `presets/${encodeURIComponent(id)}`;
  async function change(changes: object): Promise<boolean> {
    const done = await send(path, changes, "PATCH");
    editing.value = !done;
    return done;
  }
  const update = async (): Promise<unknown> =>
    await change({ layers: mix.value.layers }) &&
    inform(`“${name}” now holds this mix.`, () => change({ layers }));
  const remove = async (): Promise<unknown> =>
    await send(path, undefined, "DELETE") &&
    inform(`Deleted “${name}”.`, () => send(`${path}/restore`));
  return (
    <li onKeyDown={({ key }) => key === "Escape" && (editing.value = false)}>
      <button type="button" onClick={() => send(`${path}/load`)}>{name}</button>
      <IconButton
        icon={Pencil}
        label={`Rename or update ${name}`}
        aria-expanded={editing.value}
        onClick={() => editing.value = !editing.value}
      />
      <IconButton icon={Trash2} label={`Delete ${name}`} onClick={remove} />
      {editing.value && (
        <div class="editor">
          <TextForm
            label="New name"
            action="Rename"
            initial={name}
            onSubmit={(name) => change({ name })}
          />
          <Chip disabled={mix.value.layers.length === 0} onClick={update}>
            Update from the current mix
          </Chip>
        </div>
      )}
    </li>
  );
}

export function Presets(): VNode {
  return (
    <section>
      <h2>Your presets</h2>
      <ul class="presets">
        {presets.value.map((preset) => <Row key={preset.id} preset={preset} />)}
      </ul>
      <TextForm
        id="preset-name"
        label="Name this mix"
        action="Save"
        onSubmit={(name) => send("presets", { name })}
      />
    </section>
  );
}
