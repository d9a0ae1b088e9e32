export interface M3uEntry {
  /** A path or a URL, as it was written. */
  location: string;
  title: string | null;
}

/** Whether it is an HLS manifest, which lists pieces of one stream and not things to play. */
export function isHls(text: string): boolean {
  return /^#EXT-X-/m.test(text);
}

export function parseM3u(text: string): M3uEntry[] {
  const entries: M3uEntry[] = [];
  let title: string | null = null;
  for (const raw of text.split(/[\r\n]+/)) {
    // DOS editors end a file with Ctrl-Z. `trim` also drops the marks left by joining files.
    const line = raw.replaceAll("\x1a", "").trim();
    if (line.startsWith("#")) {
      title = /^#EXTINF:(?:[^",]|"[^"]*")*,(.+)$/i.exec(line)?.[1]?.trim() ?? title;
    } else if (line !== "") {
      entries.push({ location: line, title });
      title = null;
    }
  }
  return entries;
}
