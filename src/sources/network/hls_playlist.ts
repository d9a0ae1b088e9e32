import { Parser } from "npm:m3u8-parser@^7.2.1";
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { tooManyEntries } from "../playlists/playlist.ts";
import { remoteAddress } from "../playlists/remote_address.ts";
import { titleOfEntry } from "./hls_titles.ts";

/** A remote file, or a byte range of one, that an HLS playlist names. */
export interface Piece {
  url: string;
  range?: { offset: number; length: number } | undefined;
  /** The key's URL and the initialisation vector, if the piece is encrypted with AES-128. */
  key?: { url: string; iv: number[] } | undefined;
}

export interface Segment extends Piece {
  sequence: number;
  seconds: number;
  /** Whether the segment's format may differ from that of the segment before. */
  discontinuity: boolean;
  /** The initialisation section that a decoder needs before the segment. */
  header?: Piece | undefined;
  /** Set if the playlist says that the segment does not exist. */
  isGap?: true | undefined;
  title?: string | undefined;
}

export interface MediaPlaylist {
  segments: Segment[];
  ended: boolean;
  targetSeconds: number;
}

// The fields of the HLS parser's result that are used here.
interface ParsedPiece {
  uri?: string;
  byterange?: { offset: number; length: number };
  key?: { uri: string; iv?: Uint32Array };
}
interface Parsed {
  segments?: (ParsedPiece & {
    duration?: number;
    discontinuity?: boolean;
    map?: ParsedPiece;
    title?: string;
    custom?: { gap?: true };
  })[];
  definitions?: Record<string, string>;
  playlists?: {
    uri: string;
    attributes?: { BANDWIDTH?: number; CODECS?: string; AUDIO?: string; RESOLUTION?: unknown };
  }[];
  mediaGroups?: { AUDIO?: Record<string, Record<string, { uri?: string; default?: boolean }>> };
  mediaSequence?: number;
  targetDuration?: number;
  endList?: boolean;
  playlistType?: string;
}

const VIDEO_CODECS = /avc|hev|hvc|vp0?[89]|av01|dvh/i;
const DEFAULT_TARGET_SECONDS = 6;
/** A key may be written into the playlist itself, and is then this short. */
const INLINE_KEY = /^data:.{0,500}$/is;

/**
 * Ranks a master playlist's variants: audio-only ones first, by highest bandwidth, and then those
 * with video, by lowest.
 */
function variantsOf({ playlists = [], mediaGroups }: Parsed): string[] {
  const ranked = playlists.map(
    ({ uri, attributes: { BANDWIDTH = 0, CODECS = "", AUDIO = "", RESOLUTION } = {} }) => {
      const renditions = Object.values(mediaGroups?.AUDIO?.[AUDIO] ?? {});
      const own = (renditions.find((rendition) => rendition.default) ?? renditions[0])?.uri;
      const pictures = !own && (RESOLUTION !== undefined || VIDEO_CODECS.test(CODECS));
      return { uri: own ?? uri, cost: pictures ? BANDWIDTH : -BANDWIDTH - 1 };
    },
  );
  return [...new Set(ranked.sort((a, b) => a.cost - b.cost).map(({ uri }) => uri))];
}

function pieceOf(
  { uri = "", byterange, key }: ParsedPiece,
  sequence: number,
  resolve: (uri: string) => string,
): Piece {
  const iv = new DataView(new ArrayBuffer(16));
  if (key?.iv) key.iv.subarray(0, 4).forEach((word, i) => iv.setUint32(4 * i, word));
  else if (key) iv.setBigUint64(8, BigInt(sequence));
  return {
    url: resolve(uri),
    range: byterange?.length
      ? { offset: byterange.offset || 0, length: byterange.length }
      : undefined,
    key: key &&
      {
        url: INLINE_KEY.test(key.uri) ? key.uri : resolve(key.uri),
        iv: [...new Uint8Array(iv.buffer)],
      },
  };
}

/**
 * Parses an HLS playlist. For a master playlist, returns its variants' unresolved URIs from the
 * best to the worst. `mainDefinitions` are the variables of the master that named the playlist.
 */
export function parseHls(
  text: string,
  foundAt: string,
  name: string,
  mainDefinitions: Record<string, string> = {},
): MediaPlaylist | { variants: string[]; definitions: Record<string, string> } {
  const method = /^#EXT-X-KEY:.*?METHOD=(?!NONE|AES-128\b)([\w-]+)/m.exec(text)?.[1];
  if (method) {
    throw failure(
      "unsupported_format",
      `${name} is protected with ${method.slice(0, 30)}, which Sonal cannot play.`,
    );
  }
  // Each line that is not a tag or a comment names a segment or a variant.
  if (text.matchAll(/^[ \t]*[^#\s]/gm).drop(LIMITS.playlist_entries).next().value) {
    throw tooManyEntries(name);
  }
  const values = [
    foundAt,
    ...Object.values(mainDefinitions),
    ...text.match(/^#EXT-X-DEFINE.*/gm) ?? [],
  ];
  const longest = values.reduce((most, { length }) => Math.max(most, length), 0);
  if (longest * (text.split("{$").length - 1) > 16 * LIMITS.playlist_bytes) {
    throw failure("invalid_source", `The variables in ${name} make it too long.`);
  }
  const parser = new Parser({ uri: foundAt, mainDefinitions });
  parser.addParser({
    expression: /^#EXT-X-GAP/,
    customType: "gap",
    dataParser: () => true,
    segment: true,
  });
  try {
    // An initialisation vector is a number, and so may be written without its leading zeros.
    parser.push(
      text.replace(/\r\n?/g, "\n")
        .replace(/(?<=[:,]IV=0x)[\da-f]{1,31}\b/gi, (digits) => digits.padStart(32, "0")),
    );
    parser.end();
  } catch {
    throw failure("invalid_source", `${name} is not a valid HLS playlist.`);
  }
  const parsed: Parsed = parser.manifest,
    resolve = (uri: string): string => remoteAddress(uri, foundAt, name);
  if (parsed.playlists?.length) {
    return { variants: variantsOf(parsed), definitions: parsed.definitions ?? {} };
  }
  const first = Number.isSafeInteger(parsed.mediaSequence) ? Math.max(0, parsed.mediaSequence!) : 0;
  return {
    segments: (parsed.segments ?? []).map((segment, i) => ({
      ...pieceOf(segment, first + i, resolve),
      sequence: first + i,
      seconds: segment.duration || 0,
      discontinuity: segment.discontinuity === true,
      header: segment.map && pieceOf(segment.map, first + i, resolve),
      isGap: segment.custom?.gap,
      title: titleOfEntry(segment.title?.slice(0, LIMITS.title_characters)) ?? undefined,
    })),
    ended: parsed.endList === true || parsed.playlistType === "VOD",
    targetSeconds: Math.min(60, parsed.targetDuration || DEFAULT_TARGET_SECONDS),
  };
}
