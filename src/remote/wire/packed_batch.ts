// Writing fractions as JSON would be most of the cost of moving many voices, so a batch's numbers
// cross as bytes.
import type { Batch } from "../../backends/posting.ts";
import { fromBase64, toBase64 } from "./base64.ts";

const NUMBER = 0, UNDEFINED = 1;

export interface PackedBatch {
  /** The batch, with NUMBER in place of each number and UNDEFINED in place of each undefined. */
  items: unknown[];
  /** The numbers in their order, as the base64 of 64-bit floats. */
  numbers: string;
}

/** Packs a batch in place. */
export function packBatch(items: Batch): PackedBatch {
  const numbers = new Float64Array(items.length);
  let count = 0;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === "number") {
      numbers[count++] = item;
      items[i] = NUMBER;
    } else if (item === undefined) items[i] = UNDEFINED;
  }
  return { items, numbers: toBase64(new Uint8Array(numbers.buffer, 0, 8 * count)) };
}

export function unpackBatch({ items, numbers }: PackedBatch): Batch {
  const values = new Float64Array(fromBase64(numbers).buffer);
  let at = 0;
  return items.map((item) =>
    item === NUMBER ? values[at++] : item === UNDEFINED ? undefined : item
  );
}
