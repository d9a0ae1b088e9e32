/** One sound that a {@linkcode Decoder} has opened. Any method may return a promise. */
export interface DecodedSound {
  /** Frames per second. */
  sample_rate: number;
  /** 1 to 8, in WAV's order. */
  channels: number;
  /** The length in frames, if known. It is used only for `duration_ms`. */
  frames?: number | null;
  /**
   * Writes interleaved samples to the start of `into`, and returns how many frames. 0 means the
   * end.
   */
  decode(into: Float32Array): number | Promise<number>;
  /** Returns to the start. This is enough for looping and seeking. */
  rewind?(): void | Promise<void>;
  /** Moves to a frame, for formats that can do better than decoding their way there. */
  seek?(frame: number): void | Promise<void>;
  /** Called once, when the playback is over. */
  close?(): void | Promise<void>;
}

/** A sound, or null for "not my format". */
export type DecoderResult = DecodedSound | null | Promise<DecodedSound | null>;

/**
 * The default export of a module given to `install_decoder`. It needs at least one of these
 * methods.
 */
export interface Decoder {
  /** Opens a file on disk, or returns null if it is not in this decoder's format. */
  open_path?(path: string): DecoderResult;
  /** Opens the bytes of a `memory` source, and also of a file if there is no `open_path`. */
  open_memory?(data: Uint8Array): DecoderResult;
}
