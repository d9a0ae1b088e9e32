/** One sound that a {@linkcode Decoder} has opened. Any method may return a promise. */
export interface DecodedSound {
  /** Frames per second. */
  sample_rate: number;
  /** 1 to 8, in WAV's order. */
  channels: number;
  /** Its length, if known. It only feeds `duration_ms`. */
  frames?: number | null;
  /** Writes interleaved samples to the start of `into`, and says how many frames. 0 is the end. */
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

/** The default export of a module given to `install_decoder`. It needs one method at least. */
export interface Decoder {
  /** Tries a file on disk. */
  open_path?(path: string): DecoderResult;
  /** Tries a `memory` source, and also files if there is no `open_path`. */
  open_memory?(data: Uint8Array): DecoderResult;
}
