import { loadSndfile } from "../../../../ffi/sndfile/library.ts";
import { SoundReader } from "../../../../ffi/sndfile/reader.ts";
import { type ByteSource, isLocal, NO_BYTES } from "../bytes/byte_source.ts";
import type { Inspection } from "../inspect/inspection.ts";
import { inspectMpeg } from "../inspect/mpeg.ts";
import { inspectOggLink } from "../inspect/ogg.ts";
import { OggLink } from "../inspect/ogg_pages.ts";
import { joinParts, type Part } from "../joined.ts";
import { derive, type OpenContext, type PcmSource } from "../pcm_source.ts";
import { DecodeThread, type Reader } from "./decode_thread.ts";
import { SndfileSource, truncationWarning } from "./sndfile_source.ts";
import { claimedSize, present, realLength, type View } from "./view.ts";

/** libsndfile refuses a longer path. */
const LONGEST_PATH_BYTES = 1000;
/** The MPEG decoder has read this much of the next frame when it finds that it must stop. */
const MPEG_HEADER_BYTES = 4;
/** An encoder's padding, which the decoder may leave unread, is less than this. */
const MPEG_PADDING_BYTES = 4096;

/** The bytes of one Ogg link as a stream that ends where the link does. */
function linkStream(link: OggLink): ByteSource {
  return {
    access: "stream",
    size: null,
    get received() {
      return link.known;
    },
    async read(offset, length) {
      await link.reach(offset);
      return offset < link.known
        ? link.bytes.read(offset, Math.min(length, link.known - offset))
        : NO_BYTES;
    },
    close() {},
  };
}

/** A stream that stops at `end`, unless it turns out to run on. */
function streamUpTo(bytes: ByteSource, end: number, runsOn: () => Promise<boolean>): ByteSource {
  let verdict: Promise<boolean> | undefined;
  return {
    access: "stream",
    get size() {
      return bytes.size;
    },
    get received() {
      return bytes.access === "stream" ? bytes.received : 0;
    },
    async read(offset, length) {
      if (offset < end) return bytes.read(offset, Math.min(length, end - offset));
      return await (verdict ??= runsOn()) ? bytes.read(offset, length) : NO_BYTES;
    },
    close() {},
  };
}

/** Opens one file's parts with libsndfile, each in the cheapest way that cannot block this thread. */
class Opener {
  #thread: DecodeThread | null = null;

  constructor(readonly bytes: ByteSource, readonly context: OpenContext) {}

  /** Whether a decoder has been given the file by its path, and needs nothing from `bytes`. */
  direct = false;

  #reader(bytes: ByteSource, view: View, joined: boolean): Promise<Reader> {
    this.context.signal.throwIfAborted();
    if (bytes.access === "memory") {
      const read = (offset: number, length: number): Uint8Array => {
        const at = view.start + offset;
        return present(
          view,
          offset,
          bytes.data.subarray(at, at + realLength(view, offset, length)),
        );
      };
      return Promise.resolve(SoundReader.openVirtual({ size: claimedSize(view), read }));
    }
    const asItIs = !joined && view.start === 0 && view.patches.length === 0 && !view.inflated;
    if (bytes.access === "disk" && asItIs && new Blob([bytes.path]).size < LONGEST_PATH_BYTES) {
      this.direct = true;
      return SoundReader.open(bytes.path);
    }
    return (this.#thread ??= new DecodeThread()).open(bytes, view);
  }

  async source(
    inspection: Inspection,
    bytes = this.bytes,
    end = bytes.size,
  ): Promise<SndfileSource> {
    const { start, patches = [], lengthGuessed = false } = inspection;
    const view = {
      start,
      end,
      patches,
      inflated: lengthGuessed,
      mpeg: inspection.joined === "mpeg",
    };
    const open = (): Promise<Reader> => this.#reader(bytes, view, inspection.joined !== undefined);
    return new SndfileSource(await open(), {
      inspection,
      context: this.context,
      bytes,
      reopen: bytes.access === "stream" ? undefined : open,
    });
  }

  async oggPart(start: number): Promise<Part> {
    const inspection: Inspection = { ...await inspectOggLink(this.bytes, start), joined: "ogg" };
    const link = new OggLink(this.bytes, start);
    if (isLocal(this.bytes)) await link.reach(Infinity);
    const source = link.complete
      ? await this.source(inspection, this.bytes, Math.min(link.known, this.bytes.size!))
      : await this.source({ ...inspection, frames: null }, linkStream(link));
    return {
      source,
      frames: source.frames,
      next: async () => {
        await link.reach(Infinity);
        if (link.next !== null) return this.oggPart(link.next);
        if (!link.lastPage?.last) this.context.warn(truncationWarning(this.context.name));
        return null;
      },
    };
  }

  async mpegPart(inspection: Inspection): Promise<Part> {
    const guessed = inspection.lengthGuessed;
    const source = await this.source({
      ...inspection,
      joined: "mpeg",
      frames: guessed ? null : undefined,
    });
    return {
      source,
      frames: source.frames,
      next: async () => {
        const stoppedAt = inspection.start + source.bytePosition - MPEG_HEADER_BYTES;
        // Stopping far short of the end, it has believed a frame count that is too low.
        const end = (inspection.end ?? 0) - stoppedAt < MPEG_PADDING_BYTES ? inspection.end : 0;
        const from = Math.max(stoppedAt, end ?? 0, inspection.start + 1);
        const next = await inspectMpeg(this.bytes, from);
        return next?.decoder === "sndfile" ? this.mpegPart(next) : null;
      },
    };
  }

  async close(): Promise<void> {
    await this.#thread?.close();
  }
}

/** Decodes `bytes` with libsndfile. The source owns them, unless this throws. */
export async function openSndfile(
  bytes: ByteSource,
  inspection: Inspection,
  context: OpenContext,
): Promise<PcmSource> {
  loadSndfile();
  const opener = new Opener(bytes, context);
  let source: PcmSource;
  try {
    if (inspection.joined === "ogg") {
      source = await joinParts(() => opener.oggPart(inspection.start), inspection.frames, context);
    } else if (inspection.joined === "mpeg") {
      source = await joinParts(() => opener.mpegPart(inspection), inspection.frames, context);
    } else {
      const { uncertainEnd, end } = inspection;
      source = await opener.source(
        inspection,
        uncertainEnd && streamUpTo(bytes, end!, uncertainEnd.runsOn),
      );
    }
  } catch (error) {
    await opener.close();
    throw error;
  }
  if (opener.direct) bytes.close();
  return derive(source, {
    details: { ...source.details, readOffThread: opener.direct },
    async close() {
      bytes.close();
      await source.close();
      await opener.close();
    },
  });
}
