import { useSignal } from "@preact/signals";
import { Dices, Search } from "lucide-preact";
import type { VNode } from "preact";
import { search, searchMixes } from "../../../src/ambient/sounds/search.ts";
import type { Preset } from "../../../src/ambient/types.ts";
import type { SoundInfo } from "../../../src/api/sources.ts";
import { Button, Chip } from "../controls/buttons.tsx";
import { SoundIcon } from "../controls/sound_icon.tsx";
import { addSound, playLayers, playPreset, removeLayer } from "../state/actions.ts";
import { mix, packs, presets, soundOf, sounds, starters } from "../state/store.ts";
import { OwnSounds } from "./own_sounds.tsx";
import { Pack } from "./packs.tsx";
import { surpriseMix } from "./surprise.ts";

export const surpriseMe = (): unknown =>
  playLayers("a surprise mix", surpriseMix(mix.value.layers.map(({ soundId }) => soundId)));

function Tile({ sound: { id, name } }: { sound: SoundInfo }): VNode {
  const layer = mix.value.layers.find(({ soundId }) => soundId === id);
  return (
    <Button
      class="tile"
      aria-pressed={layer !== undefined}
      onClick={() => layer ? removeLayer(layer) : addSound(id)}
    >
      <SoundIcon id={id} size={28} />
      <span>{name}</span>
    </Button>
  );
}

function Tiles({ shown }: { shown: SoundInfo[] }): VNode {
  return (
    <>
      {[...Map.groupBy(shown, ({ category }) => category)].map(([category, members]) => (
        <section key={category} data-category={category}>
          <h2>{category}</h2>
          <div class="tiles">{members.map((sound) => <Tile key={sound.id} sound={sound} />)}</div>
        </section>
      ))}
    </>
  );
}

function MixCard({ preset }: { preset: Preset }): VNode {
  const ids = preset.layers.slice(0, 4).map(({ soundId }) => soundId);
  return (
    <Button
      class="starter"
      data-category={ids[0] && soundOf(ids[0]).category}
      onClick={() => playPreset(preset)}
    >
      <span class="icons">
        {(ids.length > 0 ? ids : [""]).map((id) => <SoundIcon key={id} id={id} size={20} />)}
      </span>
      {preset.name}
    </Button>
  );
}

function Everything(): VNode {
  return (
    <>
      <section>
        <div class="heading">
          <h2>Starter mixes</h2>
          <Chip onClick={surpriseMe}>
            <Dices size={16} aria-hidden="true" />Surprise me
          </Chip>
        </div>
        <div class="starters">
          {starters.value.map((preset) => <MixCard key={preset.id} preset={preset} />)}
        </div>
      </section>
      <Tiles shown={sounds.value} />
      {packs.value.map((pack) => <Pack key={pack.id} pack={pack} />)}
      <OwnSounds />
    </>
  );
}

function Found({ query }: { query: string }): VNode {
  const absent = packs.value.filter(({ installed }) => !installed);
  const matches = search([...sounds.value, ...absent.flatMap(({ sounds }) => sounds)], query);
  const found = matches.filter((sound) => sounds.value.includes(sound));
  const mixes = searchMixes([...presets.value, ...starters.value], matches, query);
  return (
    <>
      <Tiles shown={found} />
      {mixes.length > 0 && (
        <section>
          <h2>Mixes</h2>
          <div class="mixes">
            {mixes.map((preset) => <MixCard key={preset.id} preset={preset} />)}
          </div>
        </section>
      )}
      {absent.map((pack) => {
        const names = pack.sounds.filter((sound) => matches.includes(sound)).map(({ name }) =>
          name
        );
        return names.length > 0 && <Pack key={pack.id} pack={pack} found={names} />;
      })}
      {matches.length + mixes.length === 0 && <p class="hint">Nothing matches “{query}”.</p>}
    </>
  );
}

export function Library(): VNode {
  const query = useSignal("");
  return (
    <>
      <label class="search">
        <Search size={18} aria-hidden="true" />
        <input
          type="search"
          id="search"
          aria-label="Search sounds"
          placeholder="Search sounds and mixes"
          value={query.value}
          onInput={(event) => query.value = event.currentTarget.value}
          onKeyDown={({ key }) => key === "Escape" && (query.value = "")}
        />
      </label>
      {query.value.trim() === "" ? <Everything /> : <Found query={query.value} />}
    </>
  );
}
