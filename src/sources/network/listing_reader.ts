import { ENGINE_ERRORS, failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { Channel } from "../../support/threads/channel.ts";
import type { Thread } from "../../support/threads/delegation.ts";
import { type ByteSource, readBytes } from "../decode/bytes/byte_source.ts";
import { loadLate } from "../decode/pcm_source.ts";
import { tooManyBytes } from "../playlists/recognise.ts";
import { type Listing, listingOf, type Origin } from "./listing.ts";
import { startListingWorker } from "./listing_entry.ts";
import type { ListingWorkerApi } from "./listing_worker.ts";
import type { Network } from "./network.ts";

/**
 * A playlist within these limits is parsed on this thread. That takes a few milliseconds at worst,
 * which is less than starting a worker.
 */
const SHORT = { bytes: 16_384, lines: 512, lineBytes: 512 };
const CHUNK_BYTES = 65_536;

function isShort(data: Uint8Array): boolean {
  if (data.length > SHORT.bytes) return false;
  for (let at = 0, lines = 1, lineAt = 0; at < data.length; at++) {
    if (at - lineAt > SHORT.lineBytes || lines > SHORT.lines) return false;
    if (data[at] === 10 || data[at] === 13) [lines, lineAt] = [lines + 1, at];
  }
  return true;
}

/**
 * Reads remote playlists, one at a time. A long one is parsed in a worker, which is kept for the
 * next playlist.
 */
export class ListingReader implements Disposable {
  #worker: { thread: Thread; channel: Channel<ListingWorkerApi> } | null = null;
  #imported = false;

  constructor(readonly network: Network) {}

  /** Reads and parses a playlist, and closes `bytes`. */
  async read(bytes: ByteSource, origin: Origin): Promise<Listing> {
    const { name, signal } = this.network;
    try {
      let chunk = await readBytes(bytes, 0, SHORT.bytes + 1);
      // An aborted download ends just as a complete one does, so the signal must be checked.
      signal.throwIfAborted();
      if (isShort(chunk)) {
        const parse = (): Promise<Listing> => listingOf(chunk, origin);
        if (this.#imported) return await parse();
        this.#imported = true;
        return await loadLate(this.network, parse);
      }
      const { channel } = this.#worker ??= this.#startWorker();
      for (let size = 0; chunk.length > 0; chunk = await bytes.read(size, CHUNK_BYTES)) {
        if ((size += chunk.length) > LIMITS.playlist_bytes) throw tooManyBytes(name);
        // The chunk is copied, because sending a view would copy its whole buffer. Awaiting the
        // answer lets the graph mix.
        await channel.call("add", chunk.slice());
      }
      return await channel.call("parse", origin);
    } catch (error) {
      this.#stopWorker();
      throw error;
    } finally {
      bytes.close();
    }
  }

  [Symbol.dispose](): void {
    this.#stopWorker();
  }

  #startWorker(): { thread: Thread; channel: Channel<ListingWorkerApi> } {
    const thread = startListingWorker();
    const channel = new Channel<ListingWorkerApi>(thread, {}, ENGINE_ERRORS);
    thread.onFailure = (message) =>
      channel.close(failure("internal_error", `The playlist thread failed: ${message}`));
    this.network.signal.addEventListener("abort", this.#stopWorker);
    return { thread, channel };
  }

  readonly #stopWorker = (): void => {
    const { signal } = this.network;
    signal.removeEventListener("abort", this.#stopWorker);
    this.#worker?.channel.close(signal.reason);
    this.#worker?.thread.terminate();
    this.#worker = null;
  };
}
