import { LIMITS } from "../api/limits.ts";
import { addPlanes, heap, PLANE, SCRATCH } from "../dsp/kernels.ts";
import { type ChainSlot, type EffectControls, NO_CHAIN } from "./effect_controls.ts";
import type { Format, Processor } from "./processor.ts";
import { RunningChain } from "./running_chain.ts";

/** A new chain takes over the sound in this time. */
const CHANGE_SECONDS = 0.02;
/** A tail that would pass its limit fades out over this last stretch of it. */
const TAIL_FADE_SECONDS = 5;
/** Past this many chains that are ringing out, the oldest is faded out. */
const MAX_RINGING = 4;

interface Leaving {
  chain: RunningChain;
  /** How much of the input it still gets, and how much of its output is still heard. */
  input: number;
  output: number;
  /** Whether its output is being faded out at once. */
  cut: boolean;
  /** How long it has had no input. */
  seconds: number;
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
  readonly #owner: "voice" | "bus";
  /** A module's state may matter, so its copy is kept while the insert sleeps. */
  readonly #modules = new WeakMap<EffectControls, Processor>();
  /** Null while the insert sleeps. */
  #chain: RunningChain | null = null;
  #leaving: Leaving[] = [];
  #unfedSeconds = 0;

  constructor(slot: ChainSlot, format: Format, owner: "voice" | "bus") {
    this.#slot = slot;
    this.#format = format;
    this.#owner = owner;
  }

  /** Whether more may come out, though nothing more goes in. */
  get ringing(): boolean {
    return this.#leaving.length > 0 || this.#chain?.ringing === true;
  }

  /** Whether it holds an effect that can ring for long enough to be heard as a tail. */
  get hasTail(): boolean {
    return this.#chain?.hasTail || this.#leaving.some(({ chain }) => chain.hasTail);
  }

  /** Frees its chains. The next frames do not follow on from the last. */
  sleep(): void {
    this.#chain?.dispose();
    this.#chain = null;
    for (const { chain } of this.#leaving.splice(0)) chain.dispose();
  }

  /** `time` is that of the first frame. `fed` says whether any voice is still giving it sound. */
  process(place: number, stride: number, frames: number, time: number, fed: boolean): void {
    const chain = this.#takeUpChanges(time, frames, fed);
    const { channels } = this.#format;
    if (this.#leaving.length === 0) {
      chain.process(place, stride, frames, time, fed);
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
    chain.process(place, stride, frames, time, fed);
    this.audible = chain.audible;
    this.#leaving = this.#leaving.filter((leaving, i, all) => {
      const hurry = all.length - i > MAX_RINGING;
      const goesOn = this.#ringOut(leaving, hurry, place, stride, frames, time);
      if (!goesOn) leaving.chain.dispose();
      return goesOn;
    });
  }

  #takeUpChanges(time: number, frames: number, fed: boolean): RunningChain {
    const old = this.#chain, { sampleRate } = this.#format;
    this.#unfedSeconds = fed ? 0 : this.#unfedSeconds + frames / sampleRate;
    let wanted = this.#slot.chain;
    // A bus's echo can still be seen and removed, so it rings for as long as it was told to.
    const limited = this.#owner === "voice" || wanted.effects.some(({ module }) => module);
    const overdue = limited && this.#unfedSeconds > LIMITS.tail_seconds - TAIL_FADE_SECONDS;
    if (overdue) wanted = NO_CHAIN;
    if (old?.source === wanted) return old;
    if (old) {
      const taken = this.#leaving.reduce((sum, { input }) => sum + input, 0);
      // A module that has been taken away is cut short, since it might never fall silent.
      const cut = old.unpredictable && !overdue;
      const seconds = Math.min(this.#unfedSeconds, LIMITS.tail_seconds - TAIL_FADE_SECONDS);
      this.#leaving.push({ chain: old, input: Math.max(0, 1 - taken), output: 1, cut, seconds });
      for (const effect of old.source.effects) this.#modules.delete(effect);
    }
    return this.#chain = new RunningChain(wanted, this.#format, time, this.#modules);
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
    chain.process(own, PLANE, frames, time, input > 0);
    this.audible ||= chain.audible;
    leaving.input = Math.max(0, input - fall);
    const tail = tailGain(leaving.seconds),
      tailAfter = tailGain(leaving.seconds += frames / sampleRate);
    leaving.cut ||= hurry;
    if (leaving.cut) leaving.output = Math.max(0, output - fall);
    const gain = output * tail, gainAfter = leaving.output * tailAfter;
    const count = Math.max(
      1,
      leaving.output > 0 ? frames : Math.min(frames, Math.ceil(frames * output / fall)),
    );
    addPlanes(channels, own, PLANE, place, stride, count, gain, (gainAfter - gain) / count);
    return leaving.input > 0 || (gainAfter > 0 && chain.ringing);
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

/** What is left of a tail that has had no input for so long. The curve sounds like a faster decay. */
export function tailGain(seconds: number): number {
  return Math.min(1, Math.max(0, LIMITS.tail_seconds - seconds) / TAIL_FADE_SECONDS) ** 2;
}
