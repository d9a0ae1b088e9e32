import { decodeLoosely } from "../ffi/c_string.ts";

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // With no mark, the zero halves of ASCII characters give it away.
  const zeros = [0, 0];
  bytes.subarray(0, 512).forEach((byte, i) => zeros[i & 1]! += Number(byte === 0));
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) <= Math.min(bytes.length, 512) / 16) return null;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The text of a file however it was saved: UTF-8 or UTF-16, with a mark or not, or Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return decodeLoosely(bytes.subarray(marked ? 3 : 0));
}
