import { addPlanes, heap, PLANE, SCRATCH } from "../dsp/kernels.ts";
import type { ChainSlot } from "./effect_controls.ts";
import type { Format } from "./processor.ts";
import { RunningChain } from "./running_chain.ts";

/** A new chain takes over the sound in this time. */
const CHANGE_SECONDS = 0.02;
/** A module that still sounds this long after its input has ended is faded out. */
const LONGEST_MODULE_TAIL_SECONDS = 30;
/** Past this many chains that are ringing out, the oldest is faded out. */
const MOST_RINGING = 4;

interface Leaving {
  chain: RunningChain;
  /** How much of the input it still gets, and how much of its output is still heard. */
  input: number;
  output: number;
}

/**
 * Runs whatever chain is in a slot, in place. When the chain changes, the input fades from the old to
 * the new, and the old rings out.
 */
export class Insert {
  /** Whether its chains gave any sound in the last frames. */
  audible = false;
  readonly #slot: ChainSlot;
  readonly #format: Format;
  #chain: RunningChain | null = null;
  #leaving: Leaving[] = [];
  #asleep = true;
  #unfedFrames = 0;

  constructor(slot: ChainSlot, format: Format) {
    this.#slot = slot;
    this.#format = format;
  }

  /** Whether more may come out, though nothing more goes in. */
  get ringing(): boolean {
    return this.#leaving.length > 0 || this.#chain?.ringing === true;
  }

  /** Says that the next frames do not follow on from the last. */
  sleep(): void {
    this.#asleep = true;
    this.#leaving = [];
  }

  /** `time` is that of the first frame. `fed` says whether any voice is still giving it sound. */
  process(place: number, stride: number, frames: number, time: number, fed: boolean): void {
    const chain = this.#takeUpChanges(time, frames, fed);
    const { channels } = this.#format;
    if (this.#leaving.length === 0) {
      chain.process(place, stride, frames, time);
      this.audible = chain.audible;
      return;
    }
    // The scratch for fetching is free now. It holds the input, while `place` gathers the output.
    for (let channel = 0; channel < channels; channel++) {
      const from = place + channel * stride;
      heap.copyWithin(SCRATCH.fetched + channel * PLANE, from, from + frames);
    }
    for (const { input } of this.#leaving) {
      this.#addFading(SCRATCH.fetched, PLANE, place, stride, frames, input, -1);
    }
    chain.process(place, stride, frames, time);
    this.audible = chain.audible;
    this.#leaving = this.#leaving.filter((leaving, i, all) =>
      this.#ringOut(leaving, all.length - i > MOST_RINGING, place, stride, frames, time)
    );
  }

  #takeUpChanges(time: number, frames: number, fed: boolean): RunningChain {
    const old = this.#chain, { effects } = this.#slot;
    this.#unfedFrames = fed ? 0 : this.#unfedFrames + frames;
    const overdue = this.#unfedFrames > LONGEST_MODULE_TAIL_SECONDS * this.#format.sampleRate;
    const wanted = overdue && effects.some(({ module }) => module) ? NO_EFFECTS : effects;
    if (old?.effects !== wanted) {
      const taken = this.#leaving.reduce((sum, { input }) => sum + input, 0);
      if (old && !this.#asleep) {
        this.#leaving.push({ chain: old, input: Math.max(0, 1 - taken), output: 1 });
      }
      this.#chain = new RunningChain(wanted, this.#format);
    }
    if (this.#asleep || this.#chain !== old) this.#chain!.restart(time);
    this.#asleep = false;
    return this.#chain!;
  }

  /** Adds what a chain that is leaving gives, and says whether there is more to come. */
  #ringOut(
    leaving: Leaving,
    hurry: boolean,
    place: number,
    stride: number,
    frames: number,
    time: number,
  ): boolean {
    const { chain, input, output } = leaving, { channels, sampleRate } = this.#format;
    const fall = frames / (CHANGE_SECONDS * sampleRate), own = SCRATCH.spare;
    for (let channel = 0; channel < channels; channel++) {
      heap.fill(0, own + channel * PLANE, own + channel * PLANE + frames);
    }
    this.#addFading(SCRATCH.fetched, PLANE, own, PLANE, frames, input, 1);
    chain.process(own, PLANE, frames, time);
    this.audible ||= chain.audible;
    leaving.input = Math.max(0, input - fall);
    if (output < 1 || hurry || chain.unpredictable) {
      this.#addFading(own, PLANE, place, stride, frames, output, 1);
      leaving.output = Math.max(0, output - fall);
    } else {
      addPlanes(channels, own, PLANE, place, stride, frames);
    }
    return leaving.input > 0 || (leaving.output > 0 && chain.ringing);
  }

  /** Adds or subtracts channels at a gain that falls from `gain` to 0. */
  #addFading(
    from: number,
    fromStride: number,
    to: number,
    toStride: number,
    frames: number,
    gain: number,
    sign: 1 | -1,
  ): void {
    const { channels, sampleRate } = this.#format, slope = 1 / (CHANGE_SECONDS * sampleRate);
    const count = Math.min(frames, Math.ceil(gain / slope));
    addPlanes(channels, from, fromStride, to, toStride, count, sign * gain, -sign * slope);
  }
}

const NO_EFFECTS: ChainSlot["effects"] = [];
