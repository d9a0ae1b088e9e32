import { type ByteSource, readBytes } from "../bytes/byte_source.ts";
import { ascii, unsigned } from "./binary.ts";

export interface OggPage {
  offset: number;
  bodyOffset: number;
  /** The offset just after the page. */
  end: number;
  /** Whether the page begins a stream. */
  first: boolean;
  /** Whether the page ends a stream. */
  last: boolean;
  serial: number;
  sequence: number;
  /** The frames decoded by the end of the page, or null if no packet ends on it. */
  granule: number | null;
  /** The sizes of the page's segments. A size below 255 ends a packet. */
  segments: Uint8Array;
}

const HEADER_BYTES = 27;
export const MAX_PAGE = HEADER_BYTES + 255 + 255 * 255;

/** Reads the header of the page at `offset`, if one is there. */
export async function pageAt(bytes: ByteSource, offset: number): Promise<OggPage | null> {
  const header = await readBytes(bytes, offset, HEADER_BYTES);
  if (header.length < HEADER_BYTES || ascii(header, 0, 5) !== "OggS\0") return null;
  const segments = await readBytes(bytes, offset + HEADER_BYTES, header[26]!);
  const bodyOffset = offset + HEADER_BYTES + header[26]!;
  const granule = unsigned(header, 6, 8, "little");
  return {
    offset,
    bodyOffset,
    end: segments.reduce((sum, size) => sum + size, bodyOffset),
    first: (header[5]! & 2) !== 0,
    last: (header[5]! & 4) !== 0,
    serial: unsigned(header, 14, 4, "little"),
    sequence: unsigned(header, 18, 4, "little"),
    granule: Number.isSafeInteger(granule) ? granule : null,
    segments,
  };
}

/** The first page at or after `offset`, if one begins within two pages' length. */
export async function findPage(bytes: ByteSource, offset: number): Promise<OggPage | null> {
  for (let at = offset; at < offset + 2 * MAX_PAGE;) {
    const data = await bytes.read(at, 4096);
    if (data.length === 0) break;
    for (let index = data.indexOf(0x4f); index >= 0; index = data.indexOf(0x4f, index + 1)) {
      if (!"OggS".startsWith(ascii(data, index, 4))) continue;
      const page = await pageAt(bytes, at + index);
      if (page) return page;
    }
    at += data.length;
  }
  return null;
}

/** Finds where one link ends in a chained Ogg file. A link is one whole file among those joined. */
export class OggLink {
  /** Every byte before this offset is known to belong to the link. */
  known: number;
  /** Whether `known` has reached the link's end. */
  complete = false;
  /** Where the next link begins, once that has been seen. */
  next: number | null = null;
  lastPage: OggPage | null = null;

  constructor(readonly bytes: ByteSource, start: number) {
    this.known = start;
  }

  /** Reads on until the link is known to include `offset`, or has ended. */
  async reach(offset: number): Promise<void> {
    while (!this.complete && this.known <= offset) {
      const page = await findPage(this.bytes, this.known);
      const beginsNext = page?.first && this.lastPage && !this.lastPage.first;
      if (page && !beginsNext) {
        this.lastPage = page;
        this.known = page.end;
      } else {
        this.complete = true;
        this.next = page?.offset ?? null;
      }
    }
  }
}
