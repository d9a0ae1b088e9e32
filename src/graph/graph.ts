import { INSTANT } from "../dsp/ramp.ts";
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
  readonly now: number;
  dataFor(until: number): Promise<void> | null;
  /** Asks its limits whether it may start, if it is due in this block. */
  admit(): void;
  render(): void;
}

/** The odometer looks this far past the block, since some voices write ahead of it. */
const ODOMETER_LEAD_SECONDS = 0.01;

/**
 * Makes the sound of one output, block by block: voices into buses, and buses into the master. What
 * it gives may pass full scale, until the output's limiter has had it.
 */
export class Graph extends GraphContext {
  /** The voices that are sounding or are due to do something, but for parked ones. Each adds itself. */
  readonly voices = new Set<GraphVoice>();
  /** The voices that a limit on voices has yet to let start. */
  readonly candidates = new Set<GraphVoice>();
  readonly mixdown: Mixdown = new Mixdown(this);
  readonly #listenerWas = new Float64Array(3);
  #output: MixInput | null = null;

  /** Whether any voice is sounding or is due to do something. */
  get hasVoices(): boolean {
    return this.voices.size > 0 || this.mixdown.hasVoices;
  }

  /** The time up to which voices have been written, which may be a little past the clock. */
  get writtenUntil(): number {
    let time = Math.max(this.clock.now, this.parkedUntil);
    for (const { now } of this.voices) time = Math.max(time, now);
    return time;
  }

  /** Whether time needs to pass. */
  get busy(): boolean {
    const { paused, cues } = this.setup.controls;
    return this.voices.size > 0 || this.sounding || (paused && cues.size > 0);
  }

  /** Whether a sudden change would be heard. */
  get sounding(): boolean {
    return this.mixdown.sounding;
  }

  soundsOn(controls: BusControls): boolean {
    return this.mixdown.soundsOn(controls);
  }

  /** Lets the next frame fall at `time`. This is how the clock goes on while nothing is made. */
  moveTo(time: number): void {
    this.clock.skipped = Math.round(time * this.sampleRate) - this.clock.frame;
    this.setup.controls.group.changes++;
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
    this.setup.controls.cues.reach(clock.timeOf(this.blockEnd) - INSTANT);
    for (const voice of this.candidates) voice.admit();
    this.#followListener();
    this.mixdown.prepare();
    // A voice that another starts on ending is added to the set, and so is rendered in this block.
    for (const voice of this.voices) voice.render();
    if (this.sounding) this.#sum(samples, frames);
    else this.#closeOutput(samples);
    clock.frame = this.blockEnd;
  }

  dispose(): void {
    this.mixdown.dispose();
    this.#closeOutput();
    this.loopbacks.dispose();
  }

  #sum(samples: Float32Array, frames: number): void {
    const { frame } = this.clock;
    const output = this.#output ??= MixInput.atOutputRate("the graph's output", this);
    this.mixdown.addTo(output);
    const sum = output.buffer.window(frame, frames);
    samples.set(sum.interleave());
    this.historyOf(this.setup.controls.master).record(frame, sum);
    output.buffer.release(frame + frames);
  }

  #closeOutput(samples?: Float32Array): void {
    samples?.fill(0);
    this.#output?.dispose();
    this.#output = null;
  }

  #followListener(): void {
    const { listener } = this.setup.controls, was = this.#listenerWas, { point } = listener;
    listener.locate(this.clock.timeOf(this.blockEnd) + ODOMETER_LEAD_SECONDS);
    this.odometer += Math.hypot(point[0]! - was[0]!, point[1]! - was[1]!, point[2]! - was[2]!);
    was.set(point);
  }
}
