import { failure } from "../../api/error.ts";
import { quote } from "../../support/text.ts";

/** Deno sends no request for a longer address. */
export const MAX_ADDRESS_LENGTH = 65_534;

/** What an entry of a remote playlist means. It can never be a file on this machine. */
export function remoteAddress(written: string, foundAt: string, listName: string): string {
  // Some players write this scheme for a SHOUTcast station.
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
