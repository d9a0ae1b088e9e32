import { messageOf } from "../../api/error.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { readJson, updateJson } from "./json_file.ts";

/** A warning names at most this many unreadable entries. */
const MAX_NAMED = 5;

/**
 * Receives warnings about a file. `mended` gets an earlier warning again once its cause has gone.
 */
export interface FileListener {
  warn(message: string): void;
  mended(message: string): void;
}

/** Makes ids unique, since an entry that was copied and pasted has the id of its original. */
function distinct<Entry extends { id: string } | null>(entries: Entry[]): Entry[] {
  const counts = new Map<string, number>();
  return entries.map((entry) => {
    if (!entry) return entry;
    const count = counts.set(entry.id, (counts.get(entry.id) ?? 0) + 1).get(entry.id)!;
    return count > 1 ? { ...entry, id: `${entry.id}~${count}` } : entry;
  });
}

/**
 * A JSON array that people also edit by hand. An unreadable entry is named in a warning, and stays
 * in the file.
 */
export class EntryFile<Entry extends { id: string }> {
  #warning = "";

  /** `read` parses one entry, or throws the reason that it cannot. */
  constructor(
    readonly path: string,
    readonly what: string,
    readonly read: (written: unknown) => Entry,
    readonly listener: FileListener,
  ) {}

  async list(): Promise<Entry[]> {
    const warnings: string[] = [], entries: Entry[] = [], unreadable: string[] = [];
    const value = await readJson(this.path, (message) => warnings.push(message));
    for (const [i, written] of this.#arrayOf(value).entries()) {
      try {
        entries.push(this.read(written));
      } catch (error) {
        const name = Object(written).name ?? Object(written).time;
        const reason = messageOf(error).replace(/^[\w ]*: /, "");
        unreadable.push(`Entry ${i + 1}${name ? ` (${quote(name)})` : ""}: ${reason}`);
      }
    }
    const more = unreadable.length > MAX_NAMED
      ? ` There are ${unreadable.length - MAX_NAMED} more.`
      : "";
    const warning = unreadable.length === 0
      ? ""
      : `Some of ${quote(this.path)} cannot be read. It is kept in the file, but not listed. ${
        unreadable.slice(0, MAX_NAMED).join(" ")
      }${more}`;
    if (this.#warning && warning !== this.#warning) this.listener.mended(this.#warning);
    if (warning) warnings.push(warning);
    this.#warning = warning;
    if (warnings.length > 0) this.listener.warn(warnings.join(" "));
    return distinct(entries);
  }

  /**
   * Rewrites the file. `change` gets the raw entries, and the parsed ones with null for each that
   * is unreadable.
   */
  update(change: (written: unknown[], entries: (Entry | null)[]) => unknown[]): Promise<void> {
    return updateJson(this.path, async (read) => {
      const written = this.#arrayOf(await read());
      const entries = written.map((entry) => Promise.try(this.read, entry).catch(() => null));
      return change(written, distinct(await Promise.all(entries)));
    }, (message) => this.listener.warn(message));
  }

  #arrayOf(value: unknown): unknown[] {
    if (value === undefined || Array.isArray(value)) return value ?? [];
    throw new MixerError(
      "storage",
      `${quote(this.path)} is not a JSON array of ${this.what}. It has been left as it is.`,
    );
  }
}
