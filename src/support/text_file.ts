import { isUtf8 } from "node:buffer";
import { decodeLoosely } from "./text.ts";

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte order mark, UTF-16 is recognised by the zero bytes of its ASCII characters.
  const zeros = [0, 0];
  bytes.subarray(0, 512).forEach((byte, i) => zeros[i & 1]! += Number(byte === 0));
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) <= Math.min(bytes.length, 512) / 16) return null;
  return odd > even ? "utf-16le" : "utf-16be";
}

/**
 * Whether the text is neither UTF-8 nor UTF-16, so that `decodeText` can only guess it to be
 * Windows-1252.
 */
export function isInCodePage(bytes: Uint8Array): boolean {
  return !utf16Order(bytes) && !isUtf8(bytes);
}

/**
 * Decodes a text file however it was saved: UTF-8 or UTF-16, with or without a byte order mark, or
 * Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return decodeLoosely(bytes.subarray(marked ? 3 : 0));
}

/** Like {@linkcode decodeText}, for text that is wanted as it arrives. */
export async function* decodeTextStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let utf16: TextDecoder | null | undefined;
  let held = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = new Uint8Array(held.length + chunk.length);
    bytes.set(held);
    bytes.set(chunk, held.length);
    held = bytes;
    if (utf16 === undefined) {
      if (bytes.length < 2) continue;
      const order = utf16Order(bytes);
      utf16 = order && new TextDecoder(order);
    }
    const whole = utf16 ? bytes.length : bytes.length - unfinishedUtf8(bytes);
    held = bytes.slice(whole);
    yield utf16?.decode(bytes, { stream: true }) ?? decodeLoosely(bytes.subarray(0, whole));
  }
  yield utf16?.decode(held) ?? decodeLoosely(held);
}

/** How many bytes at the end belong to an incomplete UTF-8 character. */
function unfinishedUtf8(bytes: Uint8Array): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes.at(-count)!;
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return count < Math.clz32(~byte << 24) ? count : 0;
  }
  return 0;
}
