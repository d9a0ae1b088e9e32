// Buffer does this work, because Node 20 has no base64 methods on Uint8Array.
import { Buffer } from "node:buffer";

export function toBase64({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

/** The result has a buffer of its own, so that any typed array can be laid over it. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.from(text, "base64"));
}
