import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { Puller } from "../../support/threads/puller.ts";
import { id3Length } from "../decode/inspect/binary.ts";
import { Backoff, pause } from "./backoff.ts";
import { fetchWhole, remoteBytes } from "./download.ts";
import type { Piece, Segment } from "./hls_playlist.ts";
import type { SegmentList } from "./listing.ts";
import { ListingReader } from "./listing_reader.ts";
import { FetchFailure, type Network } from "./network.ts";
import { itemAt } from "./packed.ts";
import { request } from "./request.ts";
import { RemoteFile } from "./transfer.ts";

/** A live playlist has stalled if it gains no segment for this many target durations. */
const STALE_SEGMENTS = 3;
const LIVE_ATTEMPTS = 2, MAX_LOST_IN_A_ROW = 3;
const KEY_BYTES = 16;

interface Loaded {
  segment: Segment;
  data: Uint8Array;
}

/**
 * Fetches a media playlist's segments in order, one ahead, and follows the playlist if it is live.
 */
export class HlsSegments {
  /** The sequence number of the next segment to fetch. */
  #wanted: number;
  /** The sequence number of the next segment to pass to a decoder. */
  given: number;
  #playlist: SegmentList;
  readonly #reader: ListingReader;
  #loadedAt = performance.now();
  #ahead: Promise<Loaded | null> | null = null;
  #key: { url: string; key: CryptoKey } | null = null;

  constructor(
    readonly url: string,
    playlist: SegmentList,
    from: number,
    readonly network: Network,
  ) {
    this.#playlist = playlist;
    this.#reader = new ListingReader(network);
    this.given = this.#wanted = from;
  }

  get live(): boolean {
    return !this.#playlist.ended;
  }

  /**
   * Returns the bytes of the next consecutive segments that one decoder can take, or null at the
   * playlist's end.
   */
  async nextRun(): Promise<Puller<Uint8Array> | null> {
    const first = (await this.#peek())?.segment;
    if (!first) return null;
    const header = first.header ? [await this.#fetch(first.header)] : [];
    const where = (piece?: Piece): string => `${piece?.url} ${piece?.range?.offset}`;
    let over = false, giveUp = (): void => {};
    return {
      pull: async () => {
        if (header.length > 0) return header.pop()!;
        const next = over ? null : await new Promise<Loaded | null>((resolve, reject) => {
          giveUp = () => resolve(null);
          this.#peek().then(resolve, reject);
        });
        if (!next) return null;
        const { segment, data } = next;
        over ||= segment !== first && (segment.discontinuity || segment.sequence !== this.given ||
          where(segment.header) !== where(first.header));
        if (over) return null;
        this.given = segment.sequence + 1;
        this.#ahead = null;
        if (this.network.watchdog) this.network.watchdog.owesSound = true;
        this.#peek().catch(() => {});
        return data;
      },
      cancel: () => (over = true, giveUp()),
    };
  }

  #peek(): Promise<Loaded | null> {
    return this.#ahead ??= this.#load();
  }

  async #load(): Promise<Loaded | null> {
    const { name, warn, signal } = this.network;
    for (let lost = 1;; lost++) {
      const segment = await this.#nextListed();
      if (!segment) return null;
      this.#wanted = segment.sequence + 1;
      try {
        let data = await this.#fetch(segment);
        // A segment of bare MP3 or AAC begins with an ID3 tag that holds its time, which is
        // stripped.
        for (let tag; (tag = id3Length(data, 0)) > 0;) data = data.subarray(tag);
        return { segment, data };
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof FetchFailure) || !this.live || lost === MAX_LOST_IN_A_ROW) {
          throw error;
        }
        warn(`A part of ${name} is left out: ${error.problem}.`);
      }
    }
  }

  async #nextListed(): Promise<Segment | null> {
    const { name, signal, watchdog } = this.network, began = performance.now();
    while (true) {
      const { segments, first, ended, targetSeconds } = this.#playlist;
      // Sequence numbers that have jumped far back mean that the encoder has restarted.
      if (segments.length > 0 && this.#wanted > first + 2 * segments.length + STALE_SEGMENTS) {
        this.#wanted = first;
      }
      const segment = itemAt(segments, Math.max(0, this.#wanted - first));
      if (segment || ended) return segment;
      const timeoutSeconds = STALE_SEGMENTS * targetSeconds;
      if (performance.now() - began > 1000 * timeoutSeconds) {
        throw new FetchFailure(name, `it has had nothing new for ${timeoutSeconds} s`);
      }
      if (watchdog) watchdog.idle = true;
      await pause(Math.max(0, this.#loadedAt + 500 * targetSeconds - performance.now()), signal);
      if (watchdog) watchdog.idle = false;
      this.#loadedAt = performance.now();
      const reply = await request(this.url, {}, this.network);
      const bytes = remoteBytes(new RemoteFile(this.url, reply, this.network), reply);
      const playlist = await this.#reader.read(bytes, { foundAt: reply.url, name, hls: true });
      if ("segments" in playlist) this.#playlist = playlist;
    }
  }

  async #fetch({ url, range, key }: Piece): Promise<Uint8Array> {
    const data = await this.#retrying(url, range) as Uint8Array<ArrayBuffer>;
    if (!key) return data;
    const raw = this.#key?.url === key.url
      ? null
      : await this.#retrying(key.url) as Uint8Array<ArrayBuffer>;
    try {
      if (raw && raw.length !== KEY_BYTES) throw new RangeError("The key is of the wrong length.");
      if (raw) {
        this.#key = {
          url: key.url,
          key: await crypto.subtle.importKey("raw", raw, "AES-CBC", false, ["decrypt"]),
        };
      }
      return new Uint8Array(
        await crypto.subtle.decrypt(
          { name: "AES-CBC", iv: new Uint8Array(key.iv) },
          this.#key!.key,
          data,
        ),
      );
    } catch {
      throw failure(
        "invalid_source",
        `${this.network.name} could not be decrypted with its own key.`,
      );
    }
  }

  async #retrying(url: string, range?: Piece["range"]): Promise<Uint8Array> {
    const { network } = this;
    for (const backoff = new Backoff();;) {
      await backoff.wait(network.signal);
      try {
        return await fetchWhole(url, LIMITS.segment_bytes, network, range);
      } catch (error) {
        network.signal.throwIfAborted();
        const overdue = this.live
          ? backoff.attempts >= LIVE_ATTEMPTS
          : backoff.elapsedMs >= network.timeoutMs;
        if (!(error instanceof FetchFailure) || !error.sonic.retryable || overdue) throw error;
        network.warn(`${network.name} broke off (${error.problem}). Sonal is trying again.`);
      }
    }
  }
}
