import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { encodeUnsigned, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";
import { detailsOfTags, parseVorbisComment } from "./vorbis_comment.ts";

const COMMENT_BLOCK = 4;
const MAX_BLOCKS = 1000;
/** With no mask, the surrounds of five and of six channels are at the sides, as ffmpeg has them. */
const SIDE_LAYOUTS: Record<number, string> = { 5: "LRC<>", 6: "LRC-<>" };
/**
 * The offset of the five bytes in STREAMINFO that hold the last four bits of the depth, then 36
 * bits of length.
 */
const LENGTH_FIELD = 21;
const ALWAYS_SEARCHED_BYTES = 1 << 20;
const TAIL_BYTES = 128 << 10;

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1 ^ (crc & 0x80 ? 7 : 0)) & 0xff;
  }
  return crc;
}

/** The frames that the block at `at` covers, if a block header is there. */
function blockAt(
  bytes: Uint8Array,
  at: number,
  fixedSize: number,
): { first: number; end: number } | null {
  if (bytes[at] !== 0xff || (bytes[at + 1]! & 0xfe) !== 0xf8) return null;
  const sizeCode = bytes[at + 2]! >> 4;
  const rateCode = bytes[at + 2]! & 15;
  let next = at + 4;
  // The block's number is coded as UTF-8 codes a character.
  const lead = bytes[next++] ?? 0;
  const ones = Math.clz32(~lead << 24);
  if (sizeCode === 0 || ones === 1 || ones > 7) return null;
  let number = lead & 0x7f >> ones;
  for (let i = 1; i < ones; i++) number = number * 64 + (bytes[next++]! & 0x3f);
  let size = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  if (sizeCode === 6 || sizeCode === 7) {
    size = unsigned(bytes, next, sizeCode - 5, "big") + 1;
    next += sizeCode - 5;
  }
  next += rateCode === 12 ? 1 : rateCode === 13 || rateCode === 14 ? 2 : 0;
  if (crc8(bytes.subarray(at, next)) !== bytes[next]) return null;
  const first = bytes[at + 1]! & 1 ? number : number * fixedSize;
  return { first, end: first + size };
}

/**
 * The file's length in frames, found from its last blocks. One block header can appear by chance,
 * so two consecutive ones must agree.
 */
function lengthByTail(tail: Uint8Array, fixedSize: number): number | null {
  const later: { first: number; end: number }[] = [];
  for (
    let at = tail.lastIndexOf(0xff);
    at > 0 && later.length < 100;
    at = tail.lastIndexOf(0xff, at - 1)
  ) {
    const block = blockAt(tail, at, fixedSize);
    if (!block) continue;
    const next = later.find(({ first }) => first === block.end);
    if (next) return next.end;
    later.push(block);
  }
  return null;
}

/** Reads the comments of the FLAC file that begins at `start`, if it has any. */
export async function flacTags(
  bytes: ByteSource,
  start: number,
): Promise<Map<string, string> | null> {
  for (let at = start + 4, count = 0; count < MAX_BLOCKS; count++) {
    const header = await readBytes(bytes, at, 4);
    const length = unsigned(header, 1, 3, "big");
    if (header.length < 4) break;
    if ((header[0]! & 0x7f) === COMMENT_BLOCK) {
      return parseVorbisComment(await readBytes(bytes, at + 4, length));
    }
    if (header[0]! & 0x80) break;
    at += 4 + length;
  }
  return null;
}

export async function inspectFlac(bytes: ByteSource, start: number): Promise<Inspection> {
  const head = await readBytes(bytes, start, 42);
  const depth = (unsigned(head, 20, 2, "big") >> 4 & 31) + 1;
  const inspection: Inspection = { format: `${depth}-bit FLAC`, decoder: "sndfile", start };
  const tags = await flacTags(bytes, start);
  const details = detailsOfTags(tags ?? new Map(), unsigned(head, 18, 3, "big") >> 4);
  inspection.details = {
    ...details,
    layout: details.layout ?? SIDE_LAYOUTS[(head[20]! >> 1 & 7) + 1],
  };

  // libsndfile stops at the declared length, so one that is too short must be put right.
  const field = unsigned(head, LENGTH_FIELD, 5, "big");
  const declared = field % 2 ** 36;
  const declare = (frames: number): void => {
    const patched = encodeUnsigned(field - declared + frames, 5, "big");
    inspection.patches = [{ offset: start + LENGTH_FIELD, bytes: patched }];
  };
  inspection.openEnded = declared === 0;
  // Searching for a second, joined file takes time, so a large file is searched only if it is
  // larger than its declared samples could make it.
  const channels = (head[20]! >> 1 & 7) + 1, size = bytes.size ?? 0;
  const suspect = size < ALWAYS_SEARCHED_BYTES || size > declared * channels * depth / 8;
  if (suspect || bytes.access === "stream") inspection.searchFrom = start + head.length;
  if (isLocal(bytes)) {
    const tail = await readBytes(bytes, Math.max(start, bytes.size! - TAIL_BYTES), TAIL_BYTES);
    const actual = lengthByTail(tail, unsigned(head, 10, 2, "big"));
    if (actual === null || actual === declared || actual >= 2 ** 36) return inspection;
    inspection.frames = actual;
    inspection.searchFrom = start + head.length;
    if (actual < declared) inspection.truncated = true;
    else if (declared > 0) declare(actual);
  } else if (bytes.access === "stream" && declared > 0) {
    declare(0);
    inspection.declaredFrames = declared;
  }
  return inspection;
}
