import { decodeLoosely } from "../../src/support/text.ts";

const encoder = new TextEncoder();

/**
 * Encodes `text` as a C string. Throws if it holds a NUL, which would silently cut the string
 * short.
 */
export function toCString(text: string): Uint8Array<ArrayBuffer> {
  if (text.includes("\0")) throw new TypeError(`${JSON.stringify(text)} contains a NUL character`);
  return encoder.encode(text + "\0");
}

function bytesAt(view: Deno.UnsafePointerView, offset: number): Uint8Array {
  let length = 0;
  while (view.getUint8(offset + length) !== 0) length++;
  const bytes = new Uint8Array(length);
  if (length > 0) view.copyInto(bytes, offset);
  return bytes;
}

/** Copies a C string, or gives null for a null pointer. */
export function fromCString(pointer: Deno.PointerValue): string | null {
  return pointer && decodeLoosely(bytesAt(new Deno.UnsafePointerView(pointer), 0));
}

/** Copies a run of C strings that ends with an empty one. */
export function fromCStringList(pointer: Deno.PointerValue): string[] {
  if (!pointer) return [];
  const view = new Deno.UnsafePointerView(pointer);
  const strings: string[] = [];
  for (let offset = 0; view.getUint8(offset) !== 0;) {
    const bytes = bytesAt(view, offset);
    strings.push(decodeLoosely(bytes));
    offset += bytes.length + 1;
  }
  return strings;
}
