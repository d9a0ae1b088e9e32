import type { Whole } from "../joined.ts";
import type { SoundDetails } from "../pcm_source.ts";

/** Bytes to show the decoder in place of a wrong header field. The file itself is never changed. */
export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

/**
 * What a file's headers show: which decoder should read it, and what that decoder would get wrong.
 */
export interface Inspection {
  /** The format's name, for messages. */
  format: string;
  decoder: "sndfile" | "ffmpeg";
  /** The offset at which the decoder should take the file to begin. */
  start: number;
  patches?: Patch[] | undefined;
  /** The length to use instead of the decoder's own guess. Null means unknown. */
  frames?: number | null | undefined;
  /** The length that the header declared, when a patch hides that from the decoder. */
  declaredFrames?: number;
  /** Whether the end of the file is already known to be missing. */
  truncated?: boolean;
  details?: SoundDetails;
  /** The fields of an ID3 or APE tag. Their times need the sample rate, which the decoder finds. */
  tags?: Map<string, string>;
  /**
   * Set if the bytes may be several files joined end to end, of which a decoder would play only the
   * first.
   */
  joined?: "ogg" | "mpeg" | "files";
  /** What is known about all the joined files together. */
  whole?: Whole;
  /** The offset from which to search for the header of another, joined file. */
  searchFrom?: number;
  /** True if nothing in the file shows that it is complete, so it may still be being written. */
  openEnded?: boolean;
  /** The size of a frame in bytes, if all frames have the same size. */
  frameBytes?: number;
  /**
   * True if the rate and channels can change partway through. ffmpeg would convert everything to
   * the first ones.
   */
  changeable?: boolean;
  /**
   * True for MPEG with no length header, where the decoder would stop at a length guessed from the
   * first frame.
   */
  lengthGuessed?: boolean;
  /** The offset at which the header says that the sound ends. */
  end?: number;
  /**
   * Set if sound may continue past `end`. The decoder is shown a larger size, of which the declared
   * sound is the fraction `share`.
   */
  uncertainEnd?: { share: number; runsOn(): Promise<boolean> };
  /** True if the file's index follows its sound, so the decoder must be able to seek. */
  indexAtEnd?: boolean;
  /** The true length of a sound whose last block is padded. */
  paddedAfterSeconds?: number | undefined;
  /** True for a WAV past 4 GB, which its own size fields cannot describe. */
  oversized?: boolean;
}
