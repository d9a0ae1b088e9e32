import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import type { Puller } from "../../support/threads/puller.ts";
import { NO_BYTES } from "../decode/bytes/byte_source.ts";
import { describe } from "../decode/locate.ts";
import { id3Length } from "../decode/inspect/binary.ts";
import { Backoff, pause } from "./backoff.ts";
import { fetchWhole } from "./download.ts";
import type { Piece, Segment } from "./hls_playlist.ts";
import { titleOfSegment } from "./hls_titles.ts";
import { loadSegmentList, type Master, standInsFor } from "./hls_variants.ts";
import type { SegmentList } from "./listing.ts";
import { ListingReader } from "./listing_reader.ts";
import { BadStatus, FetchFailure, type Network } from "./network.ts";
import { itemAt } from "./packed.ts";

/** A live playlist has stalled if it gains no segment for this many target durations. */
const STALE_SEGMENTS = 3;
const LIVE_ATTEMPTS = 2, MAX_LOST_IN_A_ROW = 3;
const KEY_BYTES = 16;

interface Loaded {
  segment: Segment;
  data: Uint8Array;
  title: string | null;
  /** Whether it needs a decoder to itself, as a gap and a segment of another variant do. */
  isApart: boolean;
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
  #hasChanged = true;
  #hasLoadedAny = false;
  #ahead: Promise<Loaded | null> | null = null;
  #key: { url: string; key: CryptoKey } | null = null;

  constructor(
    readonly url: string,
    playlist: SegmentList,
    from: number,
    readonly network: Network,
    readonly master?: Master,
  ) {
    this.#playlist = playlist;
    this.#reader = new ListingReader(network);
    this.given = this.#wanted = from;
  }

  get live(): boolean {
    return !this.#playlist.ended;
  }

  /**
   * Returns the bytes of the next consecutive segments that one decoder can take, the seconds of a
   * declared gap, or null at the playlist's end.
   */
  async nextRun(): Promise<Puller<Uint8Array> | number | null> {
    const opening = await this.#peek();
    if (!opening) return null;
    const first = opening.segment;
    if (first.isGap) return this.#take(opening), first.seconds;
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
        const { segment, isApart } = next;
        over ||= segment !== first && (segment.discontinuity || segment.sequence !== this.given ||
          isApart || opening.isApart || where(segment.header) !== where(first.header));
        return over ? null : this.#take(next);
      },
      cancel: () => (over = true, giveUp()),
    };
  }

  #peek(): Promise<Loaded | null> {
    return this.#ahead ??= this.#load();
  }

  #take({ segment, data, title }: Loaded): Uint8Array {
    const { watchdog, listening } = this.network;
    this.given = segment.sequence + 1;
    this.#ahead = null;
    if (watchdog) watchdog.owesSound = true;
    if (title) listening?.titled(title);
    this.#peek().catch(() => {});
    return data;
  }

  async #load(): Promise<Loaded | null> {
    const { name, warn, signal } = this.network;
    for (let lost = 1, failure;; lost++) {
      const segment = await this.#nextListed();
      if (!segment) return failure && !this.#hasLoadedAny ? Promise.reject(failure) : null;
      this.#wanted = segment.sequence + 1;
      if (segment.isGap) return { segment, data: NO_BYTES, title: null, isApart: true };
      try {
        return await this.#loadOne(segment, false);
      } catch (error) {
        signal.throwIfAborted();
        // A programme on demand can wait for a server that is down, and so loses nothing to one.
        if (!(error instanceof (this.live ? FetchFailure : BadStatus))) throw error;
        const standIn = await this.#standIn(segment);
        if (standIn) return standIn;
        const part = `the segment ${describe(segment.url.replace(/\?.*/s, ""))} of ${name}`;
        failure = new FetchFailure(part, error.problem, error.sonic.retryable);
        if (lost === MAX_LOST_IN_A_ROW) throw failure;
        warn(`Sonal leaves out ${part}: ${error.problem}.`);
      }
    }
  }

  async #loadOne(segment: Segment, isApart: boolean): Promise<Loaded> {
    let data = await this.#fetch(segment);
    const title = await titleOfSegment(data) ?? segment.title ?? null;
    // A segment of bare MP3 or AAC begins with ID3 tags, which a decoder must not meet mid-stream.
    for (let tag; (tag = id3Length(data, 0)) > 0;) data = data.subarray(tag);
    this.#hasLoadedAny = true;
    return { segment, data, title, isApart };
  }

  async #standIn(missing: Segment): Promise<Loaded | null> {
    if (!this.master) return null;
    for await (const other of standInsFor(missing, this.#playlist, this.master, this.network)) {
      const segment = { ...other, sequence: missing.sequence };
      const loaded = await this.#loadOne(segment, true).catch(() => null);
      if (loaded) return loaded;
    }
    return null;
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
      // RFC 8216 asks for a whole target duration after a change, and half of one after none.
      const waitMs = (this.#hasChanged ? 1000 : 500) * targetSeconds;
      await pause(Math.max(0, this.#loadedAt + waitMs - performance.now()), signal);
      if (watchdog) watchdog.idle = false;
      this.#loadedAt = performance.now();
      const playlist = await loadSegmentList(this.url, this.#reader, this.network, this.master);
      this.#playlist = playlist ?? this.#playlist;
      this.#hasChanged = this.#playlist.first !== first ||
        this.#playlist.segments.length !== segments.length;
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
    if (/^data:/i.test(url)) {
      return await fetch(url).then((inline) => inline.bytes(), () => NO_BYTES);
    }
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
