import { LIMITS } from "../../../api/limits.ts";
import { type ByteSource, concatenate, isLocal, readBytes } from "../bytes/byte_source.ts";
import { AMBISONIC, VORBIS_LAYOUTS } from "../fold_down.ts";
import type { Whole } from "../joined.ts";
import { ascii, unsigned } from "./binary.ts";
import type { Inspection } from "./inspection.ts";
import { findPage, MAX_PAGE, OggLink, type OggPage, pageAt } from "./ogg_pages.ts";
import { detailsOfTags, parseVorbisComment } from "./vorbis_comment.ts";

const OTHER_CODECS = [["\x7fFLAC", "Ogg FLAC"], ["Speex", "Ogg Speex"], [
  "\x80theora",
  "Ogg video",
]] as const;
/** Opus's channel mapping families of RFC 8486. */
const AMBISONIC_FAMILIES = [2, 3];
const MAX_COMMENT = 16 << 20;

interface Codec {
  format: string;
  channels: number;
  sampleRate: number;
  /** How many frames the decoder drops from the start. */
  skipped: number;
  commentPrefix: number;
  ambisonic?: boolean;
}

/** Identifies the two codecs that libsndfile decodes. */
function codecOf(packet: Uint8Array): Codec | null {
  if (ascii(packet, 0, 7) === "\x01vorbis") {
    const sampleRate = unsigned(packet, 12, 4, "little");
    return {
      format: "Ogg Vorbis",
      channels: packet[11] ?? 0,
      sampleRate,
      skipped: 0,
      commentPrefix: 7,
    };
  }
  if (ascii(packet, 0, 8) !== "OpusHead") return null;
  const skipped = unsigned(packet, 10, 2, "little");
  const channels = packet[9] ?? 0, ambisonic = AMBISONIC_FAMILIES.includes(packet[18]!);
  return { format: "Opus", channels, sampleRate: 48000, skipped, commentPrefix: 8, ambisonic };
}

export async function readPacket(bytes: ByteSource, firstPage: OggPage): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for (let page: OggPage | null = firstPage; page; page = await pageAt(bytes, page.end)) {
    const last = page.segments.findIndex((size) => size < 255);
    const length = last < 0 ? page.end - page.bodyOffset : last * 255 + page.segments[last]!;
    parts.push(await readBytes(bytes, page.bodyOffset, length));
    if (last >= 0 || page.end - firstPage.offset > MAX_COMMENT) break;
  }
  return concatenate(parts);
}

/** The pages at the end of the file, and on a local one also pages spread along it. */
async function samplePages(bytes: ByteSource, from: number): Promise<OggPage[]> {
  const pages: OggPage[] = [];
  const tail = bytes.size! - 2 * MAX_PAGE;
  // Each step is short enough that a restart of the page numbers, which marks a chained file,
  // cannot be missed.
  for (let at = from; isLocal(bytes) && at < tail;) {
    const page = await findPage(bytes, at);
    if (!page) break;
    pages.push(page);
    at = Math.max(page.end, Math.floor(at * 1.4));
  }
  let page = await findPage(bytes, Math.max(tail, pages.at(-1)?.end ?? from));
  for (; page; page = await findPage(bytes, page.end)) pages.push(page);
  return pages;
}

/** Finds the total length, the highest rate and the widest channels of a chained Ogg file. */
async function surveyChain(bytes: ByteSource, start: number): Promise<Whole> {
  let seconds = 0, sampleRate = 0, stereo = true;
  for (let at: number | null = start; at !== null;) {
    const page = await pageAt(bytes, at);
    const codec = page && codecOf(await readPacket(bytes, page));
    const link: OggLink = new OggLink(bytes, at);
    await link.reach(Infinity);
    if (codec?.sampleRate) {
      seconds += ((link.lastPage?.granule ?? 0) - codec.skipped) / codec.sampleRate;
      sampleRate = Math.max(sampleRate, Math.min(codec.sampleRate, LIMITS.sample_rate));
      stereo &&= codec.channels <= 2;
    }
    at = link.next;
  }
  return { seconds: Math.max(0, seconds), sampleRate, stereo };
}

/** Inspects the one link that begins at `start`. */
export async function inspectOggLink(
  bytes: ByteSource,
  start: number,
): Promise<Inspection & { sampleRate?: number }> {
  const first = await pageAt(bytes, start);
  const packet = first ? await readPacket(bytes, first) : new Uint8Array(0);
  const codec = codecOf(packet);
  const second = first && await pageAt(bytes, first.end);
  if (!codec || !second || second.first) {
    const other = OTHER_CODECS.find(([magic]) => ascii(packet, 0, magic.length) === magic);
    return {
      format: other?.[1] ?? (second?.first ? "multi-stream Ogg" : "Ogg"),
      decoder: "ffmpeg",
      start,
      changeable: true,
    };
  }
  const comment = (await readPacket(bytes, second)).subarray(codec.commentPrefix);
  const details = {
    ...detailsOfTags(parseVorbisComment(comment), codec.sampleRate),
    layout: codec.ambisonic ? AMBISONIC : VORBIS_LAYOUTS[codec.channels],
  };
  return { format: codec.format, decoder: "sndfile", start, details, sampleRate: codec.sampleRate };
}

export async function inspectOgg(bytes: ByteSource, start: number): Promise<Inspection> {
  const { sampleRate, ...inspection } = await inspectOggLink(bytes, start);
  if (!sampleRate) return inspection;
  if (bytes.access === "stream") return { ...inspection, joined: "ogg", whole: { seconds: null } };

  const first = (await pageAt(bytes, start))!;
  const pages = [first, ...await samplePages(bytes, first.end)];
  const chained = pages.some((page, i) =>
    i > 0 && (page.first || page.serial !== first.serial || page.sequence <= pages[i - 1]!.sequence)
  );
  if (chained) {
    const whole = isLocal(bytes) ? await surveyChain(bytes, start) : { seconds: null };
    return { ...inspection, joined: "ogg", whole, openEnded: !pages.at(-1)!.last };
  }
  const last = pages.at(-1)!;
  return { ...inspection, truncated: !last.last || last.end > bytes.size! };
}
