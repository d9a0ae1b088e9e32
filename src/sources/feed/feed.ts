import type { SonicEngineError } from "../../api/error.ts";
import type { PlanarBuffer } from "../../dsp/planar_buffer.ts";
import type { Pace, SoundDetails } from "../decode/pcm_source.ts";
import type { Titles } from "./titles.ts";

/** Sound that a voice can take without waiting: mono, stereo or the output's layout, with its loop unrolled. */
export interface Feed {
  readonly sampleRate: number;
  readonly channels: number;
  readonly details: SoundDetails;
  readonly pace: Pace;
  readonly seekable: boolean;
  /** The length of one pass, as far as it is known. */
  readonly frames: number | null;

  /** How many frames from before the next can still be read. */
  readonly behind: number;
  /** How many frames can be taken now. */
  readonly buffered: number;
  /** Whether the feed has some frames, and no more is coming just now. */
  readonly resting?: boolean;
  readonly titles?: Titles;
  /** Whether the buffered frames are the last. */
  readonly complete: boolean;
  /** The error that cut the feed short, if it is complete because of an error. */
  readonly error: SonicEngineError | null;

  /** Copies frames, interleaved, to `into[at]`. The first is `offset` after the next, and may be before it. */
  peek(offset: number, frames: number, into: Float32Array, at: number): void;
  /** Gives those frames with no copying, if they already lie where the kernels can read them. */
  inPlace?(offset: number, frames: number): PlanarBuffer | null;
  /** Moves on. A negative count takes back frames just taken, before any `await`. */
  advance(frames: number): void;
  /** The position in the source, `lag` frames ago, but not before the last seek. */
  position(lag: number): number;
  seek(frame: number): void;
  /** Asks the feed to keep at least this many frames buffered. */
  reserve(frames: number): void;
  /** Resolves when `buffered` or `complete` may have changed. */
  changed(): Promise<void>;
  /** Gives null if closing takes no time. */
  close(): Promise<void> | null;
}
