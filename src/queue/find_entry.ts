// A playlist that was saved on another system names its files as that system did.
import { dirname, isAbsolute, sep } from "node:path";
import { locate } from "../sources/decode/locate.ts";
import type { Guard } from "./access.ts";

/** A cue sheet often names the WAV that was ripped, after that has been compressed. */
const OTHER_EXTENSIONS = ["flac", "wav", "ape", "wv", "tta", "m4a", "mp3", "ogg", "opus", "aiff"];
/** This many parents of the playlist's folder are tried as the root of a library that has moved. */
const PARENTS = 3;
const MAX_PATH = 4096, MAX_PARTS = 32;

const folded = (name: string): string => name.normalize("NFC").toLowerCase();
const exists = (path: string): Promise<boolean> => Deno.stat(path).then(() => true, () => false);

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Tells whether an entry is a URL other than `file:`. A drive letter does not count as a scheme.
 */
export function isRemote(written: string): boolean {
  return /^"?(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(written);
}

/**
 * Finds the files that one playlist names. A file that the guard refuses counts as missing, so that
 * no outcome depends on what lies outside the allowed folders.
 */
export class EntryFinder {
  readonly #folder: string;
  readonly #found = new Map<string, Promise<string | null>>();
  /** The names in each folder, keyed by their lower-case, normalised spellings. */
  readonly #listings = new Map<string, Promise<Map<string, string>>>();

  constructor(readonly playlist: string, readonly guard?: Guard) {
    this.#folder = dirname(playlist);
  }

  /** Returns the path that an entry would mean if it had been written on this system. */
  literal(written: string): string {
    if (/^file:/i.test(written)) return written;
    // `join` is avoided because it would resolve `..` before links are followed.
    return isAbsolute(written) || /^([a-z]:|\\)[\\/]/i.test(written)
      ? written
      : this.#folder + sep + written;
  }

  find(written: string): Promise<string | null> {
    if (!this.#found.has(written)) this.#found.set(written, this.#find(written));
    return this.#found.get(written)!;
  }

  async #find(written: string): Promise<string | null> {
    if (written.length > MAX_PATH) return null;
    const bare = written.replace(/^"(.*)"$/, "$1"), isUrl = /^file:/i.test(bare);
    const plain = await Promise.try(() => locate(this.literal(isUrl ? bare : written))).catch(() =>
      null
    );
    if (plain && "path" in plain && await exists(plain.path) && await this.#allows(plain.path)) {
      return isUrl ? bare : plain.path;
    }
    const forward = bare.replaceAll("\\", "/").replace(/^file:(\/\/localhost|\/\/(?=\/))?/i, "");
    for (const spelling of new Set([forward, unescaped(forward)])) {
      const path = await this.#search(spelling);
      if (path) return path;
    }
    return null;
  }

  /** Finds a cue sheet's audio file, which may have another extension or the sheet's own name. */
  async findImage(written: string, onlyFile: boolean): Promise<string | null> {
    const stem = (path: string): string => path.replace(/\.\w+$/, "");
    const stems = [stem(written), ...onlyFile ? [stem(this.playlist).split(/[\\/]/).at(-1)!] : []];
    const others = stems.flatMap((stem) => OTHER_EXTENSIONS.map((end) => `${stem}.${end}`));
    for (const name of [written, ...others]) {
      const path = await this.find(name);
      if (path) return path;
    }
    return null;
  }

  async #search(path: string): Promise<string | null> {
    const parts = path.split("/").filter(Boolean), absolute = /^(\/|[a-z]:)/i.test(path);
    if (parts.length > MAX_PARTS) return null;
    if (!absolute) return await this.#follow(this.#folder, parts);
    let found = path.startsWith("/") ? await this.#follow("", parts) : null;
    // The longest suffix of the path that exists wins. A bare file name is sought only beside the
    // playlist.
    for (let first = 0; !found && first < parts.length; first++) {
      for (let up = 0; !found && up <= (first < parts.length - 1 ? PARENTS : 0); up++) {
        found = await this.#follow(this.#folder + `${sep}..`.repeat(up), parts.slice(first));
      }
    }
    return found;
  }

  async #follow(folder: string, parts: string[]): Promise<string | null> {
    for (const part of parts) {
      const names = await this.#list(folder);
      const name = /^\.\.?$/.test(part) ? part : names.get(`/${part}`) ?? names.get(folded(part));
      if (name === undefined) return null;
      folder += sep + name;
    }
    return parts.length > 0 && await this.#allows(folder) ? folder : null;
  }

  async #allows(path: string): Promise<boolean> {
    return await this.guard?.check(path).then(() => true, () => false) ?? true;
  }

  /**
   * Lists a folder. Each exact name is a key too, after a slash, so that it wins over a name that
   * differs in case.
   */
  #list(folder: string): Promise<Map<string, string>> {
    if (!this.#listings.has(folder)) {
      const entries = Array.fromAsync(Deno.readDir(folder || sep)).catch(() => []);
      this.#listings.set(
        folder,
        entries.then((all) =>
          new Map(all.flatMap(({ name }) => [[folded(name), name], [`/${name}`, name]]))
        ),
      );
    }
    return this.#listings.get(folder)!;
  }
}
