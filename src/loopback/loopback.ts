import { AL } from "../../ffi/openal/constants.ts";
import type { Context } from "../../ffi/openal/context.ts";
import { Filter } from "../../ffi/openal/effects.ts";
import { open, type Session } from "../../ffi/openal/helpers.ts";
import { LIMITS } from "../api/limits.ts";
import { MAX_FRAMES, PlanarBuffer } from "../dsp/planar_buffer.ts";
import { MAX_SENDS } from "./efx_routing.ts";
import { EfxSlots } from "./efx_slots.ts";

/** A voice whose effects change has several sources for a moment. */
const SOURCES_PER_PLAYBACK = 8;
/** OpenAL's filters and HRTF ring out within this many frames of the last sound. */
export const RING_OUT_FRAMES = 512;

const part = new PlanarBuffer("a part of a loopback's output");

/** An OpenAL device that renders into memory, for the two things that Sonal leaves to it: HRTF and EFX. */
export class Loopback {
  readonly context: Context;
  readonly slots: EfxSlots;
  /** Sources copy a filter's values, so one serves them all. */
  readonly filter: Filter;
  readonly #session: Session;
  readonly #samples: Float32Array<ArrayBuffer>;

  constructor(readonly sampleRate: number, readonly channels: number, hrtf: boolean) {
    this.#samples = new Float32Array(channels * MAX_FRAMES);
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

  /** Whether OpenAL did as asked about HRTF. It cannot do so without a data set for the sample rate. */
  get hrtf(): boolean {
    return this.#session.device.hrtf;
  }

  /** Mixes the next frames, and adds them into `output`. */
  addTo(output: PlanarBuffer): void {
    for (let done = 0; done < output.frames;) {
      const frames = Math.min(output.frames - done, this.slots.maxFrames);
      const samples = this.#samples.subarray(0, frames * this.channels);
      this.#session.device.render(samples);
      part.view(output, done, frames).addInterleaved(samples);
      this.slots.advance(frames, this.sampleRate);
      done += frames;
    }
  }

  /** Ends every effect, and lets OpenAL's filters run out, so that the next user hears nothing old. */
  clear(): void {
    this.slots.clear();
    this.#session.device.render(this.#samples.subarray(0, RING_OUT_FRAMES * this.channels));
  }

  dispose(): void {
    this.#session.close();
  }
}
