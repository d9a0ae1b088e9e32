// Reads QuickTime's chapter track and Nero's list. The boxes are walked in the file, because the
// index of a long book's sound runs to tens of megabytes.
import { LIMITS } from "../../../api/limits.ts";
import { decodeLoosely } from "../../../support/text.ts";
import { type ByteSource, NO_BYTES, readBytes } from "../bytes/byte_source.ts";
import { ascii, unsigned } from "../inspect/binary.ts";
import { boxAt } from "../inspect/mp4.ts";
import { type Chapter, decodeUtf16, MAX_TITLE_BYTES } from "./chapter.ts";

/** A table of this size holds a row for each chapter that is kept. */
const MAX_TABLE_BYTES = 16 + 12 * LIMITS.chapters;

/** Where a box's content lies in the file. */
interface Box {
  from: number;
  to: number;
}

const word = (data: Uint8Array, at: number): number => unsigned(data, at, 4, "big");

async function* boxesIn(bytes: ByteSource, parent: Box, type: string): AsyncGenerator<Box> {
  for (let at = parent.from; at < parent.to;) {
    const box = boxAt(await readBytes(bytes, at, 16), 0);
    if (!box) return;
    if (box.type === type) yield { from: at + box.header, to: Math.min(at + box.size, parent.to) };
    at += box.size;
  }
}

async function find(bytes: ByteSource, parent: Box, ...path: string[]): Promise<Box | undefined> {
  if (path.length === 0) return parent;
  for await (const box of boxesIn(bytes, parent, path[0]!)) {
    const found = await find(bytes, box, ...path.slice(1));
    if (found) return found;
  }
}

async function content(bytes: ByteSource, parent: Box, ...path: string[]): Promise<Uint8Array> {
  const box = await find(bytes, parent, ...path);
  return box ? readBytes(bytes, box.from, Math.min(box.to - box.from, MAX_TABLE_BYTES)) : NO_BYTES;
}

/** Reads the number that follows a header's two dates, whose width depends on its version. */
const afterDates = (header: Uint8Array): number => word(header, header[0] === 1 ? 20 : 12);

/** Gives the offset of each row that a table both declares and holds. */
function rows(table: Uint8Array, width: number): number[] {
  const length = Math.min(word(table, 4), Math.floor((table.length - 8) / width));
  return Array.from({ length }, (_, row) => 8 + row * width);
}

/** Gives the offset in the file of each sample of a track. */
async function sampleOffsets(bytes: ByteSource, tables: Box): Promise<number[]> {
  const sizes = await content(bytes, tables, "stsz"), runs = await content(bytes, tables, "stsc");
  const narrow = await content(bytes, tables, "stco"), width = narrow.length > 0 ? 4 : 8;
  const chunks = narrow.length > 0 ? narrow : await content(bytes, tables, "co64");
  const count = Math.min(word(sizes, 8), LIMITS.chapters), offsets: number[] = [];
  const runRows = rows(runs, 12);
  let run = 0;
  for (const [chunk, row] of rows(chunks, width).entries()) {
    while (run + 1 < runRows.length && word(runs, runRows[run + 1]!) <= chunk + 1) run++;
    let at = unsigned(chunks, row, width, "big");
    for (let left = word(runs, 12 + 12 * run); left > 0 && offsets.length < count; left--) {
      offsets.push(at);
      at += word(sizes, 4) || word(sizes, 12 + 4 * (offsets.length - 1));
    }
  }
  return offsets;
}

async function* trackChapters(bytes: ByteSource, track: Box): AsyncGenerator<Chapter> {
  const scale = afterDates(await content(bytes, track, "mdia", "mdhd"));
  const tables = await find(bytes, track, "mdia", "minf", "stbl");
  if (!tables) return;
  const times = await content(bytes, tables, "stts"), offsets = await sampleOffsets(bytes, tables);
  let sample = 0, time = 0;
  for (const row of rows(times, 8)) {
    for (let left = word(times, row); left > 0 && sample < offsets.length; left--) {
      const at = offsets[sample++]!, length = unsigned(await readBytes(bytes, at, 2), 0, 2, "big");
      const text = await readBytes(bytes, at + 2, Math.min(length, MAX_TITLE_BYTES));
      const title = text[0]! >= 0xfe ? decodeUtf16(text) : decodeLoosely(text);
      yield { title, startMs: 1000 * time / scale };
      time += word(times, row + 4);
    }
  }
}

/** Finds the text track that another track names as its chapters. */
async function chapterTrack(bytes: ByteSource, movie: Box): Promise<Box | undefined> {
  const named = new Set<number>(), texts = new Map<number, Box>();
  for await (const track of boxesIn(bytes, movie, "trak")) {
    const id = afterDates(await content(bytes, track, "tkhd"));
    const ids = await content(bytes, track, "tref", "chap");
    for (let at = 0; at < ids.length; at += 4) named.add(word(ids, at));
    const kind = ascii(await content(bytes, track, "mdia", "hdlr"), 8, 4);
    if (kind === "text" || kind === "sbtl") texts.set(id, track);
  }
  return [...texts].find(([id]) => named.has(id))?.[1];
}

function neroChapters(list: Uint8Array): Chapter[] {
  const chapters: Chapter[] = [], countAt = list[0] ? 8 : 4;
  for (let at = countAt + 1; chapters.length < list[countAt]! && at + 9 <= list.length;) {
    const end = at + 9 + list[at + 8]!, title = decodeLoosely(list.subarray(at + 9, end));
    chapters.push({ title, startMs: unsigned(list, at, 8, "big") / 10_000 });
    at = end;
  }
  return chapters;
}

export async function* mp4Chapters(bytes: ByteSource, start: number): AsyncGenerator<Chapter> {
  const movie = await find(bytes, { from: start, to: bytes.size ?? Infinity }, "moov");
  if (!movie) return;
  const track = await chapterTrack(bytes, movie);
  const nero = neroChapters(await content(bytes, movie, "udta", "chpl"));
  // A track's titles may be spread through the sound, and each is then a request to a server.
  // Nero's list comes in one piece, but it ends at 255 chapters.
  const prefersNero = bytes.access !== "disk" && nero.length > 0 && nero.length < 255;
  let count = 0;
  if (track && !prefersNero) {
    for await (const chapter of trackChapters(bytes, track)) count++, yield chapter;
  }
  if (count === 0) yield* nero;
}
