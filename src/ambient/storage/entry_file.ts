import { messageOf } from "../../api/error.ts";
import { quote } from "../../support/text.ts";
import { MixerError } from "../error.ts";
import { type Doubt, fieldOf } from "./fields.ts";
import { readJson, updateJson } from "./json_file.ts";

/** A warning names at most this many entries. */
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

/** Joins a heading and the first few of its findings. Gives nothing if there are none. */
function paragraph(heading: string, findings: string[]): string[] {
  const more = findings.length - MAX_NAMED;
  return findings.length === 0 ? [] : [
    heading,
    ...findings.slice(0, MAX_NAMED),
    ...more > 0 ? [`There are ${more} more.`] : [],
  ];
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
    readonly read: (written: unknown, doubt: Doubt) => Entry,
    readonly listener: FileListener,
  ) {}

  /** Parses one entry, or throws the reason that it cannot. */
  parse(written: unknown): Entry {
    return this.read(written, () => {});
  }

  parseOrNull(written: unknown): Entry | null {
    try {
      return this.parse(written);
    } catch {
      return null;
    }
  }

  async list(): Promise<Entry[]> {
    const warnings: string[] = [], entries: Entry[] = [];
    const unreadable: string[] = [], doubtful: string[] = [];
    const value = await readJson(this.path, (message) => warnings.push(message));
    for (const [i, written] of this.#arrayOf(value).entries()) {
      const doubts = new Set<string>();
      const finding = (...reasons: string[]): string => {
        const name = fieldOf(written, "name") ?? fieldOf(written, "time");
        const sentences = [...reasons, ...doubts].slice(0, MAX_NAMED).join(" ");
        return `Entry ${i + 1}${name ? ` (${quote(name)})` : ""}: ${sentences}`;
      };
      try {
        entries.push(this.read(written, (message) => doubts.add(message)));
        if (doubts.size > 0) doubtful.push(finding());
      } catch (error) {
        unreadable.push(finding(messageOf(error).replace(/^\w*: /, "")));
      }
    }
    const path = quote(this.path);
    const warning = [
      ...paragraph(
        `Some of ${path} cannot be read. It is kept in the file, but not listed.`,
        unreadable,
      ),
      ...paragraph(`Some fields in ${path} have no effect.`, doubtful),
    ].join(" ");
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
      return change(written, distinct(written.map((entry) => this.parseOrNull(entry))));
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
