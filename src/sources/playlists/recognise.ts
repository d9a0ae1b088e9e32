import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { decodeText } from "../../support/text_file.ts";
import { type ByteSource, readBytes } from "../decode/bytes/byte_source.ts";
import { inspect } from "../decode/inspect/inspect.ts";
import { linesOf } from "./entry.ts";

export type PlaylistFormat = "m3u" | "pls" | "xspf" | "cue";

const HEAD_BYTES = 4096;
const NAMED_AS_PLAYLIST = /\.(m3u8?|pls|xspf|cue)$/i;
/**
 * Matches a line of an M3U that has no header: a URL, an absolute path, or the name of a sound or a
 * playlist.
 */
const ADDRESS =
  /^[a-z]{2,9}:\/\/\S+$|^\/\S+$|^[^<>{}]+\.(aac|aiff?|flac|m4[ab]|mp[234]|og[ag]|opus|wav|wma|m3u8?|pls|xspf)(\?\S*)?$/i;

/**
 * Whether the text is an HLS playlist, which lists the segments of one stream instead of separate
 * sounds.
 */
export function isHls(text: string): boolean {
  return /^#EXT-X-(TARGETDURATION|STREAM-INF|MEDIA|ENDLIST)/m.test(text);
}

/**
 * Recognises a playlist's format from the start of its text. Returns null if it is not a playlist.
 */
export function formatOf(text: string): PlaylistFormat | null {
  const head = text.slice(0, HEAD_BYTES), lines = linesOf(head);
  if (/^#EXT/i.test(lines[0] ?? "")) return "m3u";
  if (lines.some((line) => /^(\[playlist\]$|file ?1\s*=)/i.test(line))) return "pls";
  if (lines[0]?.startsWith("<")) return /<(\w+:)?playlist[\s>]/i.test(head) ? "xspf" : null;
  if (
    lines.some((line) => /^FILE\s/i.test(line)) && lines.some((line) => /^TRACK\s+\d/i.test(line))
  ) return "cue";
  return ADDRESS.test(lines.find((line) => !line.startsWith("#")) ?? "") ? "m3u" : null;
}

/** Whether the bytes begin as a playlist does. They are closed if this throws. */
export async function isPlaylist(bytes: ByteSource, path: string): Promise<boolean> {
  try {
    if (typeof await inspect(bytes) !== "string") return false;
    const head = decodeText(await readBytes(bytes, 0, HEAD_BYTES));
    // An M3U can hold any lines at all, so a playlist's extension counts too, unless the content is
    // HTML such as an error page.
    const named = NAMED_AS_PLAYLIST.test(path) && !head.trimStart().startsWith("<");
    return !head.includes("\0") && (named || formatOf(head) !== null);
  } catch (error) {
    bytes.close();
    throw error;
  }
}

export function tooManyBytes(name: string): Error {
  return failure(
    "invalid_source",
    `${name} is over the limit of ${LIMITS.playlist_bytes} bytes for a playlist.`,
  );
}

/**
 * Reads a playlist's bytes and closes the source. Returns null, and leaves the source open, if it
 * is not a playlist.
 */
export async function playlistBytes(
  bytes: ByteSource,
  name: string,
  path: string,
): Promise<Uint8Array | null> {
  if (!await isPlaylist(bytes, path)) return null;
  const data = await readBytes(bytes, 0, LIMITS.playlist_bytes + 1).finally(() => bytes.close());
  if (data.length > LIMITS.playlist_bytes) throw tooManyBytes(name);
  return data;
}
