// The readers of folders and playlists are imported only when needed, so that a plain file starts
// sooner.
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { Source } from "../../src/api/sources.ts";
import { describe, fileFailure, locate, type Location } from "../../src/sources/decode/locate.ts";
import type { Entry } from "../../src/sources/playlists/entry.ts";
import { printMessage } from "../terminal/print.ts";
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

/** Expands the files, folders, playlists and URLs of the command line into tracks. */
class TrackList {
  readonly tracks: Track[] = [];
  /** Every local file that was read or will be, playlists included. */
  readonly paths: string[] = [];
  /** Each playlist is read once, however often it is named. */
  readonly #playlists = new Map<string, Promise<Playlist | null>>();
  readonly #files = new Map<string, Deno.FileInfo>();
  /** How many entries the outermost playlist has led to so far. */
  #entries = 0;

  async addDemo(): Promise<void> {
    const { demoChime } = await import("./demo.ts");
    this.tracks.push({ label: "Demo chime", source: { kind: "memory", data: demoChime() } });
  }

  /**
   * Adds standard input. A pipe cannot rewind, so input that is to loop is first read into memory.
   */
  async addStandardInput(loops: boolean): Promise<void> {
    const label = "Standard input";
    if (!loops) {
      return void this.tracks.push({
        label,
        source: { kind: "stream", stream: Deno.stdin.readable },
      });
    }
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    for await (const chunk of Deno.stdin.readable) {
      if ((size += chunk.length) > LIMITS.looped_input_bytes) {
        throw failure("invalid_source", "Standard input is over 1 GiB, too much to loop.");
      }
      chunks.push(chunk);
    }
    this.tracks.push({ label, source: { kind: "memory", data: await new Blob(chunks).bytes() } });
  }

  /** Adds a file, folder, playlist or URL. `within` holds the playlists that led to it. */
  async add(reference: string, entry?: Entry, within: string[] = []): Promise<void> {
    try {
      const location = locate(reference), { title, region } = entry ?? {};
      if (!region && await this.#expand(location, describe(reference), within)) return;
      if ("path" in location) this.paths.push(location.path);
      const label = title ??
        ("path" in location ? basename(location.path) : describe(location.url).slice(1, -1));
      if (!region) {
        return void this.tracks.push({ label, source: { kind: "asset", asset_ref: reference } });
      }
      const url = "url" in location
        ? location.url
        : (await import("node:url")).pathToFileURL(location.path);
      const { from, to } = region, end = to === null ? "" : `,${to.toFixed(7)}`;
      this.tracks.push({
        label,
        source: { kind: "asset", asset_ref: `${url}#t=${from.toFixed(7)}${end}` },
        lengthMs: to === null ? undefined : 1000 * (to - from),
      });
    } catch (error) {
      if (this.#entries > LIMITS.playlist_entries && within.length > 0) throw error;
      this.tracks.push({ error: fileFailure(error, describe(reference)) });
    }
  }

  /** Adds the contents of a folder or a playlist. Returns false if the location is neither. */
  async #expand(location: Location, name: string, within: string[]): Promise<boolean> {
    if ("url" in location) {
      // A playlist URL with any other extension is left to the engine, which plays it as one sound.
      if (!PLAYLIST.test(new URL(location.url).pathname)) return false;
      const { readPlaylistUrl } = await import("./playlist_url.ts");
      const { url } = location;
      return this.#addPlaylist(url, () => readPlaylistUrl(url, name, printMessage), name, within);
    }
    const { path } = location;
    if (!this.#files.has(path)) this.#files.set(path, await Deno.stat(path));
    const file = this.#files.get(path)!;
    if (file.isDirectory) {
      const files = await (await import("./folder.ts")).audioFilesIn(path);
      if (files.length === 0) {
        throw failure("invalid_source", `The folder ${name} holds no audio files.`);
      }
      for (const asset_ref of files) {
        this.paths.push(asset_ref);
        this.tracks.push({ label: basename(asset_ref), source: { kind: "asset", asset_ref } });
      }
      return true;
    }
    if (!file.isFile || SOUND.test(path)) return false;
    this.paths.push(path);
    const { readPlaylistFile } = await import("./playlist_file.ts");
    return this.#addPlaylist(path, () => readPlaylistFile(path, file.size, name), name, within);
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
      "../../src/sources/playlists/playlist.ts"
    );
    checkNesting(name, identity, within);
    this.#entries = (within.length > 0 ? this.#entries : 0) + entries.length;
    const urls = /^https?:/.test(identity) || /^(https?|icyx?):/i.test(entries[0]!.location)
      ? await (await import("./playlist_url.ts")).mirrorsIn(playlist, name, printMessage)
      : null;
    if (urls) {
      const label = entries[0]!.title ?? name.slice(1, -1);
      return this.tracks.push({ label, source: { kind: "station", urls } }), true;
    }
    try {
      for (const entry of entries) {
        if (this.#entries > LIMITS.playlist_entries) throw tooManyEntries(name);
        const reference = await Promise.try(resolve, entry).catch((error) =>
          void this.tracks.push({ error })
        );
        if (reference) await this.add(reference, entry, [...within, identity]);
      }
    } catch {
      this.tracks.length = first;
      throw tooManyEntries(name);
    }
    return true;
  }
}

/** The sounds that `sonal play` was asked to play. */
export interface Inputs {
  operands: string[];
  demo: boolean;
}

export async function listTracks({ operands, demo }: Inputs, loops: boolean): Promise<TrackList> {
  const list = new TrackList();
  if (demo) await list.addDemo();
  for (const operand of operands) {
    await (operand === "-" ? list.addStandardInput(loops) : list.add(operand));
  }
  return list;
}
