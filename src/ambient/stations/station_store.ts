import { join } from "node:path";
import { z } from "npm:zod@^4.6.7";
import { LIMITS } from "../../api/limits.ts";
import { text } from "../../api/schemas.ts";
import { validateValue } from "../../engine/validate.ts";
import { quote } from "../../support/text.ts";
import { presetName } from "../checks.ts";
import { MixerError } from "../error.ts";
import { EntryEditor } from "../storage/entry_editor.ts";
import { EntryFile, type FileListener } from "../storage/entry_file.ts";
import { type Doubt, fieldsOf } from "../storage/fields.ts";
import { stringOf } from "../storage/lenient.ts";
import type { Station, StationChanges } from "./types.ts";
import { foldName } from "../storage/names.ts";

/** A station answers to this many of the names that it had before. */
const MAX_FORMER_NAMES = 10;

interface StoredStation extends Station {
  /** Presets and schedules hold a station's name, so it must still be found after a rename. */
  formerNames: string[];
}

export const stationName = presetName;

export const stationUrl = z.string({
  error: `an http: or https: URL of up to ${LIMITS.source_characters} characters`,
}).trim().max(LIMITS.source_characters).refine((url) =>
  /^https?:\/\/\P{Cc}+$/iu.test(url) && URL.canParse(url)
);

function storedOf(written: unknown, doubt: Doubt): StoredStation {
  const fields = fieldsOf(written, ["id", "name", "url", "formerNames"], doubt);
  const url = validateValue("", "url", stationUrl, fields.url as string);
  const given = stringOf(fields.name) as string || new URL(url).host;
  const name = validateValue("", "name", stationName, given);
  return {
    // A station that was written by hand may have no id, so its name stands in.
    id: validateValue("", "id", text, stringOf(fields.id) as string || `named:${name}`),
    name,
    url,
    formerNames: [fields.formerNames].flat().filter((name) => typeof name === "string"),
  };
}

const stationOf = ({ id, name, url }: Station): Station => ({ id, name, url });

function checkNameIsFree({ name }: Station, others: (Station | null)[]): void {
  const twin = others.find((other) => other && foldName(other.name) === foldName(name));
  if (twin) throw new MixerError("conflict", `There is already a station ${quote(twin.name)}.`);
}

/**
 * Stores the user's radio stations in `stations.json`. The file is read on every call, since other
 * programs may write it. Get an instance from a mixer's `stations`.
 */
export class StationStore {
  readonly #folder: () => string;
  readonly #listener: FileListener;
  readonly #editor = new EntryEditor<StoredStation>("station", () => [this.#file], checkNameIsFree);
  #opened: EntryFile<StoredStation> | undefined;

  /** @ignore */
  constructor(folder: () => string, listener: FileListener) {
    this.#folder = folder;
    this.#listener = listener;
  }

  /** Lists the stations, oldest first. An invalid entry is named in a warning, and is kept. */
  async list(): Promise<Station[]> {
    return (await this.#file.list()).map(stationOf);
  }

  /** Finds a station by its id, its name in any case, or a name that it had before. */
  async find(idOrName: string): Promise<Station | null> {
    const all = await this.#file.list(), wanted = foldName(idOrName);
    const found = all.find(({ id }) => id === idOrName) ??
      all.findLast(({ name }) => foldName(name) === wanted) ??
      all.findLast(({ formerNames }) => formerNames.some((name) => foldName(name) === wanted));
    return found ? stationOf(found) : null;
  }

  /** Adds a station, and resolves once it is on the disk. A name that is taken is refused. */
  async save(name: string, url: string): Promise<Station> {
    const station = {
      id: crypto.randomUUID(),
      name: validateValue("save", "name", stationName, name),
      url: validateValue("save", "url", stationUrl, url),
    };
    await this.#file.update((written, stations) => {
      checkNameIsFree(station, stations);
      if (written.length < LIMITS.stations) return [...written, station];
      throw new MixerError(
        "conflict",
        `There can be ${LIMITS.stations} stations at most. Delete one first.`,
      );
    });
    return station;
  }

  /** Changes a station's name or URL, and returns the updated station. */
  async update(id: string, changes: StationChanges): Promise<Station> {
    const name = validateValue("update", "name", stationName.optional(), changes.name);
    const url = validateValue("update", "url", stationUrl.optional(), changes.url);
    const updated = await this.#editor.update(id, (old) => ({
      ...name && { name },
      ...url && { url },
      ...name && old && foldName(name) !== foldName(old.name) &&
        { formerNames: [...new Set([...old.formerNames, old.name])].slice(-MAX_FORMER_NAMES) },
    }));
    return stationOf(updated);
  }

  /** Removes the station with that id. */
  delete(id: string): Promise<void> {
    return this.#editor.delete(id);
  }

  /** Restores a station that this store has deleted, with its old id and position in the list. */
  async restore(id: string): Promise<Station> {
    return stationOf(await this.#editor.restore(id));
  }

  get #file(): EntryFile<StoredStation> {
    const path = join(this.#folder(), "stations.json");
    if (this.#opened?.path === path) return this.#opened;
    return this.#opened = new EntryFile(path, "stations", storedOf, this.#listener);
  }
}
