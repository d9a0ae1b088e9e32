/** Takes one chunk at a time from a stream, so that the stream feels back-pressure. */
export interface Puller<Chunk> {
  /** Returns the next chunk, or null at the end. */
  pull(): Promise<Chunk | null>;
  /** Tells the producer to stop. A pending `pull` gives null at once. */
  cancel(): void;
}

/** Locks `stream` for pulling. */
export function pullFrom<Chunk>(
  stream: ReadableStream<Chunk> | AsyncIterable<Chunk>,
): Puller<Chunk> {
  const reader = (stream instanceof ReadableStream ? stream : ReadableStream.from(stream))
    .getReader();
  return {
    async pull(): Promise<Chunk | null> {
      const { done, value } = await reader.read();
      if (done) return null;
      if (!ArrayBuffer.isView(value)) {
        throw new TypeError("it gave a chunk that is not a typed array");
      }
      return value as Chunk;
    },
    cancel: () => void reader.cancel().catch(() => {}),
  };
}
