/** A named point in a long recording. */
export interface Chapter {
  /** The chapter's title, which is untrusted text. */
  title: string;
  /** Where the chapter begins. */
  startMs: number;
}

/** No more than this is read of one title, which is enough for the longest that is kept. */
export const MAX_TITLE_BYTES = 4096;

/** Decodes UTF-16, which is big-endian unless a byte order mark says otherwise. */
export function decodeUtf16(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-16be")
    .decode(bytes);
}
