import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { fileBytes } from "../bytes/file_bytes.ts";
import { ascii, id3Length, unsigned } from "./binary.ts";
import { CONTAINERS, inspectChunks } from "./chunks.ts";
import { inspectFlac } from "./flac.ts";
import type { Inspection } from "./inspection.ts";
import { readMp3Tags } from "./mp3_tags.ts";
import { inspectMp4 } from "./mp4.ts";
import { inspectMpeg } from "./mpeg.ts";
import { inspectOgg } from "./ogg.ts";

const HEAD_BYTES = 512;

/** Formats that only ffmpeg reads, by how they begin, so that an error can name them. */
const FFMPEG_FORMATS: readonly (readonly [offset: number, magic: string, format: string])[] = [
  [0, "\x1a\x45\xdf\xa3", "Matroska or WebM"],
  [0, "\x30\x26\xb2\x75", "WMA"],
  [8, "AVI ", "AVI"],
  [0, "FLV\x01", "FLV"],
  [0, "\x00\x00\x01\xba", "MPEG video"],
  [0, "\x0b\x77", "AC-3"],
  [0, "\x7f\xfe\x80\x01", "DTS"],
  [0, "#!AMR", "AMR"],
  [0, "MAC ", "Monkey's Audio"],
  [0, "wvpk", "WavPack"],
  [0, "TTA1", "True Audio"],
  [0, "MPCK", "Musepack"],
  [0, "DSD ", "DSD"],
  [0, "BW64", "BW64"],
];

/**
 * Matches the formats above that are made for broadcasting, whose rate and channels can change
 * partway through.
 */
const CHANGEABLE = /^(Matroska|FLV|MPEG|AC-3|DTS)/;

function isText(head: Uint8Array): boolean {
  // UTF-16's byte order mark is also a valid MPEG header, so text is told apart by its zero bytes.
  const utf16 = (head[0] === 0xff && head[1] === 0xfe && head[3] === 0 && head[5] === 0) ||
    (head[0] === 0xfe && head[1] === 0xff);
  return utf16 || head.every((byte) => byte >= 0x20 ? byte !== 0xff : byte >= 9 && byte <= 13);
}

function inspectAu(bytes: ByteSource, start: number, head: Uint8Array): Inspection {
  const order = head[0] === 0x2e ? "big" : "little";
  const size = unsigned(head, 8, 4, order);
  const inspection: Inspection = { format: "AU", decoder: "sndfile", start };
  if (size === 0xffff_ffff || head.length < 24) return { ...inspection, openEnded: true };
  const end = start + unsigned(head, 4, 4, order) + size;
  const missing = end - (bytes.size ?? Infinity);
  // An AU file has nothing after its samples, so a declared size that is too small is patched to
  // "unknown".
  const unknown = [{ offset: start + 8, bytes: new Uint8Array(4).fill(0xff) }];
  return { ...inspection, end, truncated: missing > 0, patches: missing < 0 ? unknown : undefined };
}

/** Identifies a file by its content alone. */
export async function inspect(
  bytes: ByteSource,
  start = 0,
): Promise<Inspection | "empty" | "text" | "unknown"> {
  let lastTag = start;
  let head = await readBytes(bytes, start, HEAD_BYTES);
  if (head.length === 0) return "empty";
  // Taggers put ID3 in front of files of every kind.
  for (let tag; (tag = id3Length(head, 0)) > 0;) {
    lastTag = start;
    head = await readBytes(bytes, start += tag, HEAD_BYTES);
  }

  const magic = ascii(head, 0, 4);
  const other = FFMPEG_FORMATS.find(([at, text]) => ascii(head, at, text.length) === text);
  if (other) {
    const changeable = CHANGEABLE.test(other[2]);
    return { format: other[2], decoder: "ffmpeg", start, changeable, openEnded: changeable };
  }
  const container = CONTAINERS.get(magic);
  const holdsSound = container?.sizeBytes === 8 || /^(WAVE|AIFF|AIFC)$/.test(ascii(head, 8, 4));
  if (container && holdsSound) return inspectChunks(bytes, start, container);
  if (magic === "fLaC") return inspectFlac(bytes, start);
  if (magic === "OggS") return inspectOgg(bytes, start);
  if (magic === ".snd" || magic === "dns.") return inspectAu(bytes, start, head);
  if (start === 0 && isText(head)) return "text";
  if (/^(ftyp|moov|mdat|wide)$/.test(ascii(head, 4, 4))) return inspectMp4(bytes, start);
  if (head[0] === 0x47 && head[188] === 0x47 && head[376] === 0x47) {
    return { format: "MPEG-TS", decoder: "ffmpeg", start, changeable: true, openEnded: true };
  }
  // MP3 frames of a free bit rate do not state their length, so `inspectMpeg` could not find them.
  const freeRate = head[0] === 0xff && (head[1]! & 0xe6) === 0xe2 && head[2]! < 0x0c;
  if (freeRate) return { format: "MP3", decoder: "sndfile", start, frames: null };
  const mpeg = await inspectMpeg(bytes, start, lastTag);
  return mpeg ? { ...mpeg, tags: await readMp3Tags(bytes) } : "unknown";
}

/** Inspects the regular file at `path`. Returns null unless it is audio in a known format. */
export async function inspectFile(path: string, size: number): Promise<Inspection | null> {
  const bytes = await fileBytes(path, size);
  const found = await inspect(bytes).finally(() => bytes.close());
  return typeof found === "string" ? null : found;
}
