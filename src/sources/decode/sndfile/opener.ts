import { SoundReader } from "../../../../ffi/sndfile/reader.ts";
import { hasResourceFork } from "../../../../ffi/sndfile/resource_fork.ts";
import { type ByteSource, NO_BYTES } from "../bytes/byte_source.ts";
import type { Inspection } from "../inspect/inspection.ts";
import type { OpenContext } from "../pcm_source.ts";
import { DecodeThread, type Reader } from "./decode_thread.ts";
import { SndfileSource } from "./sndfile_source.ts";
import { claimedSize, present, realLength, type View } from "./view.ts";

/** libsndfile refuses a path longer than this. */
const MAX_PATH_BYTES = 1000;

/**
 * On Windows libsndfile is never given a path, because a file that it has opened can be neither
 * replaced nor deleted. A file that Deno has opened can.
 */
const OPENS_PATHS = Deno.build.os !== "windows";

/** Wraps a stream so that it stops at `end`, unless `runsOn` finds more sound there. */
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

/**
 * Opens one file's parts with libsndfile, each in the cheapest way that cannot block this thread.
 */
export class Opener {
  #thread: DecodeThread | null = null;

  constructor(readonly bytes: ByteSource, readonly context: OpenContext) {}

  /** Whether a decoder has been given the file by its path, and needs nothing from `bytes`. */
  direct = false;

  async #reader(bytes: ByteSource, view: View, { joined, format }: Inspection): Promise<Reader> {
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
      return SoundReader.openVirtual({ size: claimedSize(view), read });
    }
    const mpeg = format.startsWith("MP");
    const asItIs = !joined && view.start === 0 && view.patches.length === 0 && !view.inflated;
    if (
      OPENS_PATHS && bytes.access === "disk" && asItIs &&
      new Blob([bytes.path]).size < MAX_PATH_BYTES &&
      !(mpeg && await hasResourceFork(bytes.path))
    ) {
      this.direct = true;
      return SoundReader.open(bytes.path);
    }
    return (this.#thread ??= new DecodeThread()).open(bytes, view);
  }

  async source(
    inspection: Inspection,
    bytes = this.bytes,
    context = this.context,
  ): Promise<SndfileSource> {
    const { start, patches = [], lengthGuessed = false, uncertainEnd, frameBytes } = inspection;
    const end = bytes.size;
    if (uncertainEnd) bytes = streamUpTo(bytes, inspection.end!, uncertainEnd.runsOn);
    const view = {
      start,
      end,
      patches,
      frameBytes,
      inflated: lengthGuessed,
      mpeg: inspection.joined === "mpeg",
    };
    const open = (): Promise<Reader> => this.#reader(bytes, view, inspection);
    return new SndfileSource(await open(), {
      inspection,
      context,
      bytes,
      reopen: bytes.access === "stream" ? undefined : open,
    });
  }

  async close(): Promise<void> {
    await this.#thread?.close();
  }
}
