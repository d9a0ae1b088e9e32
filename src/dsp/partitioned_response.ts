import { ConvolutionMemory, prepareKernels, SIZES, stepsOf } from "./convolution_kernels.ts";
import { MAX_FRAMES } from "./planar_buffer.ts";

/** So many taps are convolved directly, which is what leaves no delay. */
export const HEAD = SIZES[0];
/** The kernels may run this far past the end of their frames. */
const OVERRUN = 16;
/** A convolver keeps this much of its latest input for the first taps. */
export const WINDOW = 2 * HEAD + OVERRUN;
/** The memory begins with room for this many convolvers, so that a fresh one seldom has to grow it. */
const ROOM = 4;

/** A run of equal partitions, which begins `start` taps into the response. */
export interface Stage {
  size: number;
  start: number;
  count: number;
}

/** A stage after the first begins two of its partitions in, which gives it the time of one to work. */
function stagesOf(frames: number): Stage[] {
  return SIZES.map((size, i) => {
    const start = i === 0 ? HEAD : 2 * size;
    const end = Math.min(frames, 2 * (SIZES[i + 1] ?? Infinity));
    return { size, start, count: Math.ceil((end - start) / size) };
  }).filter(({ count }) => count > 0);
}

/** The floats that one channel of a response takes, once it has been transformed. */
export function responseFloats(frames: number): number {
  return stagesOf(frames).reduce<number>((sum, { size, count }) => sum + 2 * size * count, HEAD);
}

/** The floats that a convolver takes: its window, and each stage's input, sums and spectra. */
export function convolverFloats(frames: number): number {
  const stages = stagesOf(frames).map(({ size, count }) => 2 * size * (count + 3));
  return stages.reduce((sum, floats) => sum + floats, WINDOW);
}

/** An impulse response that has been cut into partitions and transformed. Its convolvers share it. */
export class PartitionedResponse {
  readonly stages: Stage[];
  readonly memory: ConvolutionMemory;
  /** For each channel, the offset of its first taps, which its stages' spectra follow. */
  readonly channels: number[] = [];
  /** The offsets of a block's input and output, and of a silence that stands in for a stage with no sound. */
  readonly input: number;
  readonly output: number;
  readonly silence: number;
  /** The memory of convolvers that have been disposed. */
  readonly spare: number[] = [];

  private constructor(readonly frames: number, channels: number) {
    this.stages = stagesOf(frames);
    this.memory = new ConvolutionMemory(
      3 * MAX_FRAMES + channels * responseFloats(frames) + ROOM * convolverFloats(frames),
    );
    this.input = this.memory.allocate(MAX_FRAMES);
    this.output = this.memory.allocate(MAX_FRAMES + OVERRUN);
    this.silence = this.memory.allocate(HEAD + OVERRUN);
  }

  /** Transforms channels of one length, with a pause after each partition. */
  static *from(channels: Float32Array[]): Generator<void, PartitionedResponse> {
    yield* prepareKernels();
    const response = new PartitionedResponse(channels[0]!.length, channels.length);
    for (const taps of channels) yield* response.#add(taps);
    return response;
  }

  *#add(taps: Float32Array): Generator<void> {
    const { memory } = this;
    let at = memory.allocate(responseFloats(this.frames));
    this.channels.push(at);
    memory.heap.set(taps.subarray(0, HEAD), at);
    at += HEAD;
    for (const { size, start, count } of this.stages) {
      for (let from = start; from < start + count * size; from += size, at += 2 * size) {
        copyScaled(taps.subarray(from, from + size), memory.heap, at, 1 / size);
        for (let step = 0; step < stepsOf(size); step++) memory.transform(at, size, step, false);
        yield;
      }
    }
  }
}

function copyScaled(from: Float32Array, to: Float32Array, at: number, gain: number): void {
  for (let i = 0; i < from.length; i++) to[at + i] = gain * from[i]!;
}
