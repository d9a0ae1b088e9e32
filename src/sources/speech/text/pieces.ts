import type { Puller } from "../../../support/threads/puller.ts";
import type { Stretch } from "./sentences.ts";
import { Splitter } from "./splitter.ts";
import type { Reading } from "./spoken_form.ts";

/**
 * A stream that pauses for this long after a full stop or a line break has finished its sentence.
 */
const REST_MS = 400;
/**
 * A large chunk is split into parts of this many characters, so that the audio thread is never busy
 * for long.
 */
const PART = 8192;

/**
 * Yields the pieces to speak from a text or a stream of UTF-8, each as soon as its end is known.
 */
export async function* piecesOf(
  input: string | Puller<Uint8Array>,
  reading?: Reading,
  splitter: Splitter = new Splitter(reading),
): AsyncGenerator<Stretch> {
  const decoder = new TextDecoder();

  function* drain(final: boolean): Generator<Stretch> {
    for (let piece; (piece = splitter.next(final));) yield piece;
  }

  async function* take(text: string): AsyncGenerator<Stretch> {
    for (let at = 0; at < text.length; at += PART) {
      if (at > 0) {
        yield* drain(false);
        await new Promise((resolve) => setTimeout(resolve));
      }
      splitter.push(text.slice(at, at + PART));
    }
  }

  if (typeof input === "string") yield* take(input);
  while (typeof input !== "string") {
    const pulled = input.pull();
    // A failed pull is thrown by the `await` below, perhaps only after some pieces have been
    // spoken.
    pulled.catch(() => {});
    yield* drain(false);
    if (splitter.looksFinished && await isLate(pulled)) yield* drain(true);
    const chunk = await pulled;
    yield* take(chunk ? decoder.decode(chunk, { stream: true }) : decoder.decode());
    if (!chunk) break;
  }
  yield* drain(true);
}

async function isLate(promise: Promise<unknown>): Promise<boolean> {
  const late = Promise.withResolvers<boolean>();
  const timer = setTimeout(() => late.resolve(true), REST_MS);
  try {
    return await Promise.race([promise.then(() => false), late.promise]);
  } finally {
    clearTimeout(timer);
  }
}
