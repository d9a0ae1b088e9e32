import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { Resampler } from "../dsp/resampler.ts";
import type { Insert } from "../effects/insert.ts";
import type { GraphContext } from "./graph_context.ts";
import { MixInput } from "./mix_input.ts";

/**
 * The voices on one strip that play at their own speed and share a sample rate. They are summed first
 * and resampled once, which is cheap, and which lets one continue another with no seam.
 */
class Submix extends MixInput {
  constructor(graph: GraphContext, readonly resampler: Resampler, rate: number, origin: number) {
    super(graph.clock, resampler.input, rate, origin);
    this.horizon = this.horizonFor(graph.blockEnd);
  }

  override horizonFor(outputFrame: number): number {
    return this.resampler.inputNeeded(outputFrame - this.origin - this.resampler.made);
  }

  /** Adds its part of the block in hand into `output`. */
  addTo(output: MixInput): void {
    if (this.voices === 0 && !this.resampler.finished) this.resampler.finish(this.end);
    const start = Math.max(this.clock.frame, this.origin);
    this.resampler.addTo(output.buffer, start, output.horizon - start);
  }
}

/** A sum with a chain on it. Each bus has one, and so does each voice that has a chain, sends or occlusion. */
export class Strip {
  /** The sum, at the output's rate. */
  readonly input: MixInput;
  readonly #submixes: Submix[] = [];

  constructor(readonly graph: GraphContext, readonly insert: Insert) {
    this.input = MixInput.atOutputRate("a strip's sum", graph);
  }

  /** Whether voices have more for the strip after the block in hand. */
  get fed(): boolean {
    const { voices, end, horizon } = this.input;
    return voices > 0 || end > horizon || this.#submixes.length > 0;
  }

  get hasVoices(): boolean {
    return [this.input, ...this.#submixes].some(({ voices }) => voices > 0);
  }

  /**
   * The input for a voice that plays at its own speed from the output's `frame` on. A submix has
   * frames of its own, so it serves an `exact` start only if one of them falls on that frame.
   */
  inputAtRate(sampleRate: number, frame: number, exact: boolean): MixInput {
    const { graph } = this, origin = Math.round(frame);
    if (sampleRate === graph.sampleRate) return this.input;
    for (const submix of this.#submixes) {
      if (submix.sampleRate !== sampleRate || submix.resampler.finished) continue;
      if (exact ? submix.origin === origin : submix.origin <= origin) return submix;
    }
    const resampler = new Resampler(graph.channels, sampleRate, graph.sampleRate);
    const submix = new Submix(graph, resampler, sampleRate, origin);
    this.#submixes.push(submix);
    return submix;
  }

  /** Call before the voices write a block. */
  prepare(): void {
    this.input.prepare(this.graph);
    for (const submix of this.#submixes) submix.prepare(this.graph);
  }

  /** Finishes the block in hand, and gives it. `fedOtherwise` tells of sound that is not its voices'. */
  process(fedOtherwise: boolean): PlanarBuffer {
    const { frame, now } = this.graph.clock, { input } = this;
    const fed = fedOtherwise || this.fed || input.end > frame;
    let kept = 0;
    for (const submix of this.#submixes) {
      submix.addTo(input);
      if (submix.resampler.drained) submix.dispose();
      else this.#submixes[kept++] = submix;
    }
    this.#submixes.length = kept;
    input.buffer.release(frame);
    const sound = input.buffer.window(frame, input.horizon - frame);
    this.insert.process(sound, now, fed);
    return sound;
  }

  dispose(): void {
    this.insert.sleep();
    this.input.dispose();
    for (const submix of this.#submixes) submix.dispose();
  }
}
