/** A list in shared memory. It crosses to another thread at no cost, however long it is. */
export interface Packed<Item> {
  readonly length: number;
  /** The items as JSON, one on each line. */
  readonly bytes: Uint8Array;
  /** The offset of each item in `bytes`, and then that of the end. */
  readonly offsets: Uint32Array;
  /** This field is never set. It only ties the list to its item type. */
  readonly item?: Item;
}

/** Packs `items` into shared memory. Returns null if their JSON is longer than `maxCharacters`. */
export function pack<Item>(items: readonly Item[], maxCharacters: number): Packed<Item> | null {
  let text = "";
  for (const item of items) {
    if ((text += `${JSON.stringify(item)}\n`).length > maxCharacters) return null;
  }
  const encoded = new TextEncoder().encode(text);
  const bytes = new Uint8Array(new SharedArrayBuffer(encoded.length));
  const offsets = new Uint32Array(new SharedArrayBuffer(4 * (items.length + 1)));
  bytes.set(encoded);
  for (let i = 0; i < items.length; i++) offsets[i + 1] = encoded.indexOf(10, offsets[i]) + 1;
  return { length: items.length, bytes, offsets };
}

export function itemAt<Item>({ length, bytes, offsets }: Packed<Item>, index: number): Item | null {
  if (index >= length) return null;
  return JSON.parse(new TextDecoder().decode(bytes.slice(offsets[index], offsets[index + 1])));
}
