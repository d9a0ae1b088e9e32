import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { Repairs } from "../dsp/repairs.ts";
import type { LoopbackPool } from "../loopback/loopback_pool.ts";

/** A tail that has fallen to this level, 100 dB below full scale, is over. */
export const SILENCE = 1e-5;

/** The output that an effect runs for. */
export interface EffectContext {
  readonly sampleRate: number;
  readonly channels: number;
  readonly repairs: Repairs;
  readonly loopbacks: LoopbackPool;
  /** Fills `peaks` with the level of a bus's frames before `time`, or with zeros if it is silent. */
  readPeaks(bus: string, time: number, peaks: Float64Array): void;
}

/** One running copy of an effect. Times are the engine's, in seconds. */
export interface Processor {
  /** For how long after falling silent the effect may sound again. Default 0. */
  readonly memorySeconds?: number;
  /** Whether the effect rings for long enough to be heard as a tail, which `stop_all` then fades. */
  readonly hasTail?: boolean;
  /** While a setting ramps, `process` is given at most so many frames at a time. Default 16. */
  readonly sliceFrames?: number;
  /** Forgets the past, and takes up the settings as of `time`. It is called before the first frame. */
  reset(time: number): void;
  /** Changes the sound in place. Settings move evenly to their values at `time`, the buffer's end. */
  process(buffer: PlanarBuffer, time: number): void;
  dispose?(): void;
}
