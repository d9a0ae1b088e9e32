import type { Repairs } from "../dsp/repairs.ts";

/** 100 dB below full scale. A tail that has fallen to this is over. */
export const SILENCE = 1e-5;

/** What a chain is run for. */
export interface Format {
  readonly sampleRate: number;
  readonly channels: number;
  readonly repairs: Repairs;
}

/** One running effect. It works in place, on planar channels in the kernels' memory. */
export interface Processor {
  /** For how long after falling silent it may sound again. */
  readonly memorySeconds: number;
  /** Forgets a past that has died away, and takes up its settings as of `time`. */
  restart(time: number): void;
  /** Its settings move evenly from where they were to where they are at `time`, the end of the frames. */
  process(place: number, stride: number, frames: number, time: number): void;
}
