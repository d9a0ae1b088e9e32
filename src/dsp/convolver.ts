import { type ConvolutionMemory, stepsOf } from "./convolution_kernels.ts";
import {
  convolverFloats,
  HEAD,
  type PartitionedResponse,
  type Stage,
  WINDOW,
} from "./partitioned_response.ts";

/**
 * Convolves with one stage's partitions, by overlap-save. The work for a block of input is a row of
 * steps of like cost, which are dealt out evenly over the time that the next block takes to come.
 * It reads no memory that it has not written, so a fresh one has nothing to clear.
 */
class RunningStage {
  /** Where its output for the next `HEAD` frames lies, or -1 while it has none. */
  output = -1;
  readonly #memory: ConvolutionMemory;
  readonly #size: number;
  readonly #count: number;
  readonly #transformSteps: number;
  /** The offsets of the partitions' spectra, two blocks of input, two sums, and a ring of spectra. */
  readonly #partitions: number;
  readonly #input: number;
  readonly #sums: number;
  readonly #ring: number;
  /** The number of the latest whole block of input, and how many frames have come since. */
  #block = -1;
  #frames = 0;
  #step = 0;

  constructor(memory: ConvolutionMemory, { size, count }: Stage, partitions: number, at: number) {
    this.#memory = memory;
    this.#size = size;
    this.#count = count;
    this.#transformSteps = stepsOf(size);
    this.#partitions = partitions;
    this.#input = at;
    this.#sums = at + 2 * size;
    this.#ring = at + 6 * size;
  }

  /** Takes the `HEAD` frames of input at `from`, and does their share of the work. */
  advance(from: number): void {
    const size = this.#size;
    this.#memory.heap.copyWithin(this.#inputOf(this.#block + 1) + this.#frames, from, from + HEAD);
    if ((this.#frames += HEAD) === size) this.#beginBlock();
    if (this.#block < 0) return;
    const products = Math.min(this.#count, this.#block + 1);
    const due = (2 * this.#transformSteps + products) * (this.#frames + HEAD) / size;
    while (this.#step < due) this.#work(this.#step++, products);
    // The first stage's sum is finished at once. The others play the one before while they work.
    const playing = size === HEAD ? this.#block : this.#block - 1;
    if (playing >= 0) this.output = this.#sumOf(playing) + size + this.#frames;
  }

  #beginBlock(): void {
    const { heap } = this.#memory, size = this.#size, block = ++this.#block;
    const to = this.#spectrumOf(block), sum = this.#sumOf(block);
    const earlier = this.#inputOf(block - 1), latest = this.#inputOf(block);
    if (block === 0) heap.fill(0, to, to + size);
    else heap.copyWithin(to, earlier, earlier + size);
    heap.copyWithin(to + size, latest, latest + size);
    heap.fill(0, sum, sum + 2 * size);
    this.#frames = this.#step = 0;
  }

  #work(step: number, products: number): void {
    const memory = this.#memory, size = this.#size, block = this.#block, sum = this.#sumOf(block);
    const age = step - this.#transformSteps;
    if (age < 0) return memory.transform(this.#spectrumOf(block), size, step, false);
    if (age >= products) return memory.transform(sum, size, age - products, true);
    const partition = this.#partitions + 2 * size * age;
    memory.kernels.multiply(sum, this.#spectrumOf(block - age), partition, size);
  }

  #inputOf(block: number): number {
    return this.#input + this.#size * (block & 1);
  }

  #sumOf(block: number): number {
    return this.#sums + 2 * this.#size * (block & 1);
  }

  #spectrumOf(block: number): number {
    return this.#ring + 2 * this.#size * (block % this.#count);
  }
}

/** Convolves one channel of sound with one channel of a response, with no delay. */
export class Convolver {
  readonly #response: PartitionedResponse;
  readonly #taps: number;
  /** The offset of the last whole `HEAD` frames of input, which the `#frames` since then follow. */
  readonly #window: number;
  readonly #stages: RunningStage[] = [];
  #frames = 0;

  constructor(response: PartitionedResponse, channel: number) {
    const { memory, spare, stages, frames } = this.#response = response;
    this.#taps = response.channels[channel]!;
    this.#window = spare.pop() ?? memory.allocate(convolverFloats(frames));
    memory.heap.fill(0, this.#window, this.#window + HEAD);
    let partitions = this.#taps + HEAD, at = this.#window + WINDOW;
    for (const stage of stages) {
      this.#stages.push(new RunningStage(memory, stage, partitions, at));
      partitions += 2 * stage.size * stage.count;
      at += 2 * stage.size * (stage.count + 3);
    }
  }

  /** Gives as many frames as it is given. Use the array at once, and do not keep it. */
  process(samples: Float32Array): Float32Array {
    const { memory: { heap, kernels }, input, output } = this.#response;
    const latest = this.#window + HEAD;
    heap.set(samples, input);
    for (let done = 0, count; done < samples.length; done += count) {
      const at = latest + this.#frames;
      count = Math.min(samples.length - done, HEAD - this.#frames);
      heap.copyWithin(at, input + done, input + done + count);
      const first = this.#outputOf(0), second = this.#outputOf(1), third = this.#outputOf(2);
      kernels.convolve(output + done, at, count, this.#taps, HEAD, first, second, third);
      if ((this.#frames += count) < HEAD) continue;
      for (const stage of this.#stages) stage.advance(latest);
      heap.copyWithin(this.#window, latest, latest + HEAD);
      this.#frames = 0;
    }
    return heap.subarray(output, output + samples.length);
  }

  /** Leaves its memory to the response's next convolver. */
  dispose(): void {
    this.#response.spare.push(this.#window);
  }

  #outputOf(stage: number): number {
    const at = this.#stages[stage]?.output ?? -1;
    return at < 0 ? this.#response.silence : at + this.#frames;
  }
}
