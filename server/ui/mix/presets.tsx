import { useSignal } from "@preact/signals";
import { Pencil, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import type { Preset } from "../../../src/ambient/types.ts";
import { Button, Chip, IconButton } from "../controls/buttons.tsx";
import { TextForm } from "../controls/fields.tsx";
import { PackDownload } from "../controls/pack_download.tsx";
import { playPreset } from "../state/actions.ts";
import { pathTo, request, send } from "../state/requests.ts";
import { hasMix, isMissing, mix, packFor, presets, soundOf } from "../state/store.ts";
import { undoable } from "../state/undo.ts";
import { baseName, listOf } from "../text/wording.ts";

function Row({ preset }: { preset: Preset }): VNode {
  const { id, name, layers, media, mediaSettings } = preset;
  const editing = useSignal(false), path = pathTo("presets", id);
  const ids = layers.map(({ soundId }) => soundId), missing = ids.filter(isMissing);
  const namesOf = (ids: string[]): string[] => ids.map((id) => soundOf(id).name);
  const pack = packFor(missing);
  const contents = [...media ? [baseName(media)] : [], ...namesOf(ids)].join(", ");

  async function change(text: string, changes: object, old: object): Promise<boolean> {
    const patch = (body: object): Promise<unknown> => request("PATCH", path, body);
    const done = await undoable(text, patch(changes), () => patch(old));
    editing.value = !done;
    return done;
  }
  const rename = (to: string): Promise<boolean> =>
    change(`Renamed “${name}” to “${to}”.`, { name: to }, { name });
  function update(): unknown {
    const { layers: now, media: playing } = mix.value;
    const settings = playing &&
      { volume: playing.volume, speed: playing.speed, shuffle: playing.shuffle };
    return change(
      `“${name}” now holds this mix.`,
      { layers: now, media: playing?.source ?? null, mediaSettings: settings ?? undefined },
      { layers, media: media ?? null, mediaSettings },
    );
  }
  const remove = (): unknown =>
    undoable(
      `Deleted “${name}”.`,
      request("DELETE", path),
      () => request("POST", `${path}/restore`),
    );

  return (
    <li onKeyDown={({ key }) => key === "Escape" && (editing.value = false)}>
      <div class="row">
        <Button class="title" aria-description={contents} onClick={() => playPreset(preset)}>
          <span>{name}</span>
          <small aria-hidden="true">{contents}</small>
        </Button>
        <IconButton
          icon={Pencil}
          label={`Rename or update ${name}`}
          aria-expanded={editing.value}
          onClick={() => editing.value = !editing.value}
        />
        <IconButton icon={Trash2} label={`Delete ${name}`} onClick={remove} />
      </div>
      {missing.length > 0 && (
        <p class="warning">
          <span>{pack ? "Not downloaded" : "Missing"}: {listOf(namesOf(missing))}</span>
          {pack && <PackDownload pack={pack} />}
        </p>
      )}
      {editing.value && (
        <div class="editor">
          <TextForm label="New name" action="Rename" initial={name} onSubmit={rename} />
          <Chip disabled={!hasMix.value} onClick={update}>Update from the current mix</Chip>
        </div>
      )}
    </li>
  );
}

export function Presets(): VNode {
  return (
    <section>
      <h2>Your presets</h2>
      <ul class="list">{presets.value.map((preset) => <Row key={preset.id} preset={preset} />)}</ul>
      <TextForm
        id="preset-name"
        label="Name this mix"
        action="Save"
        disabled={!hasMix.value}
        onSubmit={(name) => send("presets", { name })}
      />
    </section>
  );
}
