/** One line of a playlist. */
export interface Entry {
  /** A path or a URL, as it was written. */
  location: string;
  title: string | null;
  /** The entry's length, if the playlist gives one. */
  seconds?: number;
  /** The part of the file that is meant, in seconds, and what else a cue sheet says of it. */
  region?: { from: number; to: number | null; fields?: Record<string, string> };
}

/** Splits a playlist into trimmed lines, without the empty ones. */
export function linesOf(text: string): string[] {
  // DOS editors end a file with Ctrl-Z. `trim` also drops the byte order marks left by joining
  // files.
  return text.replaceAll("\x1a", "").split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
}

/**
 * An entry's `seconds` field, which is left out for the -1 or 0 that players write for a stream.
 */
export function lengthOf(seconds: number): Pick<Entry, "seconds"> {
  return seconds > 0 ? { seconds } : {};
}
