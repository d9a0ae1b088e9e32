import { LIMITS } from "../../api/limits.ts";
import type { Answer } from "./network.ts";

/**
 * Parses the status line and headers at the start of `bytes`, as loosely as old radio servers write
 * them. Returns null if more bytes are needed.
 */
export function parseHead(bytes: Uint8Array): Omit<Answer, "body"> & { length: number } | null {
  // Each byte becomes one character, which is how `Headers` holds text.
  const text = Array.from(
    bytes.subarray(0, LIMITS.header_bytes),
    (byte) => String.fromCharCode(byte),
  ).join("");
  const end = /\r?\n\r?\n/.exec(text);
  if (!end && text.length < LIMITS.header_bytes) return null;
  if (!end) throw new Error(`its headers are over the limit of ${LIMITS.header_bytes} bytes`);
  const [first = "", ...lines] = text.slice(0, end.index).split(/\r?\n/);
  const [, protocol, status, statusText = ""] =
    /^(ICY|HTTP\/1\.\d|ICE\/1\.0) +(\d{3}) *(.*)/.exec(first) ?? [];
  if (!protocol) throw new Error("the server speaks neither HTTP nor ICY");
  const headers = new Headers();
  for (const line of lines) {
    const [, name, value] = /^([\w-]+):([^\0\r]*)$/.exec(line) ?? [];
    if (name) headers.append(name, value!);
  }
  const length = end.index + end[0].length;
  return { status: Number(status), statusText, headers, icy: !protocol.startsWith("HTTP"), length };
}
