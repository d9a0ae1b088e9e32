import { JobQueue } from "../../../support/job_queue.ts";
import { type ByteSource, NO_BYTES } from "./byte_source.ts";

/** Parsers make many small reads, so at least this many bytes are read from the file and kept. */
const BLOCK = 65536;

/** Opens a regular file of `size` bytes. */
export async function fileBytes(path: string, size: number): Promise<ByteSource> {
  let file: Deno.FsFile | null = await Deno.open(path);
  let block = NO_BYTES;
  let blockAt = 0;
  const reads = new JobQueue();

  async function read(offset: number, length: number): Promise<Uint8Array> {
    if (offset >= size) return NO_BYTES;
    if (offset < blockAt || offset >= blockAt + block.length) {
      const fresh = new Uint8Array(Math.min(Math.max(length, BLOCK), size - offset));
      file?.seekSync(offset, Deno.SeekMode.Start);
      block = fresh.subarray(0, await file?.read(fresh) ?? 0);
      blockAt = offset;
    }
    return block.subarray(offset - blockAt, offset - blockAt + length);
  }

  return {
    access: "disk",
    path,
    size,
    read(offset, length) {
      // Reads are queued, so that no other read comes between a seek and the read that follows it.
      return reads.run(() => read(offset, length));
    },
    close() {
      file?.close();
      file = null;
    },
  };
}
