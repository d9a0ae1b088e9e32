// The chunk layout of a file format. WAV, RF64, W64, AIFF and CAF are all a list of sized chunks,
// one of which holds the samples.
import { type ByteSource, isLocal, readBytes } from "../bytes/byte_source.ts";
import { AMBISONIC, layoutOfMask } from "../fold_down.ts";
import { appleLayout } from "./apple_layout.ts";
import { ascii, type ByteOrder, encodeUnsigned, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";
import { readId3 } from "./mp3_tags.ts";

export interface Container {
  format: string;
  order: ByteOrder;
  firstChunk: number;
  idBytes: number;
  sizeBytes: number;
  align: number;
  samplesId: string;
  /** Whether a chunk's size counts its own header. */
  inclusive?: boolean;
}

const riff = { firstChunk: 12, idBytes: 4, sizeBytes: 4, align: 2, samplesId: "data" };

/** The containers, keyed by the first four bytes of the file. */
export const CONTAINERS: ReadonlyMap<string, Container> = new Map<string, Container>([
  ["RIFF", { ...riff, format: "WAV", order: "little" }],
  ["RIFX", { ...riff, format: "WAV", order: "big" }],
  ["RF64", { ...riff, format: "RF64", order: "little" }],
  ["FORM", { ...riff, format: "AIFF", order: "big", samplesId: "SSND" }],
  ["caff", { ...riff, format: "CAF", order: "big", firstChunk: 8, sizeBytes: 8, align: 1 }],
  ["riff", {
    format: "W64",
    order: "little",
    firstChunk: 40,
    idBytes: 16,
    sizeBytes: 8,
    align: 8,
    samplesId: "data",
    inclusive: true,
  }],
]);

const MAX_CHUNKS = 1000, MAX_TRAILERS = 16;
const KEPT_CHUNK_BYTES = 256;
const WAVE_EXTENSIBLE = 0xfffe;
/** The second word of the subformat GUID that marks an ambisonic (.amb) file. */
const B_FORMAT = 0x11d3_0721;
/** The WAV format tags whose frames all have one size: PCM, floats, A-law and µ-law. */
const PLAIN_TAGS = [1, 3, 6, 7, WAVE_EXTENSIBLE];
const MPEG_TAGS = [0x50, 0x55];
/** Fewer stray bytes than this after the samples are padding, not lost sound. */
const MIN_LOST_BYTES = 1024;
const MAX_PADDING = 64 << 10;
const MAX_TRAILING_CHUNK = 256 << 20;

export interface Chunks {
  /** The first bytes of each chunk before the samples, by id. */
  headers: Map<string, { offset: number; bytes: Uint8Array }>;
  samples: { offset: number; size: number } | null;
}

/** Walks the chunks as far as the samples. */
export async function readChunks(
  bytes: ByteSource,
  start: number,
  container: Container,
  maxChunks = MAX_CHUNKS,
): Promise<Chunks> {
  const { idBytes, sizeBytes, order, align } = container;
  const headerBytes = idBytes + sizeBytes;
  const headers: Chunks["headers"] = new Map();
  let at = start + container.firstChunk;
  for (let count = 0; count < maxChunks && Number.isSafeInteger(at); count++) {
    const header = await readBytes(bytes, at, headerBytes);
    if (header.length < headerBytes) break;
    const id = ascii(header, 0, 4);
    const declared = unsigned(header, idBytes, sizeBytes, order);
    const size = Math.max(0, declared - (container.inclusive ? headerBytes : 0));
    const offset = at + headerBytes;
    if (id === container.samplesId) return { headers, samples: { offset, size } };
    headers.set(id, {
      offset,
      bytes: await readBytes(bytes, offset, Math.min(size, KEPT_CHUNK_BYTES)),
    });
    at = offset + Math.ceil(size / align) * align;
  }
  return { headers, samples: null };
}

/** The channel layout that the header chunks declare, if they do. */
export function layoutOf({ headers }: Chunks, order: ByteOrder): string | null {
  const apple = headers.get("CHAN") ?? headers.get("chan");
  if (apple) return appleLayout(apple.bytes);
  const format = headers.get("fmt ")?.bytes;
  if (!format || unsigned(format, 0, 2, order) !== WAVE_EXTENSIBLE) return null;
  if (unsigned(format, 28, 4, order) === B_FORMAT) return AMBISONIC;
  return layoutOfMask(unsigned(format, 20, 4, order));
}

/**
 * Whether a size was never filled in. Writers that cannot seek back leave 0, or a value near the
 * field's limit.
 */
function isPlaceholder(size: number): boolean {
  return size === 0 || (size >= 0x7f00_0000 && size <= 0x8000_0100) ||
    (size >= 0xffff_0000 && size <= 0xffff_ffff) || size > 2 ** 53;
}

/** Whether the bytes at `offset` are more sound, and not a chunk, a tag or padding. */
async function soundFollows(
  bytes: ByteSource,
  offset: number,
  container: Container,
): Promise<boolean> {
  const next = await readBytes(bytes, offset, MIN_LOST_BYTES);
  if (next.length < MIN_LOST_BYTES) return false;
  const left = Math.min((bytes.size ?? Infinity) - offset, MAX_TRAILING_CHUNK);
  // Writers disagree on whether an odd-sized chunk is padded.
  for (let skip = 0; skip < container.align; skip++) {
    if (/^(ID3|TAG|APETAGEX|RIFF)/.test(ascii(next, skip, 8))) return false;
    const size = unsigned(next, skip + container.idBytes, container.sizeBytes, container.order);
    if (/^[\x20-\x7e]{4}$/.test(ascii(next, skip, 4)) && size <= left) return false;
  }
  if (next.some(Boolean)) return true;
  const rest = await readBytes(bytes, offset, MAX_PADDING);
  return rest.length === MAX_PADDING || rest.some(Boolean);
}

export async function inspectChunks(
  bytes: ByteSource,
  start: number,
  container: Container,
): Promise<Inspection> {
  const { order, format } = container;
  const chunks = await readChunks(bytes, start, container);
  const inspection: Inspection = {
    format,
    decoder: "sndfile",
    start,
    details: { layout: layoutOf(chunks, order) },
  };
  const wave = chunks.headers.get("fmt ")?.bytes;
  if (wave && MPEG_TAGS.includes(unsigned(wave, 0, 2, order))) inspection.frames = null;
  if (wave && PLAIN_TAGS.includes(unsigned(wave, 0, 2, order))) {
    inspection.frameBytes = unsigned(wave, 12, 2, order);
  }
  const caf = chunks.headers.get("desc")?.bytes;
  const codec = caf && ascii(caf, 8, 4);
  if (caf && codec === "alac") {
    inspection.format = "ALAC";
    // ffmpeg knows ALAC's own order of surround channels.
    if (unsigned(caf, 24, 4, order) > 2) inspection.decoder = "ffmpeg";
  } else if (codec && /^[a-z\d]+ *$/i.test(codec) && codec !== "lpcm") {
    inspection.format = `${codec.trim().toUpperCase()} in CAF`;
  }
  // A compressed CAF may keep its packet table after the packets.
  if (codec && codec !== "lpcm") inspection.indexAtEnd = !chunks.headers.has("pakt");
  if (!chunks.samples) return inspection;

  const { offset } = chunks.samples;
  const wide = format === "RF64" ? chunks.headers.get("ds64") : undefined;
  const field = wide
    ? { offset: wide.offset + 8, width: 8 }
    : { offset: offset - container.sizeBytes, width: container.sizeBytes };
  const declared = wide ? unsigned(wide.bytes, 8, 8, order) : chunks.samples.size;
  inspection.openEnded = isPlaceholder(declared) || offset + declared > (bytes.size ?? 0);
  // A tag may follow the samples, where only a local file can be asked for it cheaply.
  const trailerAt = offset + declared + declared % container.align;
  const hasTrailer = isLocal(bytes) && !inspection.openEnded && trailerAt < bytes.size!;
  const trailer = hasTrailer
    ? await readChunks(bytes, trailerAt - container.firstChunk, container, MAX_TRAILERS)
    : chunks;
  const tag = [...chunks.headers, ...trailer.headers].find(([id]) => /^id3 $/i.test(id))?.[1];
  if (tag) inspection.tags = await readId3(bytes, tag.offset);
  if (container.sizeBytes === 4) {
    inspection.searchFrom = offset + (inspection.openEnded ? 0 : declared);
  }
  const maxSize = field.width === 4 ? 0xffff_fff0 : 2 ** 43;
  const correct = (size: number): void => {
    const value = Math.min(size, maxSize) +
      (container.inclusive ? container.idBytes + field.width : 0);
    inspection.patches = [{
      offset: field.offset,
      bytes: encodeUnsigned(value, field.width, order),
    }];
  };

  // libsndfile reads W64 to its end whatever it declares, and a compressed CAF by its packets.
  const sizeCounts = format !== "W64" && (!codec || codec === "lpcm");
  // Bytes ahead in a stream cannot be inspected, so the check for sound past the declared end is
  // made when that end is reached.
  const uncertainEnd = (shown: number): Inspection => {
    inspection.end = offset + declared;
    if (!sizeCounts || shown <= declared) return inspection;
    correct(shown);
    const runsOn = (): Promise<boolean> => soundFollows(bytes, offset + declared, container);
    return { ...inspection, uncertainEnd: { share: declared / Math.min(shown, maxSize), runsOn } };
  };
  if (bytes.size === null) {
    if (!isPlaceholder(declared)) return uncertainEnd(maxSize);
    correct(maxSize);
    return { ...inspection, frames: null };
  }
  const present = bytes.size - offset;
  if (declared > present) {
    inspection.truncated = !isPlaceholder(declared);
    // libsndfile mends the other containers by itself.
    if (format === "CAF") correct(present);
  } else if (bytes.access === "stream" && declared > 0) {
    return uncertainEnd(present);
  } else if (bytes.access === "stream" || await soundFollows(bytes, offset + declared, container)) {
    correct(present);
    inspection.openEnded = true;
    if (present > maxSize) {
      Object.assign(inspection, {
        format: `${format} past 4 GB`,
        decoder: "ffmpeg",
        oversized: format === "WAV",
      });
    }
  }
  return inspection;
}
