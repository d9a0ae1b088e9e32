// The readers of folders and playlists are imported only when needed, so that a plain file starts
// sooner.
import { failure, toEngineError } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import type { Source } from "../api/sources.ts";
import { describe, fileFailure, locate, type Location } from "../sources/decode/locate.ts";
import type { Entry } from "../sources/playlists/entry.ts";
import type { Guard } from "./access.ts";
import { Refusal } from "./refusal.ts";
import type { Playlist } from "./playlist_file.ts";

/** A source to play, or the error that prevents it from being played. */
export type Track = { label: string; source: Source; lengthMs?: number | undefined } | {
  error: Error;
};

const PLAYLIST = /\.(m3u8?|pls|xspf|cue)$/i;
/**
 * A file with one of these extensions is taken to be audio. Any other is read in case it is a
 * playlist.
 */
const SOUND = /\.(aac|aiff?|flac|m4[ab]|mp[34]|og[ag]|opus|wav)$/i;

const basename = (path: string): string =>
  path.split(Deno.build.os === "windows" ? /[\\/]/ : "/").at(-1)!;

/** Names a file by its last part, and a URL without its password. */
export function labelOf(reference: string): string {
  const location = locate(reference);
  return "path" in location ? basename(location.path) : describe(location.url).slice(1, -1);
}

/** Whether a file's name says that it is audio or a playlist. */
export const looksPlayable = (name: string): boolean => SOUND.test(name) || PLAYLIST.test(name);

interface ListOptions {
  /** Called with each note on the way, such as that a server is slow. */
  warn(message: string): void;
  /** If there is a guard, one entry that it refuses fails the whole call to `add`. */
  guard?: Guard | undefined;
  /** Aborting this signal ends any download of a playlist. */
  signal?: AbortSignal | undefined;
}

/** Expands files, folders, playlists and URLs into tracks. */
export class TrackList {
  readonly tracks: Track[] = [];
  /** Every local file that was read or will be, playlists included. */
  readonly paths: string[] = [];
  /** Each playlist is read once, however often it is named. */
  readonly #playlists = new Map<string, Promise<Playlist | null>>();
  readonly #files = new Map<string, Deno.FileInfo>();
  /** How many entries the outermost playlist has led to so far. */
  #entries = 0;

  constructor(readonly options: ListOptions) {}

  /** Adds a file, folder, playlist or URL. `within` holds the playlists that led to it. */
  async add(reference: string, entry?: Entry, within: string[] = []): Promise<void> {
    const { guard, signal } = this.options;
    signal?.throwIfAborted();
    try {
      await guard?.resolve(reference);
      const location = locate(reference), { title, region } = entry ?? {};
      if (!region && await this.#expand(location, describe(reference), within)) return;
      if ("path" in location) this.paths.push(location.path);
      const label = title ?? labelOf(reference);
      const asset_ref = await guard?.file(reference) ?? reference;
      if (!region) return void this.tracks.push({ label, source: { kind: "asset", asset_ref } });
      const allowed = locate(asset_ref);
      const url = "url" in allowed
        ? allowed.url
        : (await import("node:url")).pathToFileURL(allowed.path);
      const { from, to, fields } = region;
      const end = (to === null ? "" : `,${to.toFixed(7)}`) +
        (fields ? `&${new URLSearchParams(fields)}` : "");
      this.tracks.push({
        label,
        source: { kind: "asset", asset_ref: `${url}#t=${from.toFixed(7)}${end}` },
        lengthMs: to === null ? undefined : 1000 * (to - from),
      });
    } catch (error) {
      signal?.throwIfAborted();
      if (this.#entries > LIMITS.playlist_entries && within.length > 0) throw error;
      if (error instanceof Refusal) throw error;
      this.tracks.push({ error: fileFailure(error, describe(reference)) });
    }
  }

  /** Adds the contents of a folder or a playlist. Returns false if the location is neither. */
  async #expand(location: Location, name: string, within: string[]): Promise<boolean> {
    const { guard } = this.options;
    if ("url" in location) {
      // A playlist URL with any other extension is left to the engine, which plays it as one sound.
      if (!PLAYLIST.test(new URL(location.url).pathname)) return false;
      const { readPlaylistUrl } = await import("./playlist_url.ts");
      const { url } = location;
      return this.#addPlaylist(url, () => readPlaylistUrl(url, name, this.options), name, within);
    }
    const { path } = location;
    if (!this.#files.has(path)) this.#files.set(path, await Deno.stat(path));
    const file = this.#files.get(path)!;
    if (file.isDirectory) {
      const files = await (await import("./folder.ts")).audioFilesIn(
        path,
        guard && ((entry) => guard.check(entry)),
      );
      if (files.length === 0) {
        throw failure("invalid_source", `The folder ${name} holds no audio files.`);
      }
      for (const file of files) {
        if (guard) await this.#addFromFolder(file, guard);
        else {this.tracks.push({
            label: basename(file),
            source: { kind: "asset", asset_ref: file },
          });}
        this.paths.push(file);
      }
      return true;
    }
    if (!file.isFile || SOUND.test(path)) return false;
    this.paths.push(path);
    const { readPlaylistFile } = await import("./playlist_file.ts");
    return this.#addPlaylist(
      path,
      () => readPlaylistFile(path, file.size, name, guard),
      name,
      within,
    );
  }

  async #addFromFolder(path: string, guard: Guard): Promise<void> {
    try {
      const asset_ref = await guard.file(path);
      this.tracks.push({ label: basename(path), source: { kind: "asset", asset_ref } });
    } catch (error) {
      if (error instanceof Refusal) throw error;
      this.tracks.push({ error: toEngineError(error) });
    }
  }

  async #addPlaylist(
    address: string,
    read: () => Promise<Playlist | null>,
    name: string,
    within: string[],
  ): Promise<boolean> {
    if (!this.#playlists.has(address)) this.#playlists.set(address, read());
    const playlist = await this.#playlists.get(address);
    if (!playlist) return false;
    const { identity, entries, resolve } = playlist, first = this.tracks.length;
    const { checkNesting, tooManyEntries } = await import(
      "../sources/playlists/playlist.ts"
    );
    checkNesting(name, identity, within);
    this.#entries = (within.length > 0 ? this.#entries : 0) + entries.length;
    const remote = /^https?:/.test(identity) || /^(https?|icyx?):/i.test(entries[0]!.location);
    // Looking for mirrors connects to them, so a guard has its say first.
    if (remote) {
      await this.options.guard?.resolve(
        await Promise.try(resolve, entries[0]!).catch(() => address),
      );
    }
    const urls = remote
      ? await (await import("./playlist_url.ts")).mirrorsIn(playlist, name, this.options)
      : null;
    if (urls) {
      const label = entries[0]!.title ?? name.slice(1, -1);
      return this.tracks.push({ label, source: { kind: "station", urls } }), true;
    }
    try {
      for (const entry of entries) {
        if (this.#entries > LIMITS.playlist_entries) throw tooManyEntries(name);
        const reference = await Promise.try(resolve, entry).catch((error) => {
          if (error instanceof Refusal) throw error;
          this.tracks.push({ error });
        });
        if (reference) await this.add(reference, entry, [...within, identity]);
      }
    } catch (error) {
      this.tracks.length = first;
      throw this.#entries > LIMITS.playlist_entries ? tooManyEntries(name) : error;
    }
    return true;
  }
}
