import type { Room } from "../api/chain.ts";
import { type PlanarBuffer, WorkBuffer } from "../dsp/planar_buffer.ts";
import { UNSET } from "../dsp/unset.ts";
import { reverbSend } from "../loopback/efx_routing.ts";
import type { Loopback } from "../loopback/loopback.ts";
import { LoopbackSource } from "../loopback/loopback_source.ts";
import type { EffectControls } from "./effect_controls.ts";
import type { EffectContext, Processor } from "./processor.ts";

const wet = new WorkBuffer("a reverb's sound");

/** Adds the sound of a room, which OpenAL makes on a loopback device of the effect's own. */
export class ReverbProcessor implements Processor {
  readonly memorySeconds = 0.3;
  readonly hasTail = true;
  readonly sliceFrames = 128;
  #running: { loopback: Loopback; source: LoopbackSource } | null = null;
  #level = UNSET;

  constructor(readonly controls: EffectControls, readonly context: EffectContext) {}

  reset(time: number): void {
    const { loopbacks, channels, sampleRate } = this.context;
    this.dispose();
    // An OpenAL source stops when it reaches the end of its queue, so it is kept one frame behind.
    // The room answers one frame sooner to make up for that.
    const send = reverbSend(this.controls.data.get("room") as Room, 1, 1 / sampleRate);
    const routing = { dryGain: 0, lowGain: 1, highGain: 1, sends: [send] };
    const loopback = loopbacks.take(),
      source = new LoopbackSource(loopback, null, channels, routing);
    source.push(wet.sized(channels, 1).clear());
    this.#running = { loopback, source };
    this.#level = this.controls.parameter("level").at(time);
  }

  process(buffer: PlanarBuffer, time: number): void {
    const { loopback, source } = this.#running!, level = this.controls.parameter("level").at(time);
    source.push(buffer);
    loopback.addTo(wet.sized(buffer.channels, buffer.frames).clear());
    buffer.add(wet, this.#level, (level - this.#level) / buffer.frames);
    this.#level = level;
  }

  dispose(): void {
    if (!this.#running) return;
    this.#running.source.dispose();
    this.context.loopbacks.giveBack(this.#running.loopback);
    this.#running = null;
  }
}
