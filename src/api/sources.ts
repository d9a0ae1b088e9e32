/** A file, or a download. */
export interface AssetSource {
  /** Names this kind of source. */
  kind: "asset";
  /** A path, a `file:` or `http(s):` URL, or a name given to `register_asset`. */
  asset_ref: string;
}

/** An encoded file that is already in memory. */
export interface MemorySource {
  /** Names this kind of source. */
  kind: "memory";
  /** The file's bytes. They are copied, so they can be reused at once. */
  data: Uint8Array | ArrayBuffer;
}

/** An encoded file that arrives in order, as from a pipe. */
export interface StreamSource {
  /** Names this kind of source. */
  kind: "stream";
  /** Read only as fast as it plays, and cancelled when the playback ends. */
  stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** Samples that the caller makes. */
export interface PcmStreamSource {
  /** Names this kind of source. */
  kind: "pcm";
  /** Interleaved. Read only as fast as it plays, and cancelled when the playback ends. */
  stream: ReadableStream<Float32Array> | AsyncIterable<Float32Array>;
  /** Frames per second. */
  sample_rate: number;
  /** 1 to 8, in WAV's order. */
  channels: number;
}

/** Something to play. */
export type Source = AssetSource | MemorySource | StreamSource | PcmStreamSource;
