import type { Whole } from "../joined.ts";
import type { SoundDetails } from "../pcm_source.ts";

/** Bytes to show the decoder in place of a wrong header field. The file itself is never changed. */
export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

/** What a look at a file's headers found: who should decode it, and what they would get wrong. */
export interface Inspection {
  /** The format's name, for messages. */
  format: string;
  decoder: "sndfile" | "ffmpeg";
  /** Where the decoder should take the file to begin. */
  start: number;
  patches?: Patch[] | undefined;
  /** The length, when the decoder's own figure is a guess. Null is unknown. */
  frames?: number | null | undefined;
  /** The length by a header that has been hidden from the decoder. */
  declaredFrames?: number;
  /** It is known already that the end is missing. */
  truncated?: boolean;
  details?: SoundDetails;
  /** It may be several files joined end to end, of which a decoder would play the first. */
  joined?: "ogg" | "mpeg" | "files";
  /** What is known of them together. */
  whole?: Whole;
  /** The offset from which another file's header could turn up in it. */
  searchFrom?: number;
  /** Nothing in it says that it is complete, so it may still be being written. */
  openEnded?: boolean;
  /** The size of a frame, where every frame has the same. */
  frameBytes?: number;
  /** ffmpeg would hold it to its first rate and channels, though they can change. */
  changeable?: boolean;
  /** MPEG with no length header: the decoder would stop at a guess made from the first frame. */
  lengthGuessed?: boolean;
  /** The offset at which it says that its sound ends. */
  end?: number;
  /** The decoder is shown more than that, of which the declared sound is `share`. */
  uncertainEnd?: { share: number; runsOn(): Promise<boolean> };
  /** The decoder must be able to jump about in it. */
  indexAtEnd?: boolean;
  /** The true length of sound whose last block is padded. */
  paddedAfterSeconds?: number | undefined;
  /** A WAV past 4 GB, which its own size fields cannot describe. */
  oversized?: boolean;
}
