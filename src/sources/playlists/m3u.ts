import { type Entry, lengthOf, linesOf } from "./entry.ts";

/** The title follows the first comma that is not inside an attribute's quotes. */
function titleOf(info: string): string | null {
  for (let at = 0, quoted = false; at < info.length; at++) {
    if (info[at] === '"') quoted = !quoted;
    else if (info[at] === "," && !quoted) return info.slice(at + 1).trim() || null;
  }
  return null;
}

export function parseM3u(text: string): Entry[] {
  const entries: Entry[] = [];
  let info = "";
  for (const line of linesOf(text)) {
    if (/^#EXTINF:/i.test(line)) info = line.slice("#EXTINF:".length);
    if (line.startsWith("#")) continue;
    entries.push({ location: line, title: titleOf(info), ...lengthOf(parseFloat(info)) });
    info = "";
  }
  return entries;
}
