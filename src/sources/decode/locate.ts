import { exists } from "../../support/exists.ts";
import { failure, toEngineError } from "../../api/error.ts";
import { quote } from "../../support/text.ts";

/** Where an `asset_ref` points. */
export type Location = { path: string } | { url: string };

function pathOfFileUrl(url: URL, windows: boolean): string {
  // A stray % is part of a name, as it is to a browser.
  const path = decodeURIComponent(url.pathname.replace(/%(?![\da-f]{2})/gi, "%25"));
  if (!windows) {
    if (url.hostname !== "") throw new TypeError("it names another computer");
    return path;
  }
  const local = path.replaceAll("/", "\\");
  return url.hostname === "" ? local.replace(/^\\(?=[a-z]:)/i, "") : `\\\\${url.hostname}${local}`;
}

function isFile(path: string): boolean {
  return exists(path) && Deno.statSync(path).isFile;
}

/**
 * Finds the file that a `file:///` reference names when it is not a proper URL. Stillpoint puts
 * that prefix before an unescaped and perhaps relative path, and sonic-runtime only strips it.
 */
function unescapedPath(reference: string, os: string): string | undefined {
  if (!reference.startsWith("file:///")) return undefined;
  const rest = reference.slice("file:///".length), path = [rest, `/${rest}`].find(isFile);
  try {
    return path && !isFile(pathOfFileUrl(new URL(reference), os === "windows")) ? path : undefined;
  } catch {
    return path;
  }
}

/**
 * Tells URLs from paths. Anything but `file:/`, `http://` and `https://` is a path as it stands.
 */
export function locate(reference: string, os: string = Deno.build.os): Location {
  // A relative path after `file:///` is taken out here, because URL parsing would drop its leading
  // dots.
  let location: Location = {
    path: unescapedPath(reference, os) ?? reference.replace(/^file:\/\/\/(?=\.\.?\/)/, ""),
  };
  reference = location.path;
  try {
    if (/^https?:\/\//i.test(reference)) return { url: new URL(reference).href };
    if (/^file:\//i.test(reference)) {
      location = { path: pathOfFileUrl(new URL(reference), os === "windows") };
    }
  } catch {
    throw failure("invalid_source", `${quote(reference)} is not a valid URL.`);
  }
  if ("path" in location && location.path.includes("\0")) {
    throw failure("invalid_source", `${quote(reference)} is not a valid path.`);
  }
  return location;
}

/** A part of a sound, in seconds. */
export interface Span {
  from: number;
  to: number;
  /**
   * The fragment's other fields, by upper-case name. A cue sheet gives its ReplayGain tags here, and
   * in `CD` the byte order of a disc's image.
   */
  fields: Map<string, string>;
}

/** The part that a URL names with a media fragment, such as `#t=10,20.5`. */
export function spanOf(reference: string): Span | null {
  const [, from, to, more = ""] =
    /^(?:file|https?):\/.*#t=(\d+\.?\d*|(?=,))(?:,(\d+\.?\d*))?(&[^#]*)?$/is.exec(reference) ?? [];
  if (from === undefined) return null;
  const fields = new Map(
    [...new URLSearchParams(more)].map(([name, value]) => [name.toUpperCase(), value]),
  );
  const span = { from: Number(from), to: Number(to ?? Infinity), fields };
  if (span.from < span.to) return span;
  throw failure(
    "invalid_source",
    `${describe(reference)} names a part that ends before it begins.`,
  );
}

/** A reference as messages show it: quoted, and without a URL's password. */
export function describe(reference: string): string {
  return quote(reference.replace(/^(https?:\/\/)[^/@]*@/i, "$1"));
}

/** Explains a failure of the file system. */
export function fileFailure(error: unknown, name: string): Error {
  if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) {
    const scheme = /^"([a-z][a-z\d+.-]+):\/\//i.exec(name)?.[1];
    const hint = scheme && scheme !== "file"
      ? ` Sonal opens paths and file:, http: and https: URLs, not ${scheme}:.`
      : "";
    return failure("invalid_source", `${name} was not found.${hint}`);
  }
  if (error instanceof Deno.errors.PermissionDenied) {
    return failure("permission_denied", `${name} may not be read: permission denied.`);
  }
  const known = toEngineError(error, "invalid_source");
  if (known === error || known.sonic.code !== "invalid_source") return known;
  // Deno's message ends with the path again, unescaped, so that part is cut off.
  return failure(
    "invalid_source",
    `Could not read ${name}: ${known.message.replace(/ \(os error.*/s, "")}`,
  );
}
