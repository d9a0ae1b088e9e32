import { dirname, join } from "node:path";
import { exists } from "../../support/exists.ts";
import { text } from "../../api/schemas.ts";
import { validateValue } from "../../engine/validate.ts";
import { nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";
import { layerList, presetName } from "../checks.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { MixerError } from "../error.ts";
import { isObject } from "../storage/json_text.ts";
import { layersOf, stringOf } from "../storage/lenient.ts";
import { dataFolder, stillpointPresets } from "../storage/folders.ts";
import { STARTERS } from "./starters.ts";
import type { LayerSettings, Preset, PresetChanges } from "../types.ts";

/** This many of the latest deleted presets can be restored. */
const MAX_DELETED = 100;

function presetOf(written: unknown): Preset {
  if (!isObject(written)) throw new Error(`it must be an object, but it is ${quote(written)}.`);
  const name = stringOf(written.name), layers = layersOf(written.layers);
  if (name !== "") validateValue("", "name", text, name);
  validateValue("", "layers", layerList, layers);
  // A preset that was written by hand may have no id, so its name stands in.
  return {
    ...written,
    id: validateValue("", "id", text, stringOf(written.id) || `named:${name}`),
    name,
    layers,
  } as Preset;
}

/**
 * Stores the user's presets in `presets.json`. The file is read on every call, since other programs
 * may write it.
 */
export class PresetStore {
  readonly #folder: string | undefined;
  readonly #listener: FileListener;
  readonly #opened = new Map<string, EntryFile<Preset>>();
  readonly #deleted = new Map<
    string,
    { file: EntryFile<Preset>; index: number; written: unknown }
  >();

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
    const all = [...STARTERS, ...await this.list()];
    const fold = (name: string): string => name.normalize().toLowerCase().replaceAll("-", " ");
    const found = all.find(({ id }) => id === wanted) ??
      all.findLast(({ name }) => fold(name) === fold(wanted));
    if (found) return found;
    const suggestion = nearest(wanted, all.map(({ name }) => name));
    throw new MixerError(
      "unknown",
      `There is no preset ${quote(wanted)}. Did you mean ${quote(suggestion)}?`,
    );
  }

  /** Adds a preset, and resolves once it is on the disk. */
  async save(name: string, layers: readonly LayerSettings[]): Promise<Preset> {
    const preset = {
      id: crypto.randomUUID(),
      name: validateValue("save", "name", presetName, name),
      layers: validateValue("save", "layers", layerList, [...layers]),
      createdAt: new Date().toISOString(),
    };
    const [own, stillpoint] = this.#files();
    const file = stillpoint && !exists(own.path) ? stillpoint : own;
    await file.update((written) => [...written, preset]);
    return preset;
  }

  /** Renames a preset or replaces its layers, and returns the updated preset. */
  async update(id: string, changes: PresetChanges): Promise<Preset> {
    const name = validateValue("update", "name", presetName.optional(), changes.name);
    const layers = validateValue("update", "layers", layerList.optional(), changes.layers);
    let updated!: Preset;
    await this.#change(id, (written, index, old) => {
      // Fields that another program added to a layer are kept for the same sound.
      const kept = layers?.map((layer) => {
        const { swell: _, tone: __, ...notes } = old.layers.find(({ soundId }) =>
          soundId === layer.soundId
        ) ?? {};
        return { ...notes, ...layer };
      });
      const entry = {
        ...Object(written[index]),
        ...String(Object(written[index]).id) !== id && { id },
        ...name && { name },
        ...kept && { layers: kept },
      };
      updated = presetOf(entry);
      return written.with(index, entry);
    });
    return updated;
  }

  /** Removes the preset with that id. */
  async delete(id: string): Promise<void> {
    await this.#change(id, (written, index, _, file) => {
      this.#deleted.set(id, { file, index, written: written[index] });
      return written.toSpliced(index, 1);
    });
    if (this.#deleted.size > MAX_DELETED) this.#deleted.delete(this.#deleted.keys().next().value!);
  }

  /** Restores a preset that this store has deleted, with its old id and position in the list. */
  async restore(id: string): Promise<Preset> {
    const deleted = this.#deleted.get(id);
    if (!deleted) {
      throw new MixerError(
        "unknown",
        `No preset ${quote(id)} has been deleted since Sonal started.`,
      );
    }
    await deleted.file.update((written) =>
      written.some((entry) => JSON.stringify(entry) === JSON.stringify(deleted.written))
        ? written
        : written.toSpliced(deleted.index, 0, deleted.written)
    );
    return presetOf(deleted.written);
  }

  /** Returns Sonal's own presets file, followed by Stillpoint's if there is one. */
  #files(): [EntryFile<Preset>, ...EntryFile<Preset>[]] {
    const other = this.#folder === undefined ? stillpointPresets() : null;
    const open = (path: string): EntryFile<Preset> =>
      this.#opened.get(path) ??
        this.#opened.set(path, new EntryFile(path, "presets", presetOf, this.#listener)).get(path)!;
    return [open(this.path), ...other && other !== this.path ? [open(other)] : []];
  }

  /**
   * Changes a preset in every file that has it, since a user may have copied one file to the other.
   */
  async #change(
    id: string,
    change: (written: unknown[], index: number, old: Preset, file: EntryFile<Preset>) => unknown[],
  ): Promise<void> {
    if (STARTERS.some((starter) => starter.id === id)) {
      throw new MixerError(
        "unknown",
        `${quote(id)} is a starter mix, which cannot be changed. Save a copy of it.`,
      );
    }
    const absent = new MixerError("unknown", `There is no preset ${quote(id)}.`);
    const files = this.#files().filter(({ path }) => exists(path)).reverse();
    let found = false;
    for (const file of files) {
      await file.update((written, presets) => {
        // An entry that cannot be read can still be deleted.
        const index = presets.findIndex((preset, i) => (preset ?? Object(written[i])).id === id);
        if (index < 0) throw absent;
        found = true;
        return change(written, index, presets[index] ?? { id, name: "", layers: [] }, file);
      }).catch((error) => error === absent || Promise.reject(error));
    }
    if (!found) throw absent;
  }
}
