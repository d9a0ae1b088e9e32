import { toEngineError } from "../../api/error.ts";
import { describe } from "../decode/locate.ts";
import { type Decode, derive, loadLate } from "../decode/pcm_source.ts";
import { checkNesting } from "../playlists/playlist.ts";
import { isPlaylist } from "../playlists/recognise.ts";
import { remoteAddress } from "../playlists/remote_address.ts";
import { pause } from "./backoff.ts";
import { connect, type Connection } from "./connect.ts";
import type { Master } from "./hls_variants.ts";
import type { LinkList, Listing } from "./listing.ts";
import { ListingReader } from "./listing_reader.ts";
import type { Network } from "./network.ts";
import { itemAt } from "./packed.ts";
import { isWeb } from "./request.ts";
import type { Tuned } from "./tuned.ts";
import { type Silence, Watchdog } from "./watchdog.ts";

/**
 * Skipping a playlist entry never waits, so the walk yields to the graph after this many entries.
 */
const LINKS_PER_YIELD = 64;
/** A segment that is absent is sought in this many of the best variants. */
const STAND_IN_VARIANTS = 4;

/** A sound that a walk has reached and opened. */
export interface Found {
  tuned: Tuned;
  url: string;
  /** The title from the playlist that named the sound. */
  title: string | null;
  /** True if no playlist on the way to this sound named any other sound. */
  only: boolean;
}

/** The URLs to skip, and the HLS segment to resume at, when reconnecting to a station. */
export interface Search {
  skipped?: ReadonlySet<string>;
  resumeAt?: number | undefined;
}

/** Goes through URLs and the playlists that they lead to, and opens each sound in order. */
export class Walk {
  constructor(
    readonly network: Network,
    readonly decode: Decode,
    readonly silence: Silence,
    readonly search: Search = {},
  ) {}

  /**
   * Yields each sound that `urls` lead to. A URL that fails yields its error, and the walk
   * continues.
   */
  async *through(urls: readonly string[]): AsyncGenerator<Found | Error> {
    for (const url of urls) yield* this.#visit({ url, title: null, only: urls.length === 1 }, []);
  }

  async *#visit(
    address: Omit<Found, "tuned">,
    within: string[],
    master?: Master,
  ): AsyncGenerator<Found | Error> {
    const { url } = address, name = describe(url);
    if (this.search.skipped?.has(url)) return;
    const watchdog = new Watchdog({ ...this.network, name }, this.silence, !address.only);
    const { network } = watchdog;
    try {
      const connection = await watchdog.during(() => connect(url, network)),
        { foundAt } = connection;
      const listing = await watchdog.during(() => this.#listingIn(connection, network, master));
      if (!listing) {
        return yield {
          ...address,
          tuned: await watchdog.open(() => this.#open(connection, network)),
        };
      }
      checkNesting(name, foundAt, within);
      if ("links" in listing) {
        return yield* this.#follow(listing, address, [...within, foundAt], name);
      }
      const { openHls } = await loadLate(network, () => import("./hls.ts"));
      [watchdog.live, watchdog.sizeless] = [!listing.ended, false];
      const tuned = await watchdog.open(() =>
        openHls(foundAt, listing, network, this.decode, this.search.resumeAt, master)
      );
      yield { ...address, tuned };
    } catch (error) {
      this.network.signal.throwIfAborted();
      yield toEngineError(error, "invalid_source", `Could not read ${name}`);
    } finally {
      watchdog.stopTimer();
    }
  }

  /**
   * Reads the connection as a playlist. Returns null, and leaves the connection open, if it is not
   * one.
   */
  async #listingIn(
    { bytes, foundAt }: Connection,
    network: Network,
    master?: Master,
  ): Promise<Listing | null> {
    if (!await isPlaylist(bytes, new URL(foundAt).pathname)) return null;
    using reader = new ListingReader(network);
    return await reader.read(bytes, {
      foundAt,
      name: network.name,
      definitions: master?.definitions,
    });
  }

  async *#follow(
    { links, definitions }: LinkList,
    address: Omit<Found, "tuned">,
    within: string[],
    listName: string,
  ): AsyncGenerator<Found | Error> {
    const best = Array.from({ length: STAND_IN_VARIANTS }, (_, i) => itemAt(links, i)?.location);
    const variants = best.flatMap((written) => {
      const url = written && URL.parse(written, within.at(-1));
      return url && isWeb(url) ? url.href : [];
    });
    const master = definitions && { definitions, variants };
    const only = address.only && (master !== undefined || links.length === 1);
    for (let index = 0, link; (link = itemAt(links, index++));) {
      if (index % LINKS_PER_YIELD === 0) await pause(0, this.network.signal);
      const inner = { title: link.title ?? address.title, only };
      for await (const result of this.#entry(link.location, inner, within, listName, master)) {
        yield result;
        // HLS variants are all the same sound, so only the first that opens is used.
        if (master && !(result instanceof Error)) return;
      }
    }
  }

  async *#entry(
    written: string,
    address: Pick<Found, "title" | "only">,
    within: string[],
    listName: string,
    master: Master | undefined,
  ): AsyncGenerator<Found | Error> {
    let url: string;
    try {
      url = remoteAddress(written, within.at(-1)!, listName);
    } catch (error) {
      return yield error as Error;
    }
    yield* this.#visit({ ...address, url }, within, master);
  }

  async #open({ bytes, file, stationName }: Connection, network: Network): Promise<Tuned> {
    // A station is always joined and left in mid-stream, so the decoder's warnings of damage are
    // dropped.
    const opened = await this.decode(bytes, file ? network : { ...network, warn() {} });
    const sizeless = bytes.size === null || file?.size === null, { details } = opened;
    const source = derive(opened, {
      details: { ...details, sizeless, title: details.title ?? stationName },
    });
    const unmarked = file !== null && sizeless && source.frames === null;
    if (file) file.awaited = unmarked && network.listening?.realTime === true;
    return { source, live: !file, unmarked };
  }
}
