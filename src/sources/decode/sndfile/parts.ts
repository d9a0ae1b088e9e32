// libsndfile plays only the first of several files that are joined end to end, so it is given each
// one separately.
import { SndfileError } from "../../../../ffi/sndfile/library.ts";
import { type ByteSource, isLocal, NO_BYTES } from "../bytes/byte_source.ts";
import { FileSection } from "../inspect/file_section.ts";
import { inspect } from "../inspect/inspect.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { findRun, inspectMpeg, surveyMpeg } from "../inspect/mpeg.ts";
import { inspectOggLink } from "../inspect/ogg.ts";
import { OggLink } from "../inspect/ogg_pages.ts";
import { FULL_RATE, type JoinedPart, joinParts } from "../joined.ts";
import type { PcmSource } from "../pcm_source.ts";
import type { Opener } from "./opener.ts";
import { truncationWarning } from "./sndfile_source.ts";

/** The MPEG decoder has read this much of the next frame when it finds that it must stop. */
const MPEG_HEADER_BYTES = 4;
/** An encoder's padding, which the decoder may leave unread, is less than this. */
const MPEG_PADDING_BYTES = 4096;
/**
 * Only a file up to this size is scanned for its highest rate before playing, because a longer scan
 * would delay its start.
 */
const SURVEYED_BYTES = 2 << 20;
/** How many bytes are searched for a second, joined file, in a local source and in a remote one. */
const SEARCHED_BYTES = { local: 32 << 20, remote: 64 << 10 };

/**
 * The bytes of one part, at their offsets in the whole file. They act as a stream while the part's
 * end is unknown.
 */
function bytesOf(part: OggLink | FileSection): ByteSource {
  const { bytes } = part;
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    await part.reach(offset);
    return offset < part.known
      ? bytes.read(offset, Math.min(length, part.known - offset))
      : NO_BYTES;
  };
  if (part.complete && bytes.access !== "stream") {
    return { ...bytes, size: Math.min(part.known, bytes.size!), read, close() {} };
  }
  return {
    access: "stream",
    get size() {
      return part.complete ? part.known : null;
    },
    get received() {
      return part.known;
    },
    read,
    close() {},
  };
}

export function joinOgg(opener: Opener, { start, whole }: Inspection): Promise<PcmSource> {
  const { bytes, context } = opener;
  async function partAt(start: number): Promise<JoinedPart> {
    const inspection: Inspection = { ...await inspectOggLink(bytes, start), joined: "ogg" };
    const link = new OggLink(bytes, start);
    if (isLocal(bytes)) await link.reach(Infinity);
    else inspection.frames = null;
    const source = await opener.source(inspection, bytesOf(link));
    return {
      source,
      frames: source.frames,
      async next() {
        await link.reach(Infinity);
        if (link.next !== null) return partAt(link.next);
        if (!link.lastPage?.last) context.warn(truncationWarning(context.name));
        return null;
      },
    };
  }
  return joinParts(() => partAt(start), whole ?? {}, context);
}

export async function joinMpeg(opener: Opener, first: Inspection): Promise<PcmSource> {
  const { bytes, context } = opener;
  async function partAfter(from: number): Promise<JoinedPart | null> {
    const next = await inspectMpeg(bytes, from);
    return next?.decoder === "sndfile" ? partOf(next) : null;
  }
  async function partOf(inspection: Inspection): Promise<JoinedPart> {
    const { start, end = 0, lengthGuessed } = inspection;
    const frames = lengthGuessed ? null : undefined;
    const source = await opener.source({ ...inspection, joined: "mpeg", frames });
    let finding: ReturnType<typeof findRun> | undefined;
    return {
      source,
      frames: source.frames,
      next() {
        const stoppedAt = start + source.bytePosition - MPEG_HEADER_BYTES;
        // A decoder that stopped far short of the declared end trusted a frame count that is too
        // low, so the next part begins where it stopped.
        return partAfter(
          Math.max(stoppedAt, end - stoppedAt < MPEG_PADDING_BYTES ? end : 0, start + 1),
        );
      },
      // The decoder would seek through a change of rate as if there were none.
      async skip(frame) {
        const run = lengthGuessed && source.seek ? await (finding ??= findRun(bytes, start)) : null;
        await run?.reach(frame);
        return run && run.frames <= frame
          ? { frames: run.frames, next: () => partAfter(run.end) }
          : null;
      },
    };
  }
  const low = isLocal(bytes) &&
    ((await findRun(bytes, first.start))?.first.sampleRate ?? FULL_RATE) < FULL_RATE;
  const surveyed = low && (bytes.size! <= SURVEYED_BYTES || !context.listening);
  const whole = {
    ...first.whole,
    ...surveyed && await surveyMpeg(bytes, first.start),
    stereo: true,
  };
  return joinParts(() => partOf(first), whole, context);
}

/**
 * Whether the bytes may hold several joined files. A stream cannot be searched ahead, so it counts
 * if it is long enough for a second file.
 */
export async function holdsSeveralFiles(
  bytes: ByteSource,
  { searchFrom }: Inspection,
): Promise<boolean> {
  if (searchFrom === undefined || searchFrom >= (bytes.size ?? Infinity)) return false;
  if (bytes.access === "stream") return true;
  const section = new FileSection(bytes, searchFrom);
  await section.reach(searchFrom + SEARCHED_BYTES[isLocal(bytes) ? "local" : "remote"]);
  return section.next !== null;
}

export function joinFiles(opener: Opener, first: Inspection): Promise<PcmSource> {
  const { bytes, context } = opener;
  async function partOf(section: FileSection, start: number): Promise<JoinedPart> {
    if (bytes.access !== "stream") await section.reach(Infinity);
    const own = bytesOf(section), inspection = await inspect(own, start);
    if (typeof inspection === "string") throw new SndfileError("It has no header.");
    // A truncation warning is dropped if another file follows, because the declared length was then
    // only a guess.
    const warn = (message: string): void => void (section.next ?? context.warn(message));
    const source = await opener.source({ ...inspection, joined: "files" }, own, {
      ...context,
      warn,
    });
    return { source, frames: source.frames, next: () => partAfter(section) };
  }
  async function partAfter(section: FileSection): Promise<JoinedPart | null> {
    while (true) {
      await section.reach(Infinity);
      const start = section.next;
      if (start === null) return null;
      try {
        return await partOf(section = new FileSection(bytes, start + 1), start);
      } catch (error) {
        if (!(error instanceof SndfileError)) throw error;
        context.warn(truncationWarning(context.name));
      }
    }
  }
  const openFirst = (): Promise<JoinedPart> =>
    partOf(new FileSection(bytes, first.start + 1), first.start);
  return joinParts(openFirst, bytes.access === "stream" ? {} : { seconds: null }, context);
}
