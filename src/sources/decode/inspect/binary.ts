// Readers for file headers. Past the end they read zeros, so a cut-off header cannot throw.

export type ByteOrder = "big" | "little";

export function ascii(bytes: Uint8Array, at: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + length));
}

/** An unsigned integer of `width` bytes. Above 2^53 it is approximate. */
export function unsigned(bytes: Uint8Array, at: number, width: number, order: ByteOrder): number {
  let value = 0;
  for (let i = 0; i < width; i++) {
    value = value * 256 + (bytes[order === "big" ? at + i : at + width - 1 - i] ?? 0);
  }
  return value;
}

export function encodeUnsigned(value: number, width: number, order: ByteOrder): Uint8Array {
  const bytes = Uint8Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** i) % 256);
  return order === "big" ? bytes.reverse() : bytes;
}

/** The whole length of the ID3v2 tag at `at`, or 0 if there is none. */
export function id3Length(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== 0x49 || ascii(bytes, at, 3) !== "ID3" || at + 10 > bytes.length) return 0;
  const size = bytes.subarray(at + 6, at + 10);
  if (bytes[at + 3]! < 2 || bytes[at + 3]! > 4 || size.some((byte) => byte > 127)) return 0;
  const footer = bytes[at + 5]! & 0x10 ? 10 : 0;
  return 10 + size.reduce((sum, byte) => sum * 128 + byte, 0) + footer;
}
