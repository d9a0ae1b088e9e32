import type { SoundHeader } from "../../../../ffi/sndfile/header.ts";
import { SndfileError } from "../../../../ffi/sndfile/library.ts";
import { ENGINE_ERRORS, failure } from "../../../api/error.ts";
import { Channel } from "../../../support/threads/channel.ts";
import { type ByteSource, NO_BYTES } from "../bytes/byte_source.ts";
import { startDecodeWorker } from "./decode_entry.ts";
import type { DecodeParentApi, DecodeWorkerApi, Mailbox } from "./decode_protocol.ts";
import { claimedSize, present, realLength, type View } from "./view.ts";

/** An open libsndfile handle, on whichever thread. */
export interface Reader {
  readonly header: SoundHeader;
  readonly bytePosition: number;
  read(into: Float32Array): Promise<number>;
  seek(frame: number): Promise<boolean>;
  close(): Promise<void>;
}

/** A worker in which libsndfile decodes bytes that may be slow to come, one file at a time. */
export class DecodeThread {
  readonly #worker = startDecodeWorker();
  readonly #channel: Channel<DecodeWorkerApi>;
  readonly #mailbox: Mailbox = {
    count: new Int32Array(new SharedArrayBuffer(4)),
    bytes: new Uint8Array(new SharedArrayBuffer(1 << 16)),
    samples: new Float32Array(new SharedArrayBuffer(1 << 17)),
  };
  #fetch: (offset: number) => Promise<Uint8Array> = () => Promise.resolve(NO_BYTES);
  /**
   * The error from reading the bytes. libsndfile can only be told that the file has ended, so the
   * error is thrown once it has decoded all that it has.
   */
  #failure: unknown = null;

  constructor() {
    const api: DecodeParentApi = { supply: (offset) => void this.#supply(offset) };
    this.#channel = new Channel(this.#worker, api, ENGINE_ERRORS);
    this.#worker.onFailure = (message) => {
      this.#channel.close(failure("internal_error", `The decoder thread failed: ${message}`));
    };
  }

  async #supply(offset: number): Promise<void> {
    let bytes = NO_BYTES;
    try {
      if (!this.#failure) bytes = await this.#fetch(offset);
    } catch (error) {
      this.#failure = error;
    }
    this.#mailbox.bytes.set(bytes);
    Atomics.store(this.#mailbox.count, 0, bytes.length);
    Atomics.notify(this.#mailbox.count, 0);
  }

  /** Opens a view of `bytes`, and closes any file that was opened before. */
  async open(bytes: ByteSource, view: View): Promise<Reader> {
    const channel = this.#channel;
    const { samples } = this.#mailbox;
    let opening = true;
    let reached = view.start;
    this.#fetch = async (offset) => {
      const at = view.start + offset;
      // libsndfile reads the end of a file for tags and a length. A stream's end has not arrived,
      // so such a read gets no bytes.
      if (opening && bytes.access === "stream" && at > Math.max(bytes.received, reached)) {
        return present(view, offset, NO_BYTES);
      }
      const length = realLength(view, offset, this.#mailbox.bytes.length);
      const real = length > 0 ? await bytes.read(at, length) : NO_BYTES;
      reached = at + real.length;
      return present(view, offset, real);
    };
    const opened = await channel.call("open", claimedSize(view), this.#mailbox);
    opening = false;
    if (typeof opened === "string") throw this.#failure ?? new SndfileError(opened);
    const { header } = opened;

    // libsndfile blocks until it has all the frames asked for, which would delay the end of a
    // sentence until the next began. So it is asked only for those that have arrived.
    const framesAtHand = async (): Promise<number> => {
      if (!view.frameBytes || bytes.access !== "stream") return Infinity;
      const ready = await bytes.read(view.start + reader.bytePosition, 1 << 20).catch(() =>
        NO_BYTES
      );
      return Math.max(1, Math.floor(ready.length / view.frameBytes));
    };
    const reader = {
      header,
      bytePosition: opened.bytePosition,
      read: async (into: Float32Array): Promise<number> => {
        const { frames, bytePosition } = await channel.call(
          "read",
          Math.min(into.length, samples.length, await framesAtHand() * header.channels),
        );
        if (frames === 0 && this.#failure) throw this.#failure;
        into.set(samples.subarray(0, frames * header.channels));
        reader.bytePosition = bytePosition;
        return frames;
      },
      seek: (frame: number): Promise<boolean> => channel.call("seek", frame),
      // The next `open`, or the thread's own `close`, frees the handle.
      close: (): Promise<void> => Promise.resolve(),
    };
    return reader;
  }

  /** Ends the worker. Close the bytes first, because the worker may be waiting for them. */
  async close(): Promise<void> {
    // Ending a worker does not free what libsndfile allocated, so it closes its file first.
    await this.#channel.call("close").catch(() => {});
    this.#channel.close(failure("internal_error", "The decoder has been closed."));
    this.#worker.terminate();
  }
}
