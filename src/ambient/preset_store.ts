import { join } from "node:path";
import { validateValue } from "../engine/validate.ts";
import { nearest } from "../support/suggest.ts";
import { quote } from "../support/text.ts";
import { layerList, presetName } from "./checks.ts";
import { MixerError } from "./error.ts";
import { readJson, updateJson } from "./json_file.ts";
import { dataFolder } from "./places.ts";
import { STARTERS } from "./starters.ts";
import type { LayerSettings, Preset } from "./types.ts";

function isPreset(entry: unknown): entry is Preset {
  const { id, name, layers } = Object(entry);
  return typeof id === "string" && typeof name === "string" && layerList.safeParse(layers).success;
}

/** The user's presets, in `presets.json`. It is read afresh each time, as others may write it too. */
export class PresetStore {
  readonly #folder: string | undefined;
  readonly #warn: (message: string) => void;

  /** The default folder is `STILLPOINT_DATA_PATH`, `./data` or the platform's. */
  constructor(folder?: string, onWarning: (message: string) => void = () => {}) {
    this.#folder = folder;
    this.#warn = onWarning;
  }

  /** The file, which may not exist yet. */
  get path(): string {
    return join(this.#folder ?? dataFolder(), "presets.json");
  }

  /** The oldest first. An entry that is no preset is left out with a warning, and stays in the file. */
  async list(): Promise<Preset[]> {
    const entries = this.#entriesOf(await readJson(this.path, this.#warn));
    const odd = entries.findIndex((entry) => !isPreset(entry));
    if (odd >= 0) {
      this.#warn(
        `Entry ${odd + 1} of ${
          quote(this.path)
        } lacks an id, a name or proper layers, so it is not listed.`,
      );
    }
    return entries.filter(isPreset);
  }

  /** The preset or starter mix with that id, or else the newest with that name. */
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
    await updateJson(this.path, async (read) => [...this.#entriesOf(await read()), preset]);
    return preset;
  }

  /** Removes the preset with that id. */
  delete(id: string): Promise<void> {
    return updateJson(this.path, async (read) => {
      const entries = this.#entriesOf(await read());
      const index = entries.findIndex((entry) => Object(entry).id === id);
      if (index < 0) throw new MixerError("unknown", `There is no preset ${quote(id)}.`);
      return entries.toSpliced(index, 1);
    });
  }

  #entriesOf(value: unknown): unknown[] {
    if (value === undefined || Array.isArray(value)) return value ?? [];
    throw new MixerError(
      "storage",
      `${quote(this.path)} is not a JSON array of presets. It has been left as it is.`,
    );
  }
}
