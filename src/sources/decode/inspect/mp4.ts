import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { ascii, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";

const MAX_BOXES = 1000;
const MAX_INDEX = 16 << 20;
const CODECS: Record<string, string> = { mp4a: "AAC", alac: "ALAC" };

export function boxAt(
  data: Uint8Array,
  at: number,
): { type: string; header: number; size: number } | null {
  const short = unsigned(data, at, 4, "big");
  const header = short === 1 ? 16 : 8;
  const size = short === 1 ? unsigned(data, at + 8, 8, "big") : short;
  const valid = at + header <= data.length && size >= header && Number.isSafeInteger(size);
  return valid ? { type: ascii(data, at + 4, 4), header, size } : null;
}

/** The contents of every box at `path` inside `data`. */
function boxes(data: Uint8Array, ...path: string[]): Uint8Array[] {
  if (path.length === 0) return [data];
  const found: Uint8Array[] = [];
  for (let at = 0, box; (box = boxAt(data, at)); at += box.size) {
    if (box.type !== path[0]) continue;
    found.push(...boxes(data.subarray(at + box.header, at + box.size), ...path.slice(1)));
  }
  return found;
}

/** A track's length without the encoder's lead-in and padding. */
function trueSeconds(movie: Uint8Array, track: Uint8Array): number | undefined {
  const [header] = boxes(track, "mdia", "mdhd");
  if (!header) return;
  const width = header[0] === 1 ? 8 : 4;
  const scale = unsigned(header, 4 + 2 * width, 4, "big");
  // Apple's encoders put the true length in a tag; others shorten the last block and add an edit
  // list.
  const tags = new TextDecoder("windows-1252").decode(boxes(movie, "udta")[0]);
  const apple = /iTunSMPB.{16}\s*\w{8} \w{8} \w{8} ([\da-f]{16})/is.exec(tags)?.[1];
  const [edits] = boxes(track, "edts", "elst");
  const editWidth = edits?.[0] === 1 ? 8 : 4;
  const leadIn = edits ? unsigned(edits, 8 + editWidth, editWidth, "big") : 0;
  const units = apple
    ? parseInt(apple, 16)
    : unsigned(header, 8 + 2 * width, width, "big") - leadIn;
  return scale > 0 && units > 0 ? units / scale : undefined;
}

export async function inspectMp4(bytes: ByteSource, start: number): Promise<Inspection> {
  const inspection: Inspection = { format: "MP4 (M4A)", decoder: "ffmpeg", start };
  for (let at = start, count = 0; count < MAX_BOXES; count++) {
    const box = boxAt(await readBytes(bytes, at, 16), 0);
    if (!box) break;
    if (box.type === "mdat") {
      inspection.indexAtEnd = true;
      if (bytes.access === "stream") break;
    } else if (box.type === "moov") {
      if (box.size > MAX_INDEX) break;
      const movie = await readBytes(bytes, at + box.header, box.size - box.header);
      for (const track of boxes(movie, "trak")) {
        const [description] = boxes(track, "mdia", "minf", "stbl", "stsd");
        const codec = description && CODECS[ascii(description, 12, 4)];
        if (!codec) continue;
        return {
          ...inspection,
          format: `${codec} in MP4 (M4A)`,
          paddedAfterSeconds: trueSeconds(movie, track),
        };
      }
      break;
    }
    at += box.size;
  }
  return inspection;
}
