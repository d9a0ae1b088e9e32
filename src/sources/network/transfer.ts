import type { Puller } from "../../support/threads/puller.ts";
import { concatenate } from "../decode/bytes/byte_source.ts";
import { Backoff } from "./backoff.ts";
import { ContentChanged, FetchFailure, type Network } from "./network.ts";
import { type Reply, request } from "./request.ts";

/**
 * After a break, a server that takes no ranges resends from the start. This many bytes are
 * compared, to check that it is the same file.
 */
const COMPARED_BYTES = 65_536;

function sizeOf({ status, headers }: Reply): number | null {
  const text = status === 206
    ? /\/(\d+)$/.exec(headers.get("content-range") ?? "")?.[1]
    : headers.get("content-length");
  return text && Number.isSafeInteger(Number(text)) ? Number(text) : null;
}

/** A file on a server, as the first response described it. */
export class RemoteFile {
  readonly size: number | null;
  readonly takesRanges: boolean;
  /** The URL that answered, after redirects. */
  readonly foundAt: string;
  /** Whether to keep trying after a break without a time limit. */
  awaited = false;
  /** How many more breaks a transfer of this file may recover from. */
  retriesLeft = Infinity;
  readonly #tag: string | null;

  constructor(readonly url: string, first: Reply, readonly network: Network) {
    this.size = sizeOf(first);
    this.takesRanges = first.status === 206;
    this.foundAt = first.url;
    this.#tag = first.headers.get("etag");
  }

  isSameAs(reply: Reply): boolean {
    const tag = reply.headers.get("etag"), size = sizeOf(reply);
    return (!tag || !this.#tag || tag === this.#tag) && (size ?? this.size) === (this.size ?? size);
  }
}

/**
 * Downloads a file's bytes from some offset on. When the connection breaks, it resumes from the
 * byte that it had reached.
 */
export class Transfer implements Puller<Uint8Array> {
  readonly #file: RemoteFile;
  readonly #abort = new AbortController();
  #reply: Reply | null;
  /**
   * The offsets of the next byte to return, and of the next byte that the current reply will bring.
   */
  #offset: number;
  #replyAt = 0;
  #head: Uint8Array = new Uint8Array(0);

  /** If `reply` is given, its body must be the whole file or the range from `offset`. */
  constructor(file: RemoteFile, offset: number, reply: Reply | null = null) {
    this.#file = file;
    this.#offset = offset;
    this.#reply = reply;
    if (reply?.status === 206) this.#replyAt = offset;
    file.network.signal.addEventListener("abort", this.cancel);
  }

  async pull(): Promise<Uint8Array | null> {
    const { signal } = this.#abort, { name, timeoutMs, listening } = this.#file.network;
    let backoff: Backoff | undefined, told = false;
    try {
      while (!signal.aborted) {
        try {
          return await this.#next(backoff?.attempts ?? 0);
        } catch (error) {
          this.#reply?.body.cancel();
          this.#reply = null;
          if (signal.aborted) break;
          backoff ??= new Backoff();
          // Servers drop idle connections and cap ranges, so the first failure is retried without
          // being reported.
          const again = backoff.attempts > 0,
            overdue = backoff.elapsedMs >= timeoutMs && !this.#file.awaited;
          if (!(error instanceof FetchFailure) || error instanceof ContentChanged) throw error;
          if (this.#file.retriesLeft-- <= 0) throw error;
          if (again && (overdue || !error.sonic.retryable)) throw error;
          if (again && !told) {
            listening?.reportProblem(`${name} broke off (${error.problem}). Sonal keeps trying.`);
          }
          told ||= again;
          await backoff.wait(signal).catch(() => {});
        }
      }
      return null;
    } finally {
      if (told) listening?.reportProblem(null);
    }
  }

  /** Yields the remaining chunks, and closes the connection however the loop ends. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      for (let chunk; (chunk = await this.pull());) yield chunk;
    } finally {
      this.cancel();
    }
  }

  readonly cancel = (): void => {
    this.#file.network.signal.removeEventListener("abort", this.cancel);
    this.#abort.abort();
    this.#reply?.body.cancel();
  };

  async #next(attempts: number): Promise<Uint8Array | null> {
    const { size, network: { name } } = this.#file;
    if (this.#offset >= (size ?? Infinity)) return this.cancel(), null;
    const { body } = this.#reply ?? await this.#ask(attempts);
    while (true) {
      const chunk = await body.pull(), at = this.#replyAt;
      if (!chunk && size === null && at >= this.#offset) return this.cancel(), null;
      if (!chunk) throw new FetchFailure(name, "the connection closed early");
      const known = this.#head.subarray(at, at + chunk.length);
      if (known.some((byte, i) => byte !== chunk[i])) throw new ContentChanged(name);
      if (at === this.#head.length && at < COMPARED_BYTES) {
        this.#head = concatenate([this.#head, chunk]);
      }
      this.#replyAt += chunk.length;
      if (this.#replyAt <= this.#offset) continue;
      const fresh = chunk.subarray(this.#offset - at);
      this.#offset = this.#replyAt;
      return fresh;
    }
  }

  async #ask(attempts: number): Promise<Reply> {
    const file = this.#file, { name } = file.network;
    // Later attempts use the original URL, because the one that a redirect gave may have expired.
    const url = attempts === 0 ? file.foundAt : file.url;
    const reply = this.#reply = await request(url, { Range: `bytes=${this.#offset}-` }, {
      ...file.network,
      signal: this.#abort.signal,
    });
    const from = reply.status === 206
      ? /\d+/.exec(reply.headers.get("content-range") ?? "")?.[0]
      : 0;
    this.#replyAt = Number(from ?? this.#offset);
    if (!file.isSameAs(reply) || this.#replyAt > this.#offset) throw new ContentChanged(name);
    return reply;
  }
}
