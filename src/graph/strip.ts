import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { Insert } from "../effects/insert.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";
import { Submix } from "./submix.ts";

/** A sum with a chain on it: the heart of a bus, or what one voice needs in order to have a chain. */
export class Strip {
  /** The sum, at the output's rate. */
  readonly input: Input;
  readonly insert: Insert;
  readonly #clock: FrameClock;
  readonly #submixes: Submix[] = [];

  constructor(clock: FrameClock, channels: number, insert: Insert) {
    this.input = new Input(clock, new MixBuffer(channels, clock.frame), clock.sampleRate, 0);
    this.insert = insert;
    this.#clock = clock;
  }

  /** Whether voices have more for it after the block in hand. */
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
  inputAtRate(sampleRate: number, frame: number, exact: boolean): Input {
    if (sampleRate === this.#clock.sampleRate) return this.input;
    const origin = Math.round(frame);
    for (const submix of this.#submixes) {
      if (submix.sampleRate !== sampleRate || submix.resampler.finished) continue;
      if (exact ? submix.origin === origin : submix.origin <= origin) return submix;
    }
    const submix = new Submix(this.#clock, this.input.buffer.channels, sampleRate, origin);
    submix.horizon = submix.horizonFor(this.input.horizon);
    this.#submixes.push(submix);
    return submix;
  }

  /** Call before the voices write the block that ends at the output's frame `until`. */
  prepare(until: number): void {
    this.input.horizon = until;
    for (const submix of this.#submixes) submix.horizon = submix.horizonFor(until);
  }

  /** Finishes the block in hand, and gives its place. `fedOtherwise` tells of sound that is not its voices'. */
  process(fedOtherwise: boolean): number {
    const { frame, now } = this.#clock, { buffer, horizon } = this.input;
    const fed = fedOtherwise || this.fed || this.input.end > frame;
    this.input.flush();
    let kept = 0;
    for (const submix of this.#submixes) {
      submix.addTo(buffer, frame, horizon - frame);
      if (submix.resampler.drained) submix.dispose();
      else this.#submixes[kept++] = submix;
    }
    this.#submixes.length = kept;
    buffer.release(frame);
    const place = buffer.reach(frame, horizon - frame);
    this.insert.process(place, buffer.stride, horizon - frame, now, fed);
    return place;
  }

  dispose(): void {
    this.insert.sleep();
    this.input.dispose();
    for (const submix of this.#submixes) submix.dispose();
  }
}
