import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { Fader } from "./fader.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";
import type { LoopbackPool } from "./loopback_pool.ts";
import { OpenALMix } from "./openal_mix.ts";
import { Submix } from "./submix.ts";

/** A bus's sound on one output. It exists only while there is some. */
export class Bus {
  /** Its sum, at the output's rate. */
  readonly input: Input;
  readonly #clock: FrameClock;
  readonly #fader: Fader;
  readonly #loopbacks: LoopbackPool;
  readonly #submixes: Submix[] = [];
  #openAL: OpenALMix | null = null;
  /** The output's frame at which the block in hand ends. */
  #until = 0;

  constructor(clock: FrameClock, fader: Fader, loopbacks: LoopbackPool) {
    this.input = new Input(clock, new MixBuffer(clock.frame), clock.sampleRate, 0);
    this.#clock = clock;
    this.#fader = fader;
    this.#loopbacks = loopbacks;
  }

  /** Whether it has more to give after the block in hand. */
  get busy(): boolean {
    return this.input.voices > 0 || this.input.end > this.#until || this.#submixes.length > 0 ||
      this.#openAL !== null;
  }

  /** Whether a reverb or an echo is running. */
  get ringing(): boolean {
    return this.#openAL?.loopback.slots.ringing === true;
  }

  /**
   * The input for a voice that plays at its own speed from the output's `frame` on. A submix has
   * frames of its own, so it serves an `exact` start only if one of them falls on that frame.
   */
  inputAtRate(sampleRate: number, frame: number, exact: boolean): Input {
    const outputRate = this.#clock.sampleRate;
    if (sampleRate === outputRate) return this.input;
    const origin = Math.round(frame);
    for (const submix of this.#submixes) {
      if (submix.sampleRate !== sampleRate || submix.resampler.finished) continue;
      if (exact ? submix.origin === origin : submix.origin <= origin) return submix;
    }
    const submix = new Submix(this.#clock, sampleRate, origin);
    submix.horizon = submix.horizonFor(this.#until);
    this.#submixes.push(submix);
    return submix;
  }

  /** An input of its own for a voice that needs HRTF or EFX. */
  inputThroughOpenAL(spatializer: Spatializer | null, routing: EfxRouting | null): Input {
    this.#openAL ??= new OpenALMix(this.#clock, this.#loopbacks.take());
    const input = this.#openAL.addInput(spatializer, routing);
    input.horizon = input.horizonFor(this.#until);
    return input;
  }

  /** Call before the voices write the block that ends at the output's frame `until`. */
  prepare(until: number): void {
    this.input.horizon = this.#until = until;
    for (const submix of this.#submixes) submix.horizon = submix.horizonFor(until);
    this.#openAL?.prepare(until);
  }

  /** Sums the block in hand, and adds it into `parent`. */
  addTo(parent: Input): void {
    const { frame } = this.#clock, { buffer } = this.input;
    const frames = this.#until - frame;
    this.input.flush();
    let kept = 0;
    for (const submix of this.#submixes) {
      submix.addTo(buffer, frame, frames);
      if (submix.resampler.drained) submix.dispose();
      else this.#submixes[kept++] = submix;
    }
    this.#submixes.length = kept;
    if (this.#openAL?.busy) this.#openAL.addTo(buffer, frame, frames);
    if (this.#openAL?.busy === false) {
      this.#loopbacks.giveBack(this.#openAL.loopback);
      this.#openAL = null;
    }
    const sum = buffer.reach(frame, frames);
    this.#fader.mix(sum, sum + buffer.stride, parent, frame, frames);
    buffer.release(this.#until);
  }

  dispose(): void {
    this.input.dispose();
    for (const submix of this.#submixes) submix.dispose();
    this.#openAL?.dispose();
    this.#openAL?.loopback.dispose();
  }
}
