import { concatenate } from "../../sources/decode/bytes/byte_source.ts";

const NEWLINE = 10;
/** This much of an overlong line is kept, which is enough to find its id. */
const KEPT_BYTES = 200;

export interface Line {
  text: string;
  /** Whether the line was over the limit, in which case `text` is only its start. */
  cut: boolean;
}

/** Yields the lines of a stream that are not blank, in bounded memory however long a line is. */
export async function* linesOf(
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
): AsyncGenerator<Line> {
  let parts: Uint8Array[] = [];
  let length = 0;

  function* finish(): Generator<Line> {
    const cut = length > maxBytes;
    const text = new TextDecoder().decode(concatenate(parts).subarray(0, cut ? KEPT_BYTES : length))
      .trim();
    [parts, length] = [[], 0];
    if (text || cut) yield { text, cut };
  }

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, at);
      const end = newline < 0 ? chunk.length : newline;
      if (length <= maxBytes) parts.push(chunk.slice(at, end));
      length += end - at;
      at = end + 1;
      if (newline >= 0) yield* finish();
    }
  }
  yield* finish();
}
