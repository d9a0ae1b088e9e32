import { parseXml, XmlElement } from "npm:@rgrove/parse-xml@^5.0.0";
import { type Entry, lengthOf } from "./entry.ts";

function childrenOf(parent: XmlElement | null, name: string): XmlElement[] {
  return (parent?.children ?? []).filter((child): child is XmlElement =>
    child instanceof XmlElement && child.name.replace(/^.*:/, "").toLowerCase() === name
  );
}

/** Parses an XSPF playlist. Throws if the text is not XML. */
export function parseXspf(text: string): Entry[] {
  // Stations leave the ampersands in their URLs unescaped, so those are escaped before parsing.
  const mended = text.trimStart().replace(
    /<!\[CDATA\[[^]*?(?:\]\]>|$)|&(?!#?\w{1,10};)/g,
    (found) => found === "&" ? "&amp;" : found,
  );
  const { root } = parseXml(mended, { ignoreUndefinedEntities: true });
  const tracks = childrenOf(root, "tracklist").flatMap((list) => childrenOf(list, "track"));
  return tracks.flatMap((track) => {
    const field = (name: string): string => childrenOf(track, name)[0]?.text.trim() ?? "";
    const title = field("title") && [field("creator"), field("title")].filter(Boolean).join(" – ");
    const locations = childrenOf(track, "location").map(({ text }) => text.trim()).filter(Boolean);
    const length = lengthOf(Number(field("duration")) / 1000);
    // A track's further locations are mirrors of the same sound, which are kept only for a stream.
    const mirrors = !length.seconds && locations.every((location) => /^https?:/i.test(location));
    return locations.slice(0, mirrors ? undefined : 1).map((location) => ({
      location,
      title: title || null,
      ...length,
    }));
  });
}
