import { LIMITS } from "../api/limits.ts";
import type { Source } from "../api/sources.ts";
import { type ByteSource, memoryBytes } from "../sources/decode/bytes/byte_source.ts";
import { fileBytes } from "../sources/decode/bytes/file_bytes.ts";
import type { Chapter } from "../sources/decode/chapters/chapter.ts";
import { readChapters } from "../sources/decode/chapters/read_chapters.ts";
import { describe, locate, spanOf } from "../sources/decode/locate.ts";
import { isGranted } from "../support/environment.ts";

/** A download shorter than this is taken for a song, and spared a second request. */
const MIN_REMOTE_MS = 300_000;

async function open(
  source: Source,
  durationMs: number | null,
  signal: AbortSignal,
): Promise<ByteSource | null> {
  if (source.kind === "memory") {
    const { data } = source;
    return memoryBytes(data instanceof Uint8Array ? data : new Uint8Array(data));
  }
  // A part of a file, such as a cue sheet's track, is a chapter already.
  if (source.kind !== "asset" || spanOf(source.asset_ref)) return null;
  const location = locate(source.asset_ref);
  if ("path" in location) {
    const { path } = location;
    const file = isGranted({ name: "read", path }) ? await Deno.stat(path) : null;
    // Reading a pipe would take its sound from the engine.
    return file?.isFile ? fileBytes(path, file.size) : null;
  }
  if ((durationMs ?? Infinity) < MIN_REMOTE_MS) return null;
  const { connect } = await import("../sources/network/connect.ts");
  const timeoutMs = LIMITS.network_timeout_ms;
  const { bytes } = await connect(location.url, {
    name: describe(location.url),
    signal: AbortSignal.any([signal, AbortSignal.timeout(2 * timeoutMs)]),
    warn() {},
    timeoutMs,
  });
  return bytes;
}

/** Reads the chapters of a track that is not live. There are none if it cannot be read. */
export async function chaptersOf(
  source: Source,
  durationMs: number | null,
  signal: AbortSignal,
): Promise<Chapter[]> {
  const bytes = await open(source, durationMs, signal).catch(() => null);
  if (!bytes) return [];
  const chapters = await readChapters(bytes).finally(() => bytes.close());
  // A file that was cut short still lists the chapters that it has lost.
  return chapters.filter(({ startMs }) => startMs < (durationMs ?? Infinity));
}
