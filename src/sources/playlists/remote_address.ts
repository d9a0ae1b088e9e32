import { failure } from "../../api/error.ts";
import { quote } from "../../support/text.ts";

/** Deno sends no request for a URL longer than this. */
export const MAX_ADDRESS_LENGTH = 65_534;

/**
 * Resolves an entry of a remote playlist to an http(s) URL. Throws for anything else, so that it
 * can never name a local file.
 */
export function remoteAddress(written: string, foundAt: string, listName: string): string {
  // Some players write icy:// or icyx:// for a SHOUTcast station.
  const url = URL.parse(written.replace(/^icyx?:\/\//i, "http://"), foundAt);
  if (Math.max(written.length, url?.href.length ?? 0) > MAX_ADDRESS_LENGTH) {
    throw failure(
      "invalid_source",
      `${listName} names an address that is over the limit of ${MAX_ADDRESS_LENGTH} characters.`,
    );
  }
  if (url && /^https?:$/.test(url.protocol)) return url.href;
  throw failure(
    "invalid_source",
    `${listName} is a remote playlist, so it may name only http(s) URLs, and not ${
      quote(written)
    }.`,
  );
}
