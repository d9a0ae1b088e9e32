import { bytesOf } from "./files.ts";
import { join } from "./signals.ts";

const sevenBits = (size) => Uint8Array.of(0, size >> 14 & 127, size >> 7 & 127, size & 127);

/** An ID3v2.4 tag of text frames in UTF-8. A TXXX's text is its name, a NUL and its value. */
export function id3(...frames) {
  const body = join(...frames.map(([id, text]) => {
    const content = new TextEncoder().encode(`\x03${text}`);
    return join(bytesOf(id), sevenBits(content.length), bytesOf("\0\0"), content);
  }));
  return join(bytesOf("ID3\x04\0\0"), sevenBits(body.length), body);
}
