import { AL } from "../../../ffi/openal/constants.ts";
import type { Context } from "../../../ffi/openal/context.ts";
import { Filter } from "../../../ffi/openal/effects.ts";
import { open, type Session } from "../../../ffi/openal/helpers.ts";
import { LIMITS } from "../../api/limits.ts";
import type { Ears } from "./ears.ts";
import { MOST_SENDS } from "./effect_chain.ts";
import { EffectRack } from "./effect_rack.ts";
import type { Placement } from "./placement.ts";
import { SourceLane } from "./source_lane.ts";

/** A voice that changes lanes has several for a moment. */
const SOURCES_PER_PLAYBACK = 8;

/** An OpenAL loopback device, which mixes the voices that have a speed, a place or effects. */
export class Stage {
  readonly context: Context;
  readonly rack: EffectRack;
  /** Sources copy a filter's values, so one serves them all. */
  readonly filter: Filter;
  /** The output time of the current block. */
  time: number;
  readonly #session: Session;
  readonly #lanes: SourceLane[] = [];
  #scratch = new Float32Array(0);

  constructor(readonly sampleRate: number, hrtf: boolean, readonly ears: Ears, time: number) {
    const sources = LIMITS.playbacks * SOURCES_PER_PLAYBACK;
    this.#session = open({
      loopback: true,
      sampleRate,
      hrtf,
      limiter: false,
      sources,
      sends: MOST_SENDS,
    });
    this.context = this.#session.context;
    this.context.makeCurrent().alEnable(AL.SOURCE_DISTANCE_MODEL);
    this.rack = new EffectRack(this.context);
    this.filter = new Filter(this.context);
    this.time = time;
    ears.applyTo(this.context.listener);
  }

  /** Whether OpenAL did as asked about HRTF. It cannot without a data set for the sample rate. */
  get hrtf(): boolean {
    return this.#session.device.hrtf;
  }

  get busy(): boolean {
    return this.#lanes.length > 0 || this.rack.ringing;
  }

  /** Whether anything that OpenAL is told between blocks is ramping. */
  get moving(): boolean {
    if (this.#lanes.length > 0 && this.ears.moving) return true;
    for (const lane of this.#lanes) if (lane.voices > 0 && lane.placement.moving) return true;
    return false;
  }

  /** An array of at least `length`, valid until the next call. */
  scratch(length: number): Float32Array<ArrayBuffer> {
    if (this.#scratch.length < length) this.#scratch = new Float32Array(2 * length);
    return this.#scratch;
  }

  addLane(sampleRate: number, placement: Placement): SourceLane {
    const lane = new SourceLane(this, sampleRate, placement);
    this.#lanes.push(lane);
    return lane;
  }

  /** Call before the voices write a block, since it fixes each lane's speed. */
  prepare(time: number, frames: number): void {
    this.time = time;
    const earsMoved = this.ears.stale;
    if (earsMoved) this.ears.applyTo(this.context.listener);
    for (const lane of this.#lanes) lane.prepare(frames / this.sampleRate, earsMoved);
  }

  /** Mixes the block and adds it into `output`. */
  render(output: Float32Array, frames: number): void {
    if (!this.busy) return;
    for (const lane of this.#lanes) lane.upload(this.time + frames);
    const mixed = this.scratch(2 * frames);
    this.#session.device.render(mixed, frames);
    for (let i = 0; i < 2 * frames; i++) output[i]! += mixed[i]!;
    this.time += frames;
    let kept = 0;
    for (const lane of this.#lanes) {
      lane.settle();
      if (lane.drained) lane.dispose();
      else this.#lanes[kept++] = lane;
    }
    this.#lanes.length = kept;
    this.rack.advance(frames / this.sampleRate);
  }

  dispose(): void {
    this.#session.close();
  }
}
