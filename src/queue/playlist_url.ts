import { messageOf } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import { describe } from "../sources/decode/locate.ts";
import { connect, type Connection } from "../sources/network/connect.ts";
import type { Network } from "../sources/network/network.ts";
import { Silence, Watchdog } from "../sources/network/watchdog.ts";
import type { Entry } from "../sources/playlists/entry.ts";
import { parsePlaylist } from "../sources/playlists/playlist.ts";
import { isHls, playlistBytes } from "../sources/playlists/recognise.ts";
import { remoteAddress } from "../sources/playlists/remote_address.ts";
import { decodeText } from "../support/text_file.ts";
import type { Playlist } from "./playlist_file.ts";
import { Refusal } from "./refusal.ts";

/** Where a download's notes go, and how it is called off. */
interface Caller {
  warn(message: string): void;
  signal?: AbortSignal | undefined;
}

function networkFor(
  name: string,
  { warn, signal = new AbortController().signal }: Caller,
): Network {
  return { name, signal, warn, timeoutMs: LIMITS.network_timeout_ms };
}

/** Connects to a URL, reads its text if it is a playlist, and closes the connection. */
async function lookAt(
  url: string,
  silence: Silence,
  replaceable: boolean,
): Promise<Connection & { text: string | null }> {
  const name = describe(url);
  const watchdog = new Watchdog({ ...silence.network, name }, silence, replaceable);
  return await watchdog.during(async () => {
    const connection = await connect(url, watchdog.network);
    const data = await playlistBytes(connection.bytes, name, new URL(url).pathname);
    connection.bytes.close();
    watchdog.network.signal.throwIfAborted();
    return { ...connection, text: data && decodeText(data) };
  }).finally(() => watchdog.stopTimer());
}

/**
 * Reads a remote playlist. Returns null if the URL is a single sound, which includes an HLS stream.
 */
export async function readPlaylistUrl(
  url: string,
  name: string,
  caller: Caller,
): Promise<Playlist | null> {
  using silence = new Silence(networkFor(name, caller));
  const { text, foundAt } = await lookAt(url, silence, false);
  if (text === null || isHls(text)) return null;
  return {
    identity: foundAt,
    entries: await parsePlaylist(text, name),
    resolve: ({ location }) => remoteAddress(location, foundAt, name),
  };
}

/**
 * Guesses whether the entries are mirrors of one station, whose titles differ only in numbers and
 * notes.
 */
function mayBeMirrors(entries: Entry[]): boolean {
  const names = entries.map(({ title }) =>
    (title ?? "").slice(0, 200).replace(/\([^)]*\)|\[[^\]]*\]|\P{L}/gu, "")
  );
  return entries.length > 1 && new Set(names.filter(Boolean)).size <= 1 &&
    !entries.some(({ seconds, region }) => seconds ?? region);
}

/**
 * Returns the URLs of a playlist that lists one station's mirrors, beginning with the first that
 * answers. Returns null if the playlist lists sounds to be played one after another.
 */
export async function mirrorsIn(
  { entries, resolve }: Playlist,
  name: string,
  caller: Caller,
): Promise<string[] | null> {
  if (!mayBeMirrors(entries)) return null;
  const resolved = await Promise.allSettled(
    entries.slice(0, LIMITS.dead_entries).map((entry) => Promise.try(resolve, entry)),
  );
  for (const result of resolved) {
    if (result.status === "rejected" && result.reason instanceof Refusal) throw result.reason;
  }
  const urls = resolved.flatMap((result) => result.status === "fulfilled" ? [result.value] : []);
  const notes = resolved.flatMap((result) =>
    result.status === "rejected" ? [messageOf(result.reason)] : []
  );
  if (!urls.every((url) => /^https?:/i.test(url) && URL.canParse(url))) return null;
  using silence = new Silence(networkFor(name, caller));
  for (const [index, url] of urls.entries()) {
    try {
      const { file, text } = await lookAt(url, silence, true);
      const sizeless = !file || file.size === null;
      if (text === null ? !sizeless : !isHls(text) || text.includes("#EXT-X-ENDLIST")) return null;
      notes.forEach((note) => caller.warn(note));
      return [...urls.slice(index), ...urls.slice(0, index)];
    } catch (error) {
      notes.push(messageOf(error));
    }
  }
  return null;
}
