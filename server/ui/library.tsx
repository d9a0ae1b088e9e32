import { useSignal } from "@preact/signals";
import { Dices, Plus, Search } from "lucide-preact";
import type { VNode } from "preact";
import type { Preset } from "../../src/ambient/types.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { Packs } from "./packs.tsx";
import { search } from "../../src/ambient/sounds/search.ts";
import { SoundIcon } from "./sound_icon.tsx";
import { mix, send, soundOf, sounds, starters } from "./store.ts";
import { surpriseMix } from "./surprise.ts";
import { uploadFiles } from "./uploads.ts";
import { Chip } from "./controls.tsx";

const FADE_MS = 900;

export const surpriseMe = (): unknown =>
  send("mix", { layers: surpriseMix(mix.value.layers.map(({ soundId }) => soundId)) });

function Tile({ sound: { id, name } }: { sound: SoundInfo }): VNode {
  const layer = mix.value.layers.find(({ soundId }) => soundId === id);
  const toggle = (): unknown =>
    layer
      ? send("layers/remove", { playbackId: layer.playbackId, fadeMs: FADE_MS })
      : send("layers/add", { soundId: id, fadeMs: FADE_MS });
  return (
    <button type="button" class="tile" aria-pressed={layer !== undefined} onClick={toggle}>
      <SoundIcon id={id} size={28} />
      <span>{name}</span>
    </button>
  );
}

function Starter({ preset: { id, name, layers } }: { preset: Preset }): VNode {
  return (
    <button
      type="button"
      class="starter"
      data-category={soundOf(layers[0]!.soundId).category}
      onClick={() => send(`presets/${encodeURIComponent(id)}/load`)}
    >
      <span class="icons">
        {layers.map(({ soundId }) => <SoundIcon key={soundId} id={soundId} size={20} />)}
      </span>
      {name}
    </button>
  );
}

export function Library(): VNode {
  const query = useSignal("");
  const found = search(sounds.value, query.value);
  return (
    <main>
      <label class="search">
        <Search size={18} aria-hidden="true" />
        <input
          type="search"
          aria-label="Search sounds"
          placeholder="Search sounds"
          onInput={(event) => query.value = event.currentTarget.value}
        />
      </label>
      {query.value === "" && (
        <section>
          <div class="heading">
            <h2>Starter mixes</h2>
            <Chip onClick={surpriseMe}>
              <Dices size={16} aria-hidden="true" />Surprise me
            </Chip>
          </div>
          <div class="starters">
            {starters.value.map((preset) => <Starter key={preset.id} preset={preset} />)}
          </div>
        </section>
      )}
      {[...Map.groupBy(found, ({ category }) => category)].map(([category, members]) => (
        <section key={category} data-category={category}>
          <h2>{category}</h2>
          <div class="tiles">{members.map((sound) => <Tile key={sound.id} sound={sound} />)}</div>
        </section>
      ))}
      {found.length === 0 && query.value !== "" && (
        <p class="hint">No sound matches “{query.value}”.</p>
      )}
      {query.value === "" && <Packs />}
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
    </main>
  );
}
