/** A list in shared memory. It crosses to another thread at no cost, however long it is. */
export interface Packed<Item> {
  readonly length: number;
  /** The items as JSON, one after another. */
  readonly bytes: Uint8Array;
  /** The offset of each item in `bytes`, and then that of the end. */
  readonly offsets: Uint32Array;
  /** It is never set, and only ties the list to its type. */
  readonly item?: Item;
}

/** Null if the items need more than `maxBytes`. */
export function pack<Item>(items: readonly Item[], maxBytes: number): Packed<Item> | null {
  const offsets = new Uint32Array(new SharedArrayBuffer(4 * (items.length + 1)));
  const encoder = new TextEncoder(), parts: Uint8Array[] = [];
  for (const [i, item] of items.entries()) {
    parts.push(encoder.encode(JSON.stringify(item)));
    if ((offsets[i + 1] = offsets[i]! + parts[i]!.length) > maxBytes) return null;
  }
  const bytes = new Uint8Array(new SharedArrayBuffer(offsets.at(-1)!));
  parts.forEach((part, i) => bytes.set(part, offsets[i]));
  return { length: items.length, bytes, offsets };
}

export function itemAt<Item>({ length, bytes, offsets }: Packed<Item>, index: number): Item | null {
  if (index >= length) return null;
  return JSON.parse(new TextDecoder().decode(bytes.slice(offsets[index], offsets[index + 1])));
}
