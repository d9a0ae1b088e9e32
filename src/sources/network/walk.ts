import { toEngineError } from "../../api/error.ts";
import { describe } from "../decode/locate.ts";
import { type Decode, derive, loadLate } from "../decode/pcm_source.ts";
import { checkNesting, parsePlaylist } from "../playlists/playlist.ts";
import { isHls, playlistText } from "../playlists/recognise.ts";
import { remoteAddress } from "../playlists/remote_address.ts";
import { connect, type Connection } from "./connect.ts";
import type { Network } from "./network.ts";
import type { Tuned } from "./tuned.ts";
import { type Silence, Watchdog } from "./watchdog.ts";

/** A sound that was reached from the first address. */
export interface Found {
  tuned: Tuned;
  url: string;
  /** From the playlist that named it. */
  title: string | null;
  /** No playlist on the way named anything else. */
  only: boolean;
}

/** What to pass over, and where to carry on, when a station is looked for again. */
export interface Search {
  skipped?: ReadonlySet<string>;
  resumeAt?: number;
}

/** Goes through addresses and the playlists that they lead to, opening each sound in its turn. */
export class Walk {
  constructor(
    readonly network: Network,
    readonly decode: Decode,
    readonly silence: Silence,
    readonly search: Search = {},
  ) {}

  /** An address that fails gives its error, and the rest go on. */
  async *through(urls: readonly string[]): AsyncGenerator<Found | Error> {
    for (const url of urls) yield* this.#visit({ url, title: null, only: urls.length === 1 }, []);
  }

  async *#visit(place: Omit<Found, "tuned">, within: string[]): AsyncGenerator<Found | Error> {
    const { url } = place, name = describe(url);
    if (this.search.skipped?.has(url)) return;
    const watchdog = new Watchdog({ ...this.network, name }, this.silence, !place.only);
    const { network } = watchdog;
    try {
      const connection = await watchdog.during(() => connect(url, network));
      const { bytes, foundAt } = connection;
      const text = await watchdog.during(() =>
        playlistText(bytes, name, new URL(foundAt).pathname)
      );
      network.signal.throwIfAborted();
      if (text === null) {
        return yield {
          ...place,
          tuned: await watchdog.open(() => this.#open(connection, network)),
        };
      }
      checkNesting(name, foundAt, within);
      const inner = [...within, foundAt];
      if (isHls(text)) return yield* this.#hls(place, text, foundAt, inner, watchdog);
      const entries = await loadLate(network, () => parsePlaylist(text, name));
      for (const { location, title } of entries) {
        const only = place.only && entries.length === 1;
        yield* this.#entry(location, { title: title ?? place.title, only }, inner, name);
      }
    } catch (error) {
      this.network.signal.throwIfAborted();
      yield toEngineError(error, "invalid_source", `Could not read ${name}`);
    } finally {
      watchdog.stopTimer();
    }
  }

  async *#entry(
    written: string,
    place: Pick<Found, "title" | "only">,
    within: string[],
    listName: string,
  ): AsyncGenerator<Found | Error> {
    let url: string;
    try {
      url = remoteAddress(written, within.at(-1)!, listName);
    } catch (error) {
      return yield error as Error;
    }
    yield* this.#visit({ ...place, url }, within);
  }

  async *#hls(
    place: Omit<Found, "tuned">,
    text: string,
    foundAt: string,
    within: string[],
    watchdog: Watchdog,
  ): AsyncGenerator<Found | Error> {
    const { network } = watchdog;
    const { openHls, parseHls } = await loadLate(network, () => import("./hls.ts"));
    const playlist = parseHls(text, foundAt, network.name);
    if ("segments" in playlist) {
      [watchdog.live, watchdog.sizeless] = [!playlist.ended, false];
      const tuned = await watchdog.open(() =>
        openHls(foundAt, playlist, network, this.decode, this.search.resumeAt)
      );
      return yield { ...place, tuned };
    }
    // Variants are all the same sound, so the first that opens is the only one.
    for (const variant of playlist.variants) {
      for await (const result of this.#entry(variant, place, within, network.name)) {
        yield result;
        if (!(result instanceof Error)) return;
      }
    }
  }

  async #open({ bytes, file, stationName }: Connection, network: Network): Promise<Tuned> {
    // A station is always joined and left in mid-stream, which is no damage.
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
