import { failure } from "../api/error.ts";
import { fileBytes } from "../sources/decode/bytes/file_bytes.ts";
import { describe } from "../sources/decode/locate.ts";
import type { Entry } from "../sources/playlists/entry.ts";
import { parsePlaylist } from "../sources/playlists/playlist.ts";
import { isHls, playlistBytes } from "../sources/playlists/recognise.ts";
import { decodeText, isInCodePage } from "../support/text_file.ts";
import type { Guard } from "./access.ts";
import { CODE_PAGES } from "./code_pages.ts";
import { EntryFinder, isRemote } from "./find_entry.ts";

export interface Playlist {
  /** The playlist's real path or final URL, which is the same however it was reached. */
  identity: string;
  entries: Entry[];
  /** Returns the path or URL that an entry means, or throws if there is none. */
  resolve(entry: Entry): string | Promise<string>;
}

/** A playlist's code page is chosen from a sample of this many bytes and file names. */
const SAMPLE_BYTES = 256 << 10, SAMPLED_NAMES = 12;

/**
 * Decodes a playlist. A file does not state its code page, so the one that finds the most entries
 * on disk wins.
 */
async function textOf(data: Uint8Array, name: string, finder: EntryFinder): Promise<string> {
  if (!isInCodePage(data)) return decodeText(data);
  let best = { decode: CODE_PAGES[0]!, found: 0 };
  for (const decode of CODE_PAGES) {
    const entries = await parsePlaylist(decode(data.subarray(0, SAMPLE_BYTES)), name).catch(
      () => [],
    );
    const names = [...new Set(entries.map(({ location }) => location))]
      .filter((location) => /[^ -~]/.test(location) && !isRemote(location)).slice(0, SAMPLED_NAMES);
    let found = 0;
    for (const each of names) found += Number(await finder.findImage(each, false) !== null);
    if (found > best.found) best = { decode, found };
    if (found === names.length) break;
  }
  return best.decode(data);
}

/**
 * Reads a playlist file. Returns null if the content is not a playlist, whatever the extension
 * says.
 */
export async function readPlaylistFile(
  path: string,
  size: number,
  name: string,
  guard?: Guard,
): Promise<Playlist | null> {
  const bytes = await fileBytes(path, size), data = await playlistBytes(bytes, name, path);
  bytes.close();
  if (!data) return null;
  const finder = new EntryFinder(path, guard), text = await textOf(data, name, finder);
  if (isHls(text)) {
    throw failure(
      "unsupported_format",
      `${name} is an HLS playlist, which Sonal plays only from a URL.`,
    );
  }
  const entries = await parsePlaylist(text, name);
  const onlyFile = entries.every(({ location }) => location === entries[0]!.location);
  return {
    identity: await Deno.realPath(path),
    entries,
    async resolve({ location, region }) {
      if (isRemote(location)) {
        return location.replace(/^"(.*)"$/, "$1").replace(/^icyx?:/i, "http:");
      }
      const found = await (region ? finder.findImage(location, onlyFile) : finder.find(location));
      if (found) return found;
      // An entry outside the allowed folders is refused alike, whether or not it exists.
      await guard?.check(finder.literal(location.replaceAll("\\", "/")));
      throw failure(
        "invalid_source",
        `${describe(finder.literal(location))} was not found. It is listed in ${name}.`,
      );
    },
  };
}
