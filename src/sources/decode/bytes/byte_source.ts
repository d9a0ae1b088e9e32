/** The bytes of an encoded sound, and the quickest way for a decoder to get at them. */
export type ByteSource =
  & {
    /** The length in bytes, or null while it is unknown. */
    readonly size: number | null;
    /** Returns 1 to `length` bytes, or none at the end. The caller must not change them. */
    read(offset: number, length: number): Promise<Uint8Array>;
    /** Releases the source, and ends any pending reads. */
    close(): void;
  }
  & (
    | { readonly access: "memory"; readonly data: Uint8Array }
    | { readonly access: "disk"; readonly path: string }
    | { readonly access: "ranges" }
    /** A stream arrives in order, and only its most recent bytes can be read again. */
    | { readonly access: "stream"; readonly received: number }
  );

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Whether the bytes are in memory or on disk, where reading far ahead is cheap. */
export function isLocal(bytes: ByteSource): boolean {
  return bytes.access === "memory" || bytes.access === "disk";
}

export function concatenate(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0]!;
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** Reads `length` bytes, or fewer only at the end. */
export async function readBytes(
  bytes: ByteSource,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for (let have = 0; have < length;) {
    const part = await bytes.read(offset + have, length - have);
    if (part.length === 0) break;
    parts.push(part);
    have += part.length;
  }
  return concatenate(parts);
}

export function memoryBytes(data: Uint8Array): ByteSource {
  return {
    access: "memory",
    data,
    size: data.length,
    read: (offset, length) => Promise.resolve(data.subarray(offset, offset + length)),
    close() {},
  };
}
