import { type PlanarBuffer, WorkBuffer } from "../dsp/planar_buffer.ts";
import { TAIL_FADE_START_SECONDS, tailGain } from "../dsp/ramp.ts";
import { type ChainSlot, NO_CHAIN } from "./chain_slot.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { EffectContext, Processor } from "./processor.ts";
import { RunningChain } from "./running_chain.ts";

/** A new chain takes over the sound in this time. */
const CHANGE_SECONDS = 0.02;
/** Past this many chains that are ringing out, the oldest is cut short. */
const MAX_RINGING = 4;

const dry = new WorkBuffer("an insert's input"), tail = new WorkBuffer("an old chain's sound");

/** A chain that has been replaced, and is ringing out. */
interface OldChain {
  readonly running: RunningChain;
  /** The shares of the insert's input that it still gets, and of its output that is still heard. */
  input: number;
  output: number;
  /** Whether its output is being faded out at once. */
  cut: boolean;
  /** How long it has been ringing with no input. */
  seconds: number;
}

/**
 * Runs whatever chain is in a slot, in place. When the chain changes, the input fades from the old to
 * the new, and the old rings out.
 */
export class Insert {
  /** Whether its chains gave any sound in the last frames. */
  audible = false;
  /** A module's state may matter, so its processor is kept while the insert sleeps. */
  readonly #modules = new WeakMap<EffectControls, Processor>();
  /** The present chain, or null while the insert sleeps. */
  #running: RunningChain | null = null;
  #old: OldChain[] = [];
  #unfedSeconds = 0;

  constructor(readonly slot: ChainSlot, readonly context: EffectContext) {}

  /** Whether more sound may come out, though no more goes in. */
  get ringing(): boolean {
    return this.#old.length > 0 || this.#running?.ringing === true;
  }

  get hasTail(): boolean {
    return this.#running?.hasTail || this.#old.some(({ running }) => running.hasTail);
  }

  /** Frees its chains. The next frames do not follow on from the last. */
  sleep(): void {
    this.#running?.dispose();
    this.#running = null;
    for (const { running } of this.#old.splice(0)) running.dispose();
  }

  /** `time` is that of the first frame. `fed` says whether the buffer may hold any sound. */
  process(buffer: PlanarBuffer, time: number, fed: boolean): void {
    this.#unfedSeconds = fed ? 0 : this.#unfedSeconds + buffer.frames / this.context.sampleRate;
    const running = this.#takeUpChange(time), changing = this.#old.length > 0;
    if (changing) dry.sized(buffer.channels, buffer.frames).copy(buffer);
    for (const { input } of this.#old) this.#addFading(buffer, input, -1);
    running.process(buffer, time, fed);
    this.audible = running.audible;
    if (!changing) return;
    this.#old = this.#old.filter((old, i, all) => {
      old.cut ||= all.length - i > MAX_RINGING;
      const goesOn = this.#ringOut(old, buffer, time);
      if (!goesOn) old.running.dispose();
      return goesOn;
    });
  }

  #takeUpChange(time: number): RunningChain {
    const running = this.#running, { chain, owner } = this.slot;
    // A bus's echo can still be seen and removed, so it rings for as long as it was told to.
    const overdue = this.#unfedSeconds > TAIL_FADE_START_SECONDS &&
      (owner === "playback" || chain.effects.some(({ module }) => module));
    const wanted = overdue ? NO_CHAIN : chain;
    if (running?.chain === wanted) return running;
    if (running) {
      const { effects } = running.chain;
      this.#old.push({
        running,
        input: Math.max(0, this.#old.reduce((rest, { input }) => rest - input, 1)),
        output: 1,
        // A module that has been taken away is cut short, since it might never fall silent.
        cut: !overdue && effects.some(({ module }) => module),
        seconds: Math.min(this.#unfedSeconds, TAIL_FADE_START_SECONDS),
      });
      for (const effect of effects) this.#modules.delete(effect);
    }
    return this.#running = new RunningChain(wanted, this.context, time, this.#modules);
  }

  /** Adds what an old chain gives into `buffer`, and says whether there is more to come. */
  #ringOut(old: OldChain, buffer: PlanarBuffer, time: number): boolean {
    const { running, input, output } = old, { frames } = buffer;
    const seconds = frames / this.context.sampleRate, fall = seconds / CHANGE_SECONDS;
    this.#addFading(tail.sized(buffer.channels, frames).clear(), input, 1);
    running.process(tail, time, input > 0);
    this.audible ||= running.audible;
    old.input = Math.max(0, input - fall);
    if (old.cut) old.output = Math.max(0, output - fall);
    const from = output * tailGain(old.seconds), to = old.output * tailGain(old.seconds += seconds);
    const count = old.output > 0 ? frames : Math.min(frames, Math.ceil(frames * output / fall));
    if (count > 0) buffer.add(tail, from, (to - from) / count, count);
    return old.input > 0 || (to > 0 && running.ringing);
  }

  /** Adds or subtracts the insert's input, at a gain that falls from `gain` to 0. */
  #addFading(buffer: PlanarBuffer, gain: number, sign: 1 | -1): void {
    const slope = 1 / (CHANGE_SECONDS * this.context.sampleRate);
    buffer.add(dry, sign * gain, -sign * slope, Math.min(buffer.frames, Math.ceil(gain / slope)));
  }
}
