import { failure, messageOf } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
import { printable } from "../../support/text.ts";
import { parseCue } from "./cue.ts";
import type { Entry } from "./entry.ts";
import { parseM3u } from "./m3u.ts";
import { parsePls } from "./pls.ts";
import { formatOf } from "./recognise.ts";

async function entriesOf(text: string, name: string): Promise<Entry[]> {
  const format = formatOf(text);
  if (format !== "xspf") {
    return (format === "pls" ? parsePls : format === "cue" ? parseCue : parseM3u)(text);
  }
  const { parseXspf } = await import("./xspf.ts");
  try {
    return parseXspf(text);
  } catch (error) {
    const cause = printable(messageOf(error).split("\n")[0]!.slice(0, 200));
    throw failure("invalid_source", `The playlist ${name} is not valid XML: ${cause}`);
  }
}

export function tooManyEntries(name: string): Error {
  return failure(
    "invalid_source",
    `${name} is past the limit of ${LIMITS.playlist_entries} entries for a playlist.`,
  );
}

/** The entries of an M3U, a PLS, an XSPF or a cue sheet. There is at least one. */
export async function parsePlaylist(text: string, name: string): Promise<Entry[]> {
  const entries = await entriesOf(text, name);
  if (entries.length > LIMITS.playlist_entries) throw tooManyEntries(name);
  if (entries.length === 0) throw failure("invalid_source", `The playlist ${name} is empty.`);
  return entries;
}

/** Throws if the playlist is one of those that it is `within`, or is nested too deeply. */
export function checkNesting(name: string, identity: string, within: readonly string[]): void {
  if (within.includes(identity)) {
    throw failure("invalid_source", `The playlist ${name} includes itself.`);
  }
  if (within.length < LIMITS.playlist_depth) return;
  throw failure(
    "invalid_source",
    `${name} is past the limit of ${LIMITS.playlist_depth} playlists within playlists.`,
  );
}
