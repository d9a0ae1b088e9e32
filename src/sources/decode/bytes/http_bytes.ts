import { messageOf, SonicEngineError, toEngineError } from "../../../api/error.ts";
import { printable } from "../../../support/text.ts";
import { pullFrom } from "../../../support/threads/puller.ts";
import { VERSION } from "../../../support/version.ts";
import type { OpenContext } from "../pcm_source.ts";
import { type ByteSource, NO_BYTES } from "./byte_source.ts";
import { StreamBytes } from "./stream_bytes.ts";

/** Reading through this much is quicker than a new request. */
const READ_THROUGH = 256 << 10;

interface Download {
  bytes: StreamBytes;
  /** Whether the server honoured the range. */
  partial: boolean;
  /** After redirects. */
  url: string;
}

function fetchFailure(name: string, problem: string, retryable = true): SonicEngineError {
  const message = `Could not fetch ${name}: ${printable(problem)}`;
  return new SonicEngineError({ code: "invalid_source", message, retryable });
}

function sizeOf(response: Response): number | null {
  const text = response.status === 206
    ? /\/(\d+)$/.exec(response.headers.get("content-range") ?? "")?.[1]
    : response.headers.get("content-length");
  return text && Number.isSafeInteger(Number(text)) ? Number(text) : null;
}

async function download(
  url: string,
  from: number,
  timeoutMs: number,
  context: OpenContext,
): Promise<Download> {
  const abort = new AbortController();
  let timedOut = false;
  // The timer runs only while waiting, so a paused playback does not time out.
  async function guarded<Result>(waiting: () => Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => (timedOut = true, abort.abort()), timeoutMs);
    try {
      return await waiting();
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw toEngineError(error);
      const cause = messageOf((error as Error).cause ?? error).split(": ").at(-1)!;
      throw fetchFailure(context.name, timedOut ? `nothing came for ${timeoutMs / 1000} s` : cause);
    } finally {
      clearTimeout(timer);
    }
  }

  const response = await guarded(() =>
    fetch(url, {
      headers: { range: `bytes=${from}-`, "user-agent": `sonal/${VERSION}` },
      signal: AbortSignal.any([abort.signal, context.signal]),
    })
  );
  if (!response.ok || !response.body) {
    await response.body?.cancel();
    const status = `the server answered ${response.status} ${response.statusText}`.trim();
    throw fetchFailure(context.name, status, response.status >= 500);
  }
  const partial = response.status === 206;
  const { pull, cancel } = pullFrom(response.body);
  const puller = { pull: () => guarded(pull), cancel };
  return {
    bytes: new StreamBytes(puller, sizeOf(response), partial ? from : 0),
    partial,
    url: response.url,
  };
}

/** Starts a download. It can be read in any order if the server takes range requests. */
export async function httpBytes(
  url: string,
  timeoutMs: number,
  context: OpenContext,
): Promise<ByteSource> {
  const first = await download(url, 0, timeoutMs, context);
  const { size } = first.bytes;
  if (!first.partial || size === null) return first.bytes;

  let current = first.bytes;
  let closed = false;
  current.forgetHeaders();
  async function jumpTo(offset: number): Promise<void> {
    current.close();
    current = (await download(first.url, offset, timeoutMs, context)).bytes;
    current.forgetHeaders();
    if (closed) current.close();
  }

  return {
    access: "ranges",
    url: first.url,
    size,
    async read(offset, length) {
      if (offset >= size || closed) return NO_BYTES;
      if (offset >= current.oldest && offset <= current.received + READ_THROUGH) {
        // Servers drop idle connections, and some cap a range, so either gets one fresh request.
        const bytes = await current.read(offset, length).catch(() => NO_BYTES);
        if (bytes.length > 0 || closed) return bytes;
      }
      await jumpTo(offset);
      return current.read(offset, length);
    },
    close() {
      closed = true;
      current.close();
    },
  };
}
