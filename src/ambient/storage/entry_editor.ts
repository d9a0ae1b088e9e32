import { exists } from "../../support/exists.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import type { EntryFile } from "./entry_file.ts";
import { fieldOf, withFields } from "./fields.ts";

/** This many of the latest deleted entries can be restored. */
const MAX_DELETED = 100;

/** Throws if an entry cannot stand beside the others of its file. */
type Check<Entry> = (entry: Entry, others: Entry[]) => void;

interface Found<Entry extends { id: string }> {
  file: EntryFile<Entry>;
  index: number;
  written: unknown[];
  entries: (Entry | null)[];
}

/** Changes, deletes and restores entries by their ids, in whichever of a store's files has them. */
export class EntryEditor<Entry extends { id: string }> {
  readonly #deleted = new Map<string, { file: EntryFile<Entry>; index: number; entry: unknown }>();

  /** `noun` names one entry in errors. */
  constructor(
    readonly noun: string,
    readonly files: () => EntryFile<Entry>[],
    readonly check: Check<Entry> = () => {},
  ) {}

  /** Sets the fields that `changesTo` gives. Its argument is null if the entry is unreadable. */
  async update(id: string, changesTo: (old: Entry | null) => object): Promise<Entry> {
    let updated!: Entry;
    await this.#change(id, ({ file, index, written, entries }) => {
      // An id that was made up from the name is written down, so that it outlives a rename.
      const entry = withFields(written[index], {
        ...String(fieldOf(written[index], "id")) !== id && { id },
        ...changesTo(entries[index] ?? null),
      });
      updated = file.parse(entry);
      this.check(updated, entries.toSpliced(index, 1).filter((other) => other !== null));
      return written.with(index, entry);
    });
    return updated;
  }

  async delete(id: string): Promise<void> {
    await this.#change(id, ({ file, index, written }) => {
      this.#deleted.set(id, { file, index, entry: written[index] });
      return written.toSpliced(index, 1);
    });
    if (this.#deleted.size > MAX_DELETED) this.#deleted.delete(this.#deleted.keys().next().value!);
  }

  async restore(id: string): Promise<Entry> {
    const deleted = this.#deleted.get(id);
    if (!deleted) {
      throw new MixerError(
        "unknown",
        `No ${this.noun} ${quote(id)} has been deleted since Sonal started.`,
      );
    }
    const { file, index, entry } = deleted;
    await file.update((written, entries) => {
      if (written.some((other) => JSON.stringify(other) === JSON.stringify(entry))) return written;
      const restored = file.parseOrNull(entry);
      if (restored) this.check(restored, entries.filter((other) => other !== null));
      return written.toSpliced(index, 0, entry);
    });
    return file.parse(entry);
  }

  /**
   * Changes an entry in every file that has it, since a user may have copied one file to the other.
   */
  async #change(id: string, change: (found: Found<Entry>) => unknown[]): Promise<void> {
    const absent = new MixerError("unknown", `There is no ${this.noun} ${quote(id)}.`);
    let found = false;
    for (const file of this.files().filter(({ path }) => exists(path)).reverse()) {
      await file.update((written, entries) => {
        // An entry that cannot be read can still be deleted.
        const index = entries.findIndex((entry, i) =>
          (entry?.id ?? fieldOf(written[i], "id")) === id
        );
        if (index < 0) throw absent;
        found = true;
        return change({ file, index, written, entries });
      }).catch((error) => error === absent || Promise.reject(error));
    }
    if (!found) throw absent;
  }
}
