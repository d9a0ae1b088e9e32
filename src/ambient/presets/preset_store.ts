import { dirname, join } from "node:path";
import { exists } from "../../support/exists.ts";
import { text } from "../../api/schemas.ts";
import { validateValue } from "../../engine/validate.ts";
import { didYouMean, nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";
import { layerList, mediaSettings, mediaSource, presetName, storedLayers } from "../checks.ts";
import { EntryEditor } from "../storage/entry_editor.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { MixerError } from "../error.ts";
import { type Doubt, fieldsOf, optionalField } from "../storage/fields.ts";
import { layersOf, mediaSettingsOf, stringOf } from "../storage/lenient.ts";
import { foldName } from "../storage/names.ts";
import { dataFolder, stillpointPresets } from "../storage/folders.ts";
import { STARTERS } from "./starters.ts";
import type { LayerSettings, Preset, PresetChanges } from "../types.ts";

const FIELDS = ["id", "name", "layers", "media", "mediaSettings", "createdAt"];

export function presetOf(written: unknown, doubt: Doubt): Preset {
  const { media: source, mediaSettings: given, ...fields } = fieldsOf(written, FIELDS, doubt);
  const name = stringOf(fields.name);
  if (name !== "") validateValue("", "name", text, name);
  const media = optionalField("media", mediaSource, stringOf(source), doubt);
  const settings = optionalField(
    "mediaSettings",
    mediaSettings,
    mediaSettingsOf(given, doubt),
    doubt,
  );
  const layers = layersOf(fields.layers ?? (media ? [] : undefined), doubt);
  validateValue("", "layers", storedLayers, layers);
  // A preset that was written by hand may have no id, so its name stands in.
  return {
    ...fields,
    id: validateValue("", "id", text, stringOf(fields.id) || `named:${name}`),
    name,
    layers,
    ...media && { media, ...settings && { mediaSettings: settings } },
  } as Preset;
}

function checkIsNoStarter(id: string): void {
  if (!STARTERS.some((starter) => starter.id === id)) return;
  throw new MixerError(
    "unknown",
    `${quote(id)} is a starter mix, which cannot be changed. Save a copy of it.`,
  );
}

/** Indexes the starter mixes and `saved`, to find one by its id, or else the newest of a name. */
export function presetFinder(saved: Preset[]): (wanted: string) => Preset | null {
  const all = [...STARTERS, ...saved];
  const byId = new Map(all.toReversed().map((preset) => [preset.id, preset]));
  const byName = new Map(all.map((preset) => [foldName(preset.name), preset]));
  return (wanted) => byId.get(wanted) ?? byName.get(foldName(wanted)) ?? null;
}

/**
 * Stores the user's presets in `presets.json`. The file is read on every call, since other programs
 * may write it.
 */
export class PresetStore {
  readonly #folder: string | undefined;
  readonly #listener: FileListener;
  readonly #opened = new Map<string, EntryFile<Preset>>();
  readonly #editor = new EntryEditor<Preset>("preset", () => this.#files());

  /**
   * Opens the store in `folder`, which defaults to `STILLPOINT_DATA_PATH`, `./data` or the
   * platform's data folder. Without that variable, the presets that Stillpoint keeps beside its
   * custom folder are used too. `onMended` is called with an earlier warning whose cause has gone.
   */
  constructor(
    folder?: string,
    onWarning: (message: string) => void = () => {},
    onMended: (message: string) => void = () => {},
  ) {
    this.#folder = folder;
    this.#listener = { warn: onWarning, mended: onMended };
  }

  /** The path of Sonal's own `presets.json`, which may not exist yet. */
  get path(): string {
    return join(this.#folder ?? dataFolder(), "presets.json");
  }

  /** The folder of `presets.json`, which also holds the last mix and the schedules. */
  get folder(): string {
    return dirname(this.path);
  }

  /**
   * Lists the presets, oldest first. An invalid entry is named in a warning, and stays in the file.
   */
  async list(): Promise<Preset[]> {
    const [own = [], stillpoint = []] = await Promise.all(this.#files().map((file) => file.list()));
    return [...stillpoint.filter(({ id }) => !own.some((preset) => preset.id === id)), ...own];
  }

  /** Finds the preset or starter mix with the given id, or else the newest with that name. */
  async find(wanted: string): Promise<Preset> {
    const starter = STARTERS.find(({ id }) => id === wanted);
    if (starter) return starter;
    const saved = await this.list(), found = presetFinder(saved)(wanted);
    if (found) return found;
    const suggestion = nearest(wanted, [...STARTERS, ...saved].map(({ name }) => name));
    throw new MixerError(
      "unknown",
      `There is no preset ${quote(wanted)}.${didYouMean(suggestion)}`,
    );
  }

  /** Adds a preset, which may have media beside its layers. Resolves once it is on the disk. */
  async save(
    name: string,
    layers: readonly LayerSettings[],
    beside: Pick<Preset, "media" | "mediaSettings"> = {},
  ): Promise<Preset> {
    const media = validateValue("save", "media", mediaSource.optional(), beside.media);
    const settings = validateValue(
      "save",
      "mediaSettings",
      mediaSettings.optional(),
      beside.mediaSettings,
    );
    const preset = {
      id: crypto.randomUUID(),
      name: validateValue("save", "name", presetName, name),
      layers: validateValue("save", "layers", layerList, [...layers]),
      ...media && { media, ...settings && { mediaSettings: settings } },
      createdAt: new Date().toISOString(),
    };
    const [own, stillpoint] = this.#files();
    const file = stillpoint && !exists(own.path) ? stillpoint : own;
    await file.update((written) => [...written, preset]);
    return preset;
  }

  /** Renames a preset, or replaces its layers or its media, and returns the updated preset. */
  async update(id: string, changes: PresetChanges): Promise<Preset> {
    const name = validateValue("update", "name", presetName.optional(), changes.name);
    const layers = validateValue("update", "layers", layerList.optional(), changes.layers);
    const media = validateValue("update", "media", mediaSource.nullish(), changes.media);
    const settings = validateValue(
      "update",
      "mediaSettings",
      mediaSettings.optional(),
      changes.mediaSettings,
    );
    checkIsNoStarter(id);
    return await this.#editor.update(id, (old) => {
      // Fields that another program added to a layer are kept for the same sound.
      const kept = layers?.map((layer) => {
        const { swell: _, tone: __, ...notes } = old?.layers.find(({ soundId }) =>
          soundId === layer.soundId
        ) ?? {};
        return { ...notes, ...layer };
      });
      return {
        ...name && { name },
        ...media && { media },
        ...settings && { mediaSettings: settings },
        ...media === null &&
          {
            media: undefined,
            mediaSettings: undefined,
            ...old?.layers.length === 0 && { layers: [] },
          },
        ...kept && { layers: kept },
      };
    });
  }

  /** Removes the preset with that id. */
  async delete(id: string): Promise<void> {
    checkIsNoStarter(id);
    await this.#editor.delete(id);
  }

  /** Restores a preset that this store has deleted, with its old id and position in the list. */
  restore(id: string): Promise<Preset> {
    return this.#editor.restore(id);
  }

  /** Returns Sonal's own presets file, followed by Stillpoint's if there is one. */
  #files(): [EntryFile<Preset>, ...EntryFile<Preset>[]] {
    const other = this.#folder === undefined ? stillpointPresets() : null;
    const open = (path: string): EntryFile<Preset> =>
      this.#opened.get(path) ??
        this.#opened.set(path, new EntryFile(path, "presets", presetOf, this.#listener)).get(path)!;
    return [open(this.path), ...other && other !== this.path ? [open(other)] : []];
  }
}
