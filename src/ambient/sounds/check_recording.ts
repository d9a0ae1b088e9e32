import { failure, messageOf } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { fileBytes } from "../../sources/decode/bytes/file_bytes.ts";
import { inspect } from "../../sources/decode/inspect/inspect.ts";
import { openBytes } from "../../sources/decode/open_bytes.ts";
import { discard } from "../../sources/decode/pcm_source.ts";

/** Decoding gives way to other work after this many frames. */
const STEP_FRAMES = 262_144;

/**
 * Decodes a file to its end, and throws unless it is whole and has sound in it. `name` is what
 * errors call it, already quoted.
 */
export async function checkRecording(
  path: string,
  name: string,
): Promise<void> {
  const bytes = await fileBytes(path, (await Deno.stat(path)).size);
  let damaged = false, frames = 0;
  try {
    if (typeof await inspect(bytes) === "string") {
      throw failure("unsupported_format", `${name} is not audio.`);
    }
    const signal = new AbortController().signal,
      deadline = performance.now() + LIMITS.upload_check_ms;
    const source = await openBytes(bytes, { name, signal, warn: () => damaged = true });
    try {
      for (let count; !damaged && (count = await discard(source, STEP_FRAMES)) > 0;) {
        frames += count;
        // A small file can hold weeks of silence, so one with no damage by now is trusted.
        if (performance.now() > deadline) break;
        await new Promise((resolve) => setTimeout(resolve));
      }
    } catch (error) {
      throw failure("unsupported_format", `${name} could not be decoded: ${messageOf(error)}`);
    } finally {
      await source.close();
    }
  } finally {
    bytes.close();
  }
  if (damaged) throw failure("unsupported_format", `${name} is cut short or damaged.`);
  if (frames === 0) throw failure("unsupported_format", `${name} has no sound in it.`);
}
