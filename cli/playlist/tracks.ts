// What reads folders and playlists is loaded only for them, so that a plain file starts sooner.
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { Source } from "../../src/api/sources.ts";
import { describe, fileFailure, locate, type Location } from "../../src/sources/decode/locate.ts";

/** One thing to play, or the reason that it cannot be. */
export type Track = { label: string; source: Source } | { error: Error };

const PLAYLIST = /\.m3u8?$/i;

const basename = (path: string): string =>
  path.split(Deno.build.os === "windows" ? /[\\/]/ : "/").at(-1)!;

/** Turns what the command line names into tracks. */
export class TrackList {
  readonly tracks: Track[] = [];
  /** Every local file that was read or will be, playlists included. */
  readonly paths: string[] = [];

  async addDemo(): Promise<void> {
    const { demoChime } = await import("./demo.ts");
    this.tracks.push({ label: "Demo chime", source: { kind: "memory", data: demoChime() } });
  }

  /** A loop must go back, which a pipe cannot, so for one the input is read first. */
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

  /** `within` holds the playlists that led here. */
  async add(reference: string, title: string | null = null, within: string[] = []): Promise<void> {
    try {
      const location = locate(reference);
      if (await this.#expand(location, describe(reference), within)) return;
      if ("path" in location) this.paths.push(location.path);
      const label = title ??
        ("path" in location ? basename(location.path) : describe(location.url).slice(1, -1));
      this.tracks.push({ label, source: { kind: "asset", asset_ref: reference } });
    } catch (error) {
      this.tracks.push({ error: fileFailure(error, describe(reference)) });
    }
  }

  /** Adds the contents of a folder or a playlist. False if it is neither. */
  async #expand(location: Location, name: string, within: string[]): Promise<boolean> {
    if ("url" in location) {
      return PLAYLIST.test(new URL(location.url).pathname) &&
        this.#addPlaylist(location, name, within);
    }
    const { path } = location;
    const file = await Deno.stat(path);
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
    if (!file.isFile || !PLAYLIST.test(path)) return false;
    this.paths.push(path);
    return this.#addPlaylist(location, name, within);
  }

  async #addPlaylist(location: Location, name: string, within: string[]): Promise<boolean> {
    const playlist = await (await import("./playlist_file.ts")).readPlaylist(location, name);
    if (!playlist) return false;
    const { identity, entries, resolve } = playlist;
    if (within.length >= LIMITS.playlist_depth) {
      throw failure(
        "invalid_source",
        `${name} is past the limit of ${LIMITS.playlist_depth} playlists within playlists.`,
      );
    }
    if (within.includes(identity)) {
      throw failure("invalid_source", `The playlist ${name} includes itself.`);
    }
    if (entries.length === 0) throw failure("invalid_source", `The playlist ${name} is empty.`);
    for (const { location, title } of entries) {
      await this.add(await resolve(location), title, [...within, identity]);
    }
    return true;
  }
}

/** What `sonal play` was asked for. */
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
