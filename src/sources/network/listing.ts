// All the work that grows with a remote playlist's length is here, so that a worker can do it.
import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { decodeText } from "../../support/text_file.ts";
import type { Entry } from "../playlists/entry.ts";
import { parsePlaylist } from "../playlists/playlist.ts";
import { isHls } from "../playlists/recognise.ts";
import { MAX_ADDRESS_LENGTH } from "../playlists/remote_address.ts";
import type { MediaPlaylist, Segment } from "./hls_playlist.ts";
import { pack, type Packed } from "./packed.ts";

/**
 * The limit on a parsed playlist's size. Each segment's entry repeats the playlist's URL and its
 * key's, so a short playlist can grow vast.
 */
const MAX_CHARACTERS = 16 * LIMITS.playlist_bytes;

/** A playlist entry as it was written, but truncated so that one giant line is cheap to unpack. */
export type Link = Pick<Entry, "location" | "title">;

function linkTo(location: string, title: string | null = null): Link {
  return {
    // One character over the limit is kept, so that an overlong address is still refused when it is
    // opened.
    location: location.slice(0, MAX_ADDRESS_LENGTH + 1),
    title: title && title.slice(0, LIMITS.title_characters),
  };
}

export interface SegmentList extends Omit<MediaPlaylist, "segments"> {
  segments: Packed<Segment>;
  /** The sequence number of the first segment. */
  first: number;
  /** The time in seconds at which each segment starts, and then that of the end. */
  starts: Float64Array;
}

/** A list of links. Those of an HLS master, which has `definitions`, are variants of one sound. */
export interface LinkList {
  links: Packed<Link>;
  definitions?: Record<string, string>;
}

/** A remote playlist of any format. */
export type Listing = LinkList | SegmentList;

/** Where a playlist came from. */
export interface Origin {
  foundAt: string;
  name: string;
  /** True when reloading live HLS, which is parsed as HLS even if it is empty for a moment. */
  hls?: boolean;
  /** The variables of the HLS master that named the playlist. */
  definitions?: Record<string, string> | undefined;
}

export async function listingOf(
  data: Uint8Array,
  { foundAt, name, hls, definitions }: Origin,
): Promise<Listing> {
  function packed<Item>(items: Item[]): Packed<Item> {
    const list = pack(items, MAX_CHARACTERS);
    if (list) return list;
    throw failure(
      "invalid_source",
      `The addresses in ${name} are over the limit of ${MAX_CHARACTERS} characters.`,
    );
  }

  const text = decodeText(data);
  if (!hls && !isHls(text)) {
    const entries = await parsePlaylist(text, name);
    const links = entries.map(({ location, title }) => linkTo(location, title));
    return { links: packed(links) };
  }
  const playlist = (await import("./hls_playlist.ts")).parseHls(text, foundAt, name, definitions);
  if ("variants" in playlist) {
    const links = packed(playlist.variants.map((uri) => linkTo(uri)));
    return { links, definitions: playlist.definitions };
  }
  const { segments } = playlist;
  const starts = new Float64Array(new SharedArrayBuffer(8 * (segments.length + 1)));
  segments.forEach(({ seconds }, i) => starts[i + 1] = starts[i]! + seconds);
  return { ...playlist, segments: packed(segments), first: segments[0]?.sequence ?? 0, starts };
}
