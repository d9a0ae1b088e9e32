import type { ByteSource } from "../decode/bytes/byte_source.ts";
import { StreamBytes } from "../decode/bytes/stream_bytes.ts";
import { remoteBytes } from "./download.ts";
import { withoutMetadata } from "./icy_metadata.ts";
import { type Network, STATION_TIMEOUT_MS } from "./network.ts";
import { headerText, type Reply, request } from "./request.ts";
import { RemoteFile } from "./transfer.ts";

/**
 * A size this large marks a station. Those that state a size make up one that no listener will
 * reach.
 */
const MADE_UP_SIZE = 50_000_000;

/** An open connection to a URL, which is either a file or a station. */
export interface Connection {
  bytes: ByteSource;
  /** The URL that answered, after redirects. */
  foundAt: string;
  /** The file that is being downloaded, or null if the server says that it is a station. */
  file: RemoteFile | null;
  stationName: string | null;
}

function isStation({ icy, headers }: Reply, { size, takesRanges }: RemoteFile): boolean {
  const announced = icy || [...headers.keys()].some((name) => /^(icy|ice|x-audiocast)-/.test(name));
  return announced && (size === null || (size >= MADE_UP_SIZE && !takesRanges));
}

export async function connect(url: string, network: Network): Promise<Connection> {
  let reply = await request(url, { Range: "bytes=0-", "Icy-MetaData": "1" }, network);
  let file = new RemoteFile(url, reply, network);
  const interval = Math.floor(Number(reply.headers.get("icy-metaint")));
  if (interval > 0) {
    reply.body = withoutMetadata(reply.body, interval, (title) => network.listening?.titled(title));
  }
  const live = isStation(reply, file), { watchdog } = network;
  if (watchdog) [watchdog.live, watchdog.sizeless] = [live, file.size === null];
  if (live) {
    reply.idleTimeoutMs = Math.min(network.timeoutMs, STATION_TIMEOUT_MS);
    const stationName = headerText(reply.headers.get("icy-name") ?? "").trim() || null;
    return { bytes: new StreamBytes(reply.body), foundAt: reply.url, file: null, stationName };
  }
  if (interval > 0) {
    // The server's size and ranges would count the ICY title blocks, which are stripped here, so
    // both are dropped.
    reply.headers = new Headers();
    file = new RemoteFile(url, reply = { ...reply, status: 200 }, network);
  }
  return { bytes: remoteBytes(file, reply), foundAt: reply.url, file, stationName: null };
}
