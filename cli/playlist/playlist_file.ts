import { dirname, isAbsolute, sep } from "node:path";
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import { type ByteSource, readBytes } from "../../src/sources/decode/bytes/byte_source.ts";
import { fileBytes } from "../../src/sources/decode/bytes/file_bytes.ts";
import { httpBytes } from "../../src/sources/decode/bytes/http_bytes.ts";
import { inspect } from "../../src/sources/decode/inspect/inspect.ts";
import type { Location } from "../../src/sources/decode/locate.ts";
import { decodeText } from "../../src/support/text_file.ts";
import { isHls, type M3uEntry, parseM3u } from "./m3u.ts";

export interface Playlist {
  /** The same however the playlist was reached. */
  identity: string;
  entries: M3uEntry[];
  /** The path or URL that an entry means. */
  resolve(written: string): string | Promise<string>;
}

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
    const data = await readBytes(bytes, 0, LIMITS.playlist_bytes + 1);
    if (data.length > LIMITS.playlist_bytes) {
      throw failure(
        "invalid_source",
        `${name} is over the limit of ${LIMITS.playlist_bytes} bytes for a playlist.`,
      );
    }
    const text = decodeText(data);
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

/** Null if it is audio, whatever its name says. */
export async function readPlaylist(location: Location, name: string): Promise<Playlist | null> {
  if ("path" in location) {
    const { path } = location;
    const text = await playlistText(await fileBytes(path, (await Deno.stat(path)).size), name);
    return text === null ? null : {
      identity: await Deno.realPath(path),
      entries: parseM3u(text),
      resolve: (written) => resolveEntry(written, dirname(path)),
    };
  }
  const context = { name, signal: new AbortController().signal, warn() {} };
  const text = await playlistText(
    await httpBytes(location.url, LIMITS.network_timeout_ms, context),
    name,
  );
  return text === null ? null : {
    identity: location.url,
    entries: parseM3u(text),
    resolve(written) {
      const url = new URL(written, location.url);
      if (/^https?:$/.test(url.protocol)) return url.href;
      throw failure(
        "invalid_source",
        `${name} is a remote playlist, so it may name only http(s) URLs.`,
      );
    },
  };
}
