import { basename, dirname, isAbsolute, sep } from "node:path";
import type { Source } from "../../src/api/sources.ts";
import { type ByteSource, readBytes } from "../../src/decode/bytes/byte_source.ts";
import { fileBytes } from "../../src/decode/bytes/file_bytes.ts";
import { httpBytes } from "../../src/decode/bytes/http_bytes.ts";
import { inspect } from "../../src/decode/inspect/inspect.ts";
import { describe, fileFailure, locate, type Location } from "../../src/decode/locate.ts";
import { failure } from "../../src/errors.ts";
import { LIMITS } from "../../src/limits.ts";
import { decodeText } from "../../src/text_file.ts";
import { demoChime } from "./demo.ts";
import { audioFilesIn } from "./folder.ts";
import { isHls, parseM3u } from "./m3u.ts";

/** One thing to play, or the reason that it cannot be. */
export type Track = { label: string; source: Source } | { error: Error };

const PLAYLIST = /\.m3u8?$/i;
const LARGEST_PLAYLIST = 16 << 20;
const DEEPEST_NESTING = 8;
const LARGEST_LOOPED_INPUT = 1 << 30;

function statOrNull(path: string): Promise<Deno.FileInfo | null> {
  return Deno.stat(path).catch(() => null);
}

/** Finds what a local playlist means, allowing for how other systems and players write paths. */
async function resolveEntry(written: string, folder: string): Promise<string> {
  const bare = written.replace(/^"(.*)"$/, "$1");
  if (/^[a-z]{2,}:\//i.test(bare)) return bare;
  const forward = bare.replaceAll("\\", "/");
  const spellings = [written, forward, forward.normalize("NFC"), forward.normalize("NFD")];
  try {
    spellings.push(decodeURIComponent(forward));
  } catch { /* Then its % is just a character. */ }
  // Not `join`, which would resolve `..` before links are followed.
  const paths = spellings.map((path) => isAbsolute(path) ? path : folder + sep + path);
  for (const path of new Set(paths)) if (await statOrNull(path)) return path;
  return paths[0]!;
}

/** A playlist's text, or null if the file is audio whatever its name says. */
async function playlistText(bytes: ByteSource, name: string): Promise<string | null> {
  try {
    if (typeof await inspect(bytes) !== "string") return null;
    const data = await readBytes(bytes, 0, LARGEST_PLAYLIST + 1);
    const text = data.length > LARGEST_PLAYLIST ? "\0" : decodeText(data);
    if (text.includes("\0")) {
      throw failure("unsupported_format", `${name} is neither a playlist nor audio.`);
    }
    if (isHls(text)) {
      throw failure("unsupported_format", `${name} is an HLS stream, which Sonal does not play.`);
    }
    return text;
  } finally {
    bytes.close();
  }
}

/** Turns what the command line names into tracks. */
export class TrackList {
  readonly tracks: Track[] = [];
  /** Every local file that was read or will be, playlists included. */
  readonly paths: string[] = [];

  addDemo(): void {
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
      if ((size += chunk.length) > LARGEST_LOOPED_INPUT) {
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
      if (!PLAYLIST.test(new URL(location.url).pathname)) return false;
      const context = { name, signal: new AbortController().signal, warn() {} };
      const text = await playlistText(
        await httpBytes(location.url, LIMITS.network_timeout_ms, context),
        name,
      );
      return this.#addPlaylist(text, name, location.url, within, (written) => {
        const url = new URL(written, location.url);
        if (/^https?:$/.test(url.protocol)) return url.href;
        throw failure(
          "invalid_source",
          `${name} is a remote playlist, so it may name only http(s) URLs.`,
        );
      });
    }
    const { path } = location;
    const file = await Deno.stat(path);
    if (file.isDirectory) {
      const files = await audioFilesIn(path);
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
    const text = await playlistText(await fileBytes(path, file.size), name);
    return this.#addPlaylist(
      text,
      name,
      await Deno.realPath(path),
      within,
      (written) => resolveEntry(written, dirname(path)),
    );
  }

  async #addPlaylist(
    text: string | null,
    name: string,
    identity: string,
    within: string[],
    resolve: (written: string) => string | Promise<string>,
  ): Promise<boolean> {
    if (text === null) return false;
    if (within.includes(identity) || within.length >= DEEPEST_NESTING) {
      throw failure("invalid_source", `The playlist ${name} includes itself.`);
    }
    const entries = parseM3u(text);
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
  if (demo) list.addDemo();
  for (const operand of operands) {
    await (operand === "-" ? list.addStandardInput(loops) : list.add(operand));
  }
  return list;
}
