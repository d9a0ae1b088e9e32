/** One line of a playlist. */
export interface Entry {
  /** A path or a URL, as it was written. */
  location: string;
  title: string | null;
  /** Its length, if the playlist gives one. */
  seconds?: number;
  /** The part of the file that is meant, in seconds. */
  region?: { from: number; to: number | null };
}

/** Trimmed, with no empty ones. */
export function linesOf(text: string): string[] {
  // DOS editors end a file with Ctrl-Z. `trim` also drops the marks left by joining files.
  return text.replaceAll("\x1a", "").split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
}

/** Players write -1 or 0 for a stream. */
export function lengthOf(seconds: number): Pick<Entry, "seconds"> {
  return seconds > 0 ? { seconds } : {};
}
