// A source's stream stays with its owner, and the audio side pulls from it by playback id.
import { failure, messageOf } from "../api/error.ts";
import type { LoadedSource, Source } from "../api/sources.ts";
import { type Puller, pullFrom } from "../support/threads/puller.ts";

/** Holds the sources' streams on the thread that owns them. */
export class SourceStreams {
  readonly #streams = new Map<string, Puller<ArrayBufferView>>();

  /**
   * Keeps the source's stream, if it has one, and returns a source that can be sent to another
   * thread.
   */
  keep(id: string, source: Source | LoadedSource): object {
    if (!("stream" in source)) return source;
    this.#streams.set(id, pullFrom(source.stream as ReadableStream<ArrayBufferView>));
    return { ...source, stream: null };
  }

  async pull(id: string): Promise<ArrayBufferView | null> {
    try {
      // The chunk is copied, because sending a view would send the whole buffer behind it.
      return (await this.#streams.get(id)?.pull() as Uint8Array | null)?.slice() ?? null;
    } catch (error) {
      throw failure("invalid_source", `Could not read the stream: ${messageOf(error)}`);
    }
  }

  cancel(id: string): void {
    this.#streams.get(id)?.cancel();
    this.#streams.delete(id);
  }
}

/** The audio side's stand-in for the stream. */
export function remoteStream(
  pull: () => Promise<ArrayBufferView | null>,
  cancel: () => void = () => {},
): ReadableStream {
  return new ReadableStream({
    async pull(controller) {
      const chunk = await pull();
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    },
    cancel,
  }, { highWaterMark: 0 });
}
