import type { Feed } from "../sources/feed/feed.ts";
import type { BusControls } from "./controls.ts";
import { GraphContext } from "./graph_context.ts";
import { MixInput } from "./mix_input.ts";
import { Mixdown } from "./mixdown.ts";
import type { VoiceControls } from "./voice_controls.ts";

/** What a graph and its host need of a `Voice`. */
export interface GraphVoice {
  readonly feed: Feed;
  readonly controls: VoiceControls;
  readonly mixdown: Mixdown;
  readonly now: number;
  dataFor(until: number): Promise<void> | null;
  render(): void;
}

/**
 * Makes the sound of one output, block by block: voices into buses, and buses into the master. What
 * it gives may pass full scale, until the output's limiter has had it.
 */
export class Graph extends GraphContext {
  /** The voices that are sounding, or are due to do something. A voice adds and removes itself. */
  readonly voices = new Set<GraphVoice>();
  /** The buses that a new voice plays on. */
  mixdown: Mixdown = new Mixdown(this);
  /** The retired mixdowns, and then the current one. */
  #mixdowns = [this.mixdown];
  #output: MixInput | null = null;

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

  /** Lets the next frame fall at `time`. This is how the clock goes on while nothing is made. */
  moveTo(time: number): void {
    this.clock.skipped = Math.round(time * this.sampleRate) - this.clock.frame;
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

  /** Gives null if the next `frames` can be made with no gap, and else a promise of more data. */
  dataFor(frames: number): Promise<void> | null {
    for (const voice of this.voices) {
      const waiting = voice.dataFor(this.clock.frame + frames);
      if (waiting) return waiting;
    }
    return null;
  }

  /** Fills `samples`, which are interleaved and hold up to 4096 frames. */
  render(samples: Float32Array): void {
    const { clock } = this, frames = samples.length / this.channels | 0;
    this.blockEnd = clock.frame + frames;
    for (const mixdown of this.#mixdowns) mixdown.prepare();
    // A voice that another starts on ending is added to the set, and so is rendered in this block.
    for (const voice of this.voices) voice.render();
    if (this.sounding) this.#sum(samples, frames);
    else samples.fill(0);
    clock.frame = this.blockEnd;
    if (this.#mixdowns.length > 1) this.#forgetRetired();
  }

  dispose(): void {
    for (const mixdown of this.#mixdowns) mixdown.dispose();
    this.#closeOutput();
    this.loopbacks.dispose();
  }

  #sum(samples: Float32Array, frames: number): void {
    const { frame } = this.clock;
    const output = this.#output ??= MixInput.atOutputRate("the graph's output", this);
    for (const mixdown of this.#mixdowns) if (mixdown.sounding) mixdown.addTo(output);
    const sum = output.buffer.window(frame, frames);
    samples.set(sum.interleave());
    this.historyOf(this.setup.controls.master).record(frame, sum);
    output.buffer.release(frame + frames);
    if (!this.sounding) this.#closeOutput();
  }

  #closeOutput(): void {
    this.#output?.dispose();
    this.#output = null;
  }

  #forgetRetired(): void {
    const used = new Set(this.voices.values().map(({ mixdown }) => mixdown));
    this.#mixdowns = this.#mixdowns.filter((mixdown) =>
      mixdown === this.mixdown || mixdown.sounding || used.has(mixdown)
    );
  }
}
