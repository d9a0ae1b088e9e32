// A file that is still being written is read as a stream, whose end waits for more.
import { isOpenForWriting } from "../../../ffi/process/open_for_writing.ts";
import type { ByteSource } from "./bytes/byte_source.ts";
import { fileBytes } from "./bytes/file_bytes.ts";
import { StreamBytes } from "./bytes/stream_bytes.ts";
import { inspectFile } from "./inspect/inspect.ts";
import { type JoinedPart, joinParts } from "./joined.ts";
import {
  type Decode,
  derive,
  discard,
  type OpenContext,
  type PcmSource,
  seekByRestarting,
} from "./pcm_source.ts";

/**
 * How long a writer may pause before its file counts as complete: one that holds the file open, as
 * a download does, and one that does not.
 */
const HELD_TIMEOUT_MS = 15_000, TIMEOUT_MS = 3000;
/** A file that nobody has open is taken to be complete once it is this old. */
const FRESH_MS = 1200;
/**
 * The wait for a file to grow ends this long before its sound runs out, so that the wait is never
 * heard.
 */
const MARGIN_MS = 700;
const POLL_MS = 50;
const CHUNK_BYTES = 65_536;

const ageOf = ({ mtime }: Deno.FileInfo): number => Math.abs(Date.now() - Number(mtime));
const pollDelay = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, POLL_MS));

async function follow(path: string): Promise<ByteSource> {
  const file = await Deno.open(path);
  let closed = false, heldCount = 0;
  async function mayGrow(): Promise<boolean> {
    const age = ageOf(await file.stat()), held = isOpenForWriting(path);
    // A writer that held the file open for more than one poll, and has now closed it, has finished.
    heldCount = held ? heldCount + 1 : heldCount > 1 ? heldCount : 0;
    return age < (held ? HELD_TIMEOUT_MS : heldCount > 1 ? 0 : TIMEOUT_MS);
  }
  async function pull(): Promise<Uint8Array | null> {
    const chunk = new Uint8Array(CHUNK_BYTES);
    // The file is read once more after `mayGrow` says no, for bytes that were written just before.
    for (let hopeful = true; !closed; hopeful = await mayGrow()) {
      const count = await file.read(chunk);
      if (count) return chunk.slice(0, count);
      if (!hopeful) break;
      await pollDelay();
    }
    return null;
  }
  return new StreamBytes({
    pull: () => pull().catch((error) => closed ? null : Promise.reject(error)),
    cancel() {
      if (!closed) file.close();
      closed = true;
    },
  });
}

/**
 * Plays the file's current contents, and continues with it as a stream if it has grown by their
 * end.
 */
async function partAsItStands(
  path: string,
  context: OpenContext,
  decode: Decode,
): Promise<JoinedPart> {
  const { size } = await Deno.stat(path), began = performance.now(), warnings: string[] = [];
  const source = await decode(await fileBytes(path, size), {
    ...context,
    warn: (text) => warnings.push(text),
  });
  let position = 0, closed = false;
  // A file that is being written looks truncated, so its warnings are passed on only once it has
  // proved not to grow.
  function warnUnlessGrown(): void {
    clearTimeout(timer);
    const held = warnings.splice(0);
    try {
      if (held.length > 0 && Deno.statSync(path).size === size) held.forEach(context.warn);
    } catch { /* It has been removed. */ }
  }
  const timer = setTimeout(warnUnlessGrown, FRESH_MS);
  async function grows(): Promise<boolean> {
    while (!closed) {
      const file = await Deno.stat(path).catch(() => null);
      if (file && file.size > size) return true;
      const leftMs = 1000 * position / source.sampleRate - (performance.now() - began);
      if (!file || ageOf(file) > FRESH_MS || leftMs < MARGIN_MS) break;
      await pollDelay();
    }
    return false;
  }
  return {
    frames: source.frames,
    source: derive(source, {
      async read(into) {
        const frames = await source.read(into);
        position += frames;
        return frames;
      },
      seek: source.seek && ((frame) => source.seek!(position = frame)),
      close: () => (closed = true, warnUnlessGrown(), source.close()),
    }),
    async next() {
      if (!await grows()) return warnUnlessGrown(), null;
      const rest = await decode(await follow(path), context);
      await discard(rest, Math.round(position * rest.sampleRate / source.sampleRate));
      return { source: rest, frames: null, next: () => Promise.resolve(null) };
    },
  };
}

/**
 * Opens a file that may still be growing: a program has it open for writing, or it is new and its
 * headers do not show it complete. Returns null for any other file.
 */
export async function openIfGrowing(
  path: string,
  file: Deno.FileInfo,
  context: OpenContext,
  decode: Decode,
): Promise<PcmSource | null> {
  if (ageOf(file) < HELD_TIMEOUT_MS && isOpenForWriting(path)) {
    const start = async (): Promise<PcmSource> => decode(await follow(path), context);
    return seekByRestarting(await start(), start);
  }
  const found = ageOf(file) > FRESH_MS ? null : await inspectFile(path, file.size);
  if (!found?.openEnded && !found?.truncated) return null;
  return joinParts(() => partAsItStands(path, context, decode), {}, context);
}
