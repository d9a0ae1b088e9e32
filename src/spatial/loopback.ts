import { AL } from "../../ffi/openal/constants.ts";
import type { Context } from "../../ffi/openal/context.ts";
import { Filter } from "../../ffi/openal/effects.ts";
import { open, type Session } from "../../ffi/openal/helpers.ts";
import { LIMITS } from "../api/limits.ts";
import type { MixBuffer } from "../dsp/mix_buffer.ts";
import { MAX_SENDS } from "../effects/efx_routing.ts";
import { EfxSlots } from "../effects/efx_slots.ts";

/** A voice whose effects change has several for a moment. */
const SOURCES_PER_PLAYBACK = 8;

/** An OpenAL device that renders into a bus, for the two things that Sonal leaves to it: HRTF and EFX. */
export class Loopback {
  readonly context: Context;
  readonly slots: EfxSlots;
  /** Sources copy a filter's values, so one serves them all. */
  readonly filter: Filter;
  readonly #session: Session;
  #samples = new Float32Array(0);

  constructor(readonly sampleRate: number, readonly channels: number, hrtf: boolean) {
    const sources = LIMITS.playbacks * SOURCES_PER_PLAYBACK;
    this.#session = open({
      loopback: true,
      sampleRate,
      hrtf,
      channels,
      limiter: false,
      sources,
      sends: MAX_SENDS,
    });
    this.context = this.#session.context;
    // Its sources are given a direction only. Their distance is already in their level.
    this.context.setDistanceModel(AL.NONE);
    this.slots = new EfxSlots(this.context);
    this.filter = new Filter(this.context);
  }

  /** Whether OpenAL did as asked about HRTF. It cannot without a data set for the sample rate. */
  get hrtf(): boolean {
    return this.#session.device.hrtf;
  }

  /** Room for so many samples, until the next call. */
  scratch(length: number): Float32Array<ArrayBuffer> {
    if (this.#samples.length < length) this.#samples = new Float32Array(2 * length);
    return this.#samples.subarray(0, length);
  }

  /** Mixes `frames`, and adds them into `output` from frame `at`. */
  addTo(output: MixBuffer, at: number, frames: number): void {
    for (const end = at + frames; at < end;) {
      const count = Math.min(end - at, this.slots.mostFrames);
      const samples = this.scratch(count * this.channels);
      this.#session.device.render(samples);
      output.add(at, samples);
      this.slots.advance(count, this.sampleRate);
      at += count;
    }
  }

  dispose(): void {
    this.#session.close();
  }
}
