import { LIMITS } from "../api/limits.ts";
import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { ChainSlot } from "../effects/effect_controls.ts";
import { Insert } from "../effects/insert.ts";
import type { Format } from "../effects/processor.ts";
import type { BusControls, SharedControls } from "./controls.ts";
import { FrameClock } from "./frame_clock.ts";
import { History } from "./history.ts";
import { Input } from "./input.ts";
import { LoopbackPool } from "./loopback_pool.ts";
import { Mixdown } from "./mixdown.ts";
import type { Tap } from "./tap.ts";
import type { Voice } from "./voice.ts";

const MAX_BLOCK = 4096;
export const METER_SECONDS = 0.1;

export interface GraphSetup {
  sampleRate: number;
  hrtf: boolean;
  /** How much a live source should have buffered before it sounds. 0 if the host waits for data. */
  cushionSeconds: number;
  /** How far ahead of the listener it may be, and so how far back a meter must look. */
  leadSeconds: number;
  controls: SharedControls;
  warn(message: string): void;
}

/**
 * Makes the sound of one output, block by block: voices into buses, and buses into the master. What
 * it gives may pass full scale, until the output's limiter has had it.
 */
export class Graph {
  readonly setup: GraphSetup;
  readonly channels: number;
  readonly format: Format;
  readonly clock: FrameClock;
  readonly loopbacks: LoopbackPool;
  /** The voices that are sounding, or are due to do something. A voice adds and removes itself. */
  readonly voices = new Set<Voice>();
  /** The buses that a new voice plays on. */
  mixdown: Mixdown;
  /** The frame after the last that holds any sound. */
  soundsUntil = 0;
  /** The frame at which the block in hand ends. */
  blockEnd = 0;
  /** The retired mixdowns, and then the current one. */
  #mixdowns: Mixdown[];
  readonly #histories = new WeakMap<BusControls, History>();
  #output: Input | null = null;

  constructor(setup: GraphSetup) {
    const { sampleRate, warn, controls: { speakers, repairs } } = setup;
    this.channels = speakers.length;
    this.setup = setup;
    this.format = { sampleRate, channels: this.channels, repairs };
    this.clock = new FrameClock(sampleRate);
    this.loopbacks = new LoopbackPool(sampleRate, this.channels, this.hrtf, warn);
    this.#mixdowns = [this.mixdown = new Mixdown(this)];
  }

  /** HRTF is for two ears, so it is off for more speakers. */
  get hrtf(): boolean {
    return this.setup.hrtf && this.channels === 2;
  }

  /** Whether time needs to pass. */
  get busy(): boolean {
    return this.voices.size > 0 || this.sounding;
  }

  /** Whether a sudden change would be heard. */
  get sounding(): boolean {
    return this.#mixdowns.some((mixdown) => mixdown.sounding);
  }

  soundsOn(controls: BusControls): boolean {
    return this.#mixdowns.some((mixdown) => mixdown.soundsOn(controls));
  }

  /** Lets the next frame fall at `time`. It is how the clock goes on while nothing is made. */
  moveTo(time: number): void {
    this.clock.skipped = Math.round(time * this.clock.sampleRate) - this.clock.frame;
    this.setup.controls.group.changes++;
  }

  /** Fades out every tail between these times, in which all the voices so far are stopping. */
  endTails(start: number, end: number): void {
    if (!this.busy) return;
    for (const mixdown of this.#mixdowns) mixdown.retire(start, end);
    this.#mixdowns.push(this.mixdown = new Mixdown(this));
  }

  /** Ends at once the tails that are fading out, for when there is no device to hear that on. */
  dropEndingTails(): void {
    for (const mixdown of this.#mixdowns) {
      if (mixdown.closing && !mixdown.hasVoices) mixdown.dispose();
    }
  }

  historyOf(controls: BusControls): History {
    if (!this.#histories.has(controls)) this.#histories.set(controls, this.#newHistory());
    return this.#histories.get(controls)!;
  }

  makeTap(slot: ChainSlot): Tap {
    return { insert: new Insert(slot, this.format, "voice"), history: this.#newHistory() };
  }

  /** For a host that can wait: null if the next `frames` can be made with no gap. */
  dataFor(frames: number): Promise<void> | null {
    for (const voice of this.voices) {
      const waiting = voice.dataFor(this.clock.frame + frames);
      if (waiting) return waiting;
    }
    return null;
  }

  /** Fills `samples`, which are interleaved and hold up to `MAX_BLOCK` frames. */
  render(samples: Float32Array): void {
    const { clock } = this, frames = samples.length / this.channels | 0;
    const until = this.blockEnd = clock.frame + frames;
    for (const mixdown of this.#mixdowns) mixdown.prepare();
    // A voice that another starts on ending is added to the set, and so has its turn in this block.
    for (const voice of this.voices) voice.render(until);
    if (this.sounding) this.#sum(samples, frames);
    else samples.fill(0);
    clock.frame = until;
    if (this.#mixdowns.length > 1) this.#forgetRetired();
  }

  dispose(): void {
    for (const mixdown of this.#mixdowns) mixdown.dispose();
    this.#output?.dispose();
    this.#output = null;
    this.loopbacks.dispose();
  }

  #sum(samples: Float32Array, frames: number): void {
    const { clock } = this, { frame } = clock;
    const output = this.#output ??= new Input(
      clock,
      new MixBuffer(this.channels, frame),
      clock.sampleRate,
      0,
    );
    for (const mixdown of this.#mixdowns) if (mixdown.sounding) mixdown.addTo(output);
    output.buffer.copyTo(samples, frame);
    output.buffer.release(frame + frames);
    this.historyOf(this.setup.controls.master).record(frame, frames, samples);
    if (this.sounding) return;
    output.dispose();
    this.#output = null;
  }

  #forgetRetired(): void {
    const used = new Set(this.voices.values().map(({ writer }) => writer.mixdown));
    this.#mixdowns = this.#mixdowns.filter((mixdown) =>
      mixdown === this.mixdown || mixdown.sounding || used.has(mixdown)
    );
  }

  #newHistory(): History {
    const { sampleRate, leadSeconds } = this.setup;
    const frames = Math.max(LIMITS.spectrum_size, METER_SECONDS * sampleRate) +
      leadSeconds * sampleRate + MAX_BLOCK;
    return new History(this.channels, Math.ceil(frames));
  }
}
