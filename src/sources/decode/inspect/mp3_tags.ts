// Reads ID3v2 and APEv2 tags, whose free-form fields libsndfile does not expose.
import { guessText } from "../../../support/guess_text.ts";
import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { ascii, id3Length, unsigned } from "./binary.ts";

/** Fields longer than this are pictures or lyrics, and are skipped. */
const MAX_FIELD = 512;
const MAX_FIELDS = 500;
/** No more than this is fetched from a download in order to read its tags. */
const MAX_REMOTE_BYTES = 65_536;
const APE_FOOTER_BYTES = 32;
const ID3V1_BYTES = 128;

type Tags = Map<string, string>;

function sevenBitNumber(bytes: Uint8Array, at: number): number {
  return bytes.subarray(at, at + 4).reduce((sum, byte) => sum << 7 | byte & 0x7f, 0);
}

/** Decodes a text frame, whose first byte names its encoding, into its strings. */
export function id3Strings(field: Uint8Array): string[] {
  const content = field.subarray(1);
  if (field[0] !== 1 && field[0] !== 2) return guessText(content).split("\0");
  const isLittle = content[0] === 0xff && content[1] === 0xfe;
  return new TextDecoder(isLittle ? "utf-16le" : "utf-16be").decode(content)
    .replaceAll("\ufeff", "").split("\0");
}

/** An ID3v2 frame's name and flags, and where its content lies. */
interface Id3Frame {
  id: string;
  flags: number;
  at: number;
  size: number;
}

/** Gives the offset of a tag's first frame, from the tag's first 14 bytes. */
export function firstId3Frame(head: Uint8Array): number {
  if (head[3] === 2 || !(head[5]! & 0x40)) return 10;
  return 10 + (head[3] === 3 ? 4 + unsigned(head, 10, 4, "big") : sevenBitNumber(head, 10));
}

/** Walks the frames between two offsets of an ID3v2 tag. */
export async function* id3Frames(
  bytes: ByteSource,
  version: number,
  at: number,
  end: number,
): AsyncGenerator<Id3Frame> {
  const headerBytes = version === 2 ? 6 : 10;
  while (at + headerBytes < end) {
    const header = await readBytes(bytes, at, headerBytes), flags = header[9] ?? 0;
    if (!header[0]) return;
    const size = version === 2
      ? unsigned(header, 3, 3, "big")
      : version === 3
      ? unsigned(header, 4, 4, "big")
      : sevenBitNumber(header, 4);
    // ID3v2.4 may repeat the length in front of the content.
    const skipped = version === 4 && flags & 1 ? 4 : 0;
    const id = ascii(header, 0, version === 2 ? 3 : 4);
    yield { id, flags, at: at + headerBytes + skipped, size: size - skipped };
    at += headerBytes + size;
  }
}

/** Reads the free-form fields of the tag at `start` by upper-case name, and `TIT2` and `TPE1`. */
export async function readId3(bytes: ByteSource, start: number): Promise<Tags> {
  const head = await readBytes(bytes, start, 14), tags: Tags = new Map();
  const end = start + Math.min(id3Length(head, 0), isLocal(bytes) ? Infinity : MAX_REMOTE_BYTES);
  let count = 0;
  for await (
    const { id, at, size } of id3Frames(bytes, head[3]!, start + firstId3Frame(head), end)
  ) {
    if (/^(?:TXX|TIT2|TPE1)/.test(id) && size > 0 && size <= MAX_FIELD) {
      const strings = id3Strings(await readBytes(bytes, at, size));
      const [name = "", value = ""] = id.startsWith("TXX") ? strings : [id, ...strings];
      tags.set(name.toUpperCase(), value);
    }
    if (++count === MAX_FIELDS) break;
  }
  return tags;
}

async function readApe(bytes: ByteSource, size: number, tags: Tags): Promise<void> {
  for (const end of [size - APE_FOOTER_BYTES, size - APE_FOOTER_BYTES - ID3V1_BYTES]) {
    const footer = end > 0 ? await readBytes(bytes, end, APE_FOOTER_BYTES) : new Uint8Array(0);
    if (ascii(footer, 0, 8) !== "APETAGEX") continue;
    let at = end + APE_FOOTER_BYTES - unsigned(footer, 12, 4, "little");
    for (let count = 0; count < MAX_FIELDS && at >= 0 && at < end; count++) {
      const item = await readBytes(bytes, at, MAX_FIELD);
      const length = unsigned(item, 0, 4, "little"), valueAt = item.indexOf(0, 8) + 1;
      if (valueAt === 0) return;
      tags.set(
        ascii(item, 8, valueAt - 9).toUpperCase(),
        ascii(item, valueAt, Math.min(length, 64)),
      );
      at += valueAt + length;
    }
  }
}

/** Reads the tags from ID3v2 at the start and APEv2 at the end, keyed by upper-case name. */
export async function readMp3Tags(bytes: ByteSource): Promise<Tags> {
  const tags: Tags = new Map();
  if (isLocal(bytes)) await readApe(bytes, bytes.size!, tags);
  return new Map([...tags, ...await readId3(bytes, 0)]);
}
