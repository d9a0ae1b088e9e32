import { remoteBytes } from "./download.ts";
import type { Segment } from "./hls_playlist.ts";
import type { SegmentList } from "./listing.ts";
import { ListingReader } from "./listing_reader.ts";
import type { Network } from "./network.ts";
import { itemAt } from "./packed.ts";
import { request } from "./request.ts";
import { RemoteFile } from "./transfer.ts";

/** Segments of two variants stand for the same sound if their times differ by less than this. */
const SAME_SECONDS = 0.25;

/** What a media playlist inherits from the master that named it. */
export interface Master {
  /** The master's variables, which the playlist may import. */
  definitions: Record<string, string>;
  /** The URLs of the best few variants, which may include the playlist's own. */
  variants: string[];
}

/** Loads a media playlist. Gives null if the URL now holds something else. */
export async function loadSegmentList(
  url: string,
  reader: ListingReader,
  network: Network,
  master?: Master,
): Promise<SegmentList | null> {
  const reply = await request(url, {}, network);
  const bytes = remoteBytes(new RemoteFile(url, reply, network), reply);
  const origin = {
    foundAt: reply.url,
    name: network.name,
    hls: true,
    definitions: master?.definitions,
  };
  const listing = await reader.read(bytes, origin);
  return "segments" in listing ? listing : null;
}

/** Yields the segments of the other variants that hold the same sound as one of `playlist`. */
export async function* standInsFor(
  missing: Segment,
  playlist: SegmentList,
  master: Master,
  network: Network,
): AsyncGenerator<Segment> {
  using reader = new ListingReader(network);
  const start = playlist.starts[missing.sequence - playlist.first]!;
  for (const url of master.variants) {
    const other = await loadSegmentList(url, reader, network, master).catch(() => null);
    if (!other) continue;
    // The windows of live variants may begin at different times, but they share their numbers.
    const index = playlist.ended
      ? other.starts.findIndex((time) => Math.abs(time - start) < SAME_SECONDS)
      : missing.sequence - other.first;
    const found = index < 0 ? null : itemAt(other.segments, index);
    const isSame = found && Math.abs(found.seconds - missing.seconds) < SAME_SECONDS;
    if (isSame && !found.isGap && found.url !== missing.url) yield found;
  }
}
