import type { Puller } from "../../../support/threads/puller.ts";
import { NO_BYTES } from "./byte_source.ts";

/**
 * How many past bytes stay readable. More are kept while opening, because headers are read more
 * than once and cover art makes them large.
 */
const KEPT_WHILE_OPENING = 32 << 20;
const KEPT_WHILE_PLAYING = 1 << 20;

/** Bytes that arrive in order, pulled only when they are asked for. */
export class StreamBytes {
  readonly access = "stream";
  size: number | null;
  /** The offset that the next chunk will have. */
  received: number;
  readonly #chunks: { offset: number; bytes: Uint8Array }[] = [];
  #kept = KEPT_WHILE_OPENING;
  #pulling: Promise<void> | null = null;
  #ended = false;

  constructor(private readonly puller: Puller<Uint8Array>, size: number | null = null, start = 0) {
    this.size = size;
    this.received = start;
  }

  /** The first offset that can still be read. */
  get oldest(): number {
    return this.#chunks[0]?.offset ?? this.received;
  }

  /** Keeps fewer past bytes from now on. Call this once the headers will not be read again. */
  forgetHeaders(): void {
    this.#kept = KEPT_WHILE_PLAYING;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    while (offset >= this.received && !this.#ended) await (this.#pulling ??= this.#pull());
    if (offset >= this.received) return NO_BYTES;
    const chunk = this.#chunks.findLast((chunk) => chunk.offset <= offset);
    if (!chunk) throw new Error("its format needs to go back further than a stream allows");
    return chunk.bytes.subarray(offset - chunk.offset, offset - chunk.offset + length);
  }

  // After a failure `#pulling` stays rejected, so every later read reports the same cause.
  async #pull(): Promise<void> {
    const chunk = await this.puller.pull();
    this.#pulling = null;
    if (chunk === null) {
      this.#ended = true;
      this.size = this.received;
      return;
    }
    const keepFrom = this.received - this.#kept;
    while (this.#chunks.length > 1 && this.#chunks[1]!.offset <= keepFrom) this.#chunks.shift();
    const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (bytes.length > 0) this.#chunks.push({ offset: this.received, bytes });
    this.received += bytes.length;
  }

  close(): void {
    this.#ended = true;
    this.puller.cancel();
  }
}
