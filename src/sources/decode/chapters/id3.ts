// Reads the CHAP and CTOC frames of ID3v2.3 and 2.4.
import { type ByteSource, memoryBytes, readBytes } from "../bytes/byte_source.ts";
import { ascii, id3Length, unsigned } from "../inspect/binary.ts";
import { firstId3Frame, id3Frames, id3Strings } from "../inspect/mp3_tags.ts";
import { type Chapter, MAX_TITLE_BYTES } from "./chapter.ts";

/** A chapter's id and its four numbers lie within this many bytes of its frame's start. */
const HEAD_BYTES = 512;
const MAX_CONTENTS_BYTES = 65_536;
const UNSYNCHRONISED_TAG = 0x80, UNSYNCHRONISED_FRAME = 2, TOP_LEVEL = 2;

/** Removes the zero that unsynchronisation puts after each 0xff. */
function resynchronised(data: Uint8Array): Uint8Array {
  return data.filter((byte, at) => byte !== 0 || data[at - 1] !== 0xff);
}

async function titleIn(
  bytes: ByteSource,
  version: number,
  from: number,
  to: number,
): Promise<string> {
  for await (const { id, at, size } of id3Frames(bytes, version, from, to)) {
    if (id !== "TIT2") continue;
    const field = await readBytes(bytes, at, Math.min(size, to - at, MAX_TITLE_BYTES));
    return id3Strings(field)[0]!;
  }
  return "";
}

export async function* id3Chapters(file: ByteSource): AsyncGenerator<Chapter> {
  const head = await readBytes(file, 0, 14), version = head[3]!;
  const unsynchronised = (head[5]! & UNSYNCHRONISED_TAG) !== 0;
  // Version 3 unsynchronises the whole tag, and version 4 each frame's content.
  const tag = version === 3 && unsynchronised
    ? memoryBytes(resynchronised(await readBytes(file, 0, id3Length(head, 0))))
    : file;
  const chapters = new Map<string, Chapter>(), tables = new Map<string, string[]>();
  const listed = new Set<string>();
  for await (const frame of id3Frames(tag, version, firstId3Frame(head), id3Length(head, 0))) {
    if (frame.id !== "CHAP" && frame.id !== "CTOC") continue;
    let bytes = tag, { at, size } = frame;
    if (version === 4 && (unsynchronised || frame.flags & UNSYNCHRONISED_FRAME)) {
      bytes = memoryBytes(resynchronised(await readBytes(tag, at, size)));
      [at, size] = [0, bytes.size!];
    }
    const wanted = frame.id === "CHAP" ? HEAD_BYTES : MAX_CONTENTS_BYTES;
    const data = await readBytes(bytes, at, Math.min(size, wanted));
    const fields = data.indexOf(0) + 1, name = ascii(data, 0, Math.min(fields - 1, HEAD_BYTES));
    if (fields === 0) continue;
    if (frame.id === "CTOC") {
      const entries = new TextDecoder("latin1").decode(data.subarray(fields + 2)).split("\0");
      // The count is one byte, which wraps in a longer table, so it cannot say what is left out.
      tables.set(name, entries);
      if (data[fields]! & TOP_LEVEL) listed.add(name);
    } else if (fields + 16 <= data.length) {
      const title = await titleIn(bytes, version, at + fields + 16, at + size);
      chapters.set(name, { title, startMs: unsigned(data, fields, 4, "big") });
    }
  }
  // A set visits what is added to it meanwhile, and only once, so nested and circular tables end.
  for (const name of listed) tables.get(name)?.forEach((entry) => listed.add(entry));
  // Podcasts use a chapter that no table lists to change the picture, and not as a stop.
  const shown = [...chapters].filter(([name]) => listed.has(name));
  for (const [, chapter] of shown.length > 0 ? shown : chapters) yield chapter;
}
