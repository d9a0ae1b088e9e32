import { LIMITS } from "../../../api/limits.ts";
import { printable } from "../../../support/text.ts";
import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { ascii, id3Length } from "../inspect/binary.ts";
import type { Chapter } from "./chapter.ts";
import { flacChapters, oggChapters } from "./comments.ts";
import { id3Chapters } from "./id3.ts";
import { matroskaChapters } from "./matroska.ts";
import { mp4Chapters } from "./mp4.ts";

/** Each format is told by the text at an offset. */
const READERS = [
  [0, "fLaC", flacChapters],
  [0, "OggS", oggChapters],
  [4, "ftyp", mp4Chapters],
  [0, "\x1a\x45\xdf\xa3", matroskaChapters],
] as const;
const MAX_READS = 40 * LIMITS.chapters;
/** A read this far from the last one costs a request to a server, or a long download. */
const FAR_BYTES = 256 << 10;
const MAX_FAR_READS = 100;
/** Other work gets a turn after this many reads, since those from memory never wait. */
const READS_PER_TURN = 2000;

/** Wraps a source so that it throws once too much has been asked of it. No parser can then run on. */
function rationed(bytes: ByteSource): ByteSource {
  let reads = 0, farReads = 0, total = 0, last = 0;
  return {
    ...bytes,
    size: bytes.size,
    async read(offset, length) {
      if (!isLocal(bytes) && Math.abs(offset - last) > FAR_BYTES) farReads++;
      const reach = (bytes.access === "stream" ? offset : total) + length;
      if (++reads > MAX_READS || farReads > MAX_FAR_READS || reach > LIMITS.chapter_bytes) {
        throw new RangeError("The chapters take too much reading.");
      }
      if (reads % READS_PER_TURN === 0) await new Promise((resolve) => setTimeout(resolve));
      const data = await bytes.read(offset, length);
      total += data.length;
      last = offset + data.length;
      return data;
    },
  };
}

async function* chaptersIn(bytes: ByteSource): AsyncGenerator<Chapter> {
  // Taggers put ID3 in front of files of every kind.
  const start = id3Length(await readBytes(bytes, 0, 10), 0);
  if (start > 0) yield* id3Chapters(bytes);
  const head = await readBytes(bytes, start, 8);
  const reader = READERS.find(([at, magic]) => ascii(head, at, magic.length) === magic)?.[2];
  if (reader) yield* reader(bytes, start);
}

/**
 * Reads a file's chapters, in order and with titles that are safe to print. A damaged file gives
 * those that came before the damage, so this never throws.
 */
export async function readChapters(bytes: ByteSource): Promise<Chapter[]> {
  const titles = new Map<number, string>();
  try {
    for await (const { title, startMs } of chaptersIn(rationed(bytes))) {
      const ms = Math.round(startMs), text = title.split("\0")[0]!.trim();
      if (!Number.isSafeInteger(ms) || titles.get(ms)) continue;
      titles.set(ms, printable(text.slice(0, LIMITS.title_characters)).toWellFormed());
      if (titles.size === LIMITS.chapters) break;
    }
  } catch { /* The sound plays without the rest. */ }
  return [...titles].sort(([a], [b]) => a - b)
    .map(([startMs, title], index) => ({ title: title || `Chapter ${index + 1}`, startMs }));
}
