import type { Tape } from "../../dsp/tape.ts";

/**
 * The way from a source's sample rate to the output's. Voices add their frames to its tape, a
 * little ahead of the output. Times are in output frames, and tape positions in source frames.
 */
export interface Lane {
  readonly sampleRate: number;
  readonly tape: Tape;
  /** Tape frames per second of output. */
  readonly speed: number;
  /** Whether the voice's place in space decides its balance. */
  readonly positioned: boolean;
  /** How many voices are writing to it. With none, it plays out and is dropped. */
  voices: number;
  /** The frame after the last that has been written. */
  end: number;
  /** The tape frame that sounds at `time`, and the reverse. Both may be fractions. */
  frameAt(time: number): number;
  timeOf(frame: number): number;
  /** How far the tape must be written for the output to reach `time`. */
  horizon(time: number): number;
}
