import { AL } from "../../ffi/openal/constants.ts";
import type { EffectSlot } from "../../ffi/openal/effects.ts";
import type { PlanarBuffer } from "../dsp/planar_buffer.ts";
import { BufferQueue } from "../spatial/buffer_queue.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { EfxRouting, EfxSend } from "./efx_routing.ts";
import type { Loopback } from "./loopback.ts";

/** An OpenAL source on a loopback device, fed at the device's rate. It is mono if it has a position. */
export class LoopbackSource {
  readonly #queue: BufferQueue;
  readonly #sends: { send: EfxSend; slot: EffectSlot; level: number }[] = [];
  readonly #direction: [number, number, number] = [0, 0, 0];

  constructor(
    readonly loopback: Loopback,
    readonly spatializer: Spatializer | null,
    channels: number,
    readonly routing: EfxRouting | null,
  ) {
    const { context, sampleRate, filter, slots } = loopback;
    this.#queue = new BufferQueue(context, {
      channels: spatializer ? 1 : Math.max(2, channels),
      sampleRate,
    });
    if (!routing) return;
    try {
      this.#queue.source.setFilter(filter.set(routing.dryGain, routing.lowGain, routing.highGain));
      for (const send of routing.sends) {
        this.#sends.push({ send, slot: slots.acquire(send), level: NaN });
      }
      this.#setLevels(Infinity);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** How many frames it has been given. */
  get pushed(): number {
    return this.#queue.pushed;
  }

  /** Whether `aim` would set anything else at `to` than at `from`. */
  changesBetween(from: number, to: number): boolean {
    const { spatializer } = this;
    if (spatializer && (spatializer.moves(from) || spatializer.nextBreakpoint(from) < to)) {
      return true;
    }
    return this.#sends.some(({ send: { level } }) =>
      typeof level !== "number" && level.at(from) !== level.at(to)
    );
  }

  /** Sets its direction and the levels of its sends as of `time`. */
  aim(time: number): void {
    const { spatializer } = this, direction = this.#direction;
    this.#setLevels(time);
    if (!spatializer) return;
    spatializer.locate(time);
    const { x, y, z } = spatializer;
    if (x === direction[0] && y === direction[1] && z === direction[2]) return;
    direction[0] = x;
    direction[1] = y;
    direction[2] = z;
    this.#queue.source.setVector(AL.POSITION, direction);
  }

  /** Queues frames. The first of them start the source. */
  push(buffer: PlanarBuffer): void {
    const queue = this.#queue, starts = queue.pushed === 0;
    if (!starts) queue.played();
    queue.push(buffer.interleave(queue.format.channels), buffer.frames);
    if (starts) queue.source.play();
  }

  dispose(): void {
    this.#queue.dispose();
    for (const { send } of this.#sends) this.loopback.slots.release(send);
  }

  #setLevels(time: number): void {
    for (let i = 0; i < this.#sends.length; i++) {
      const connected = this.#sends[i]!, { level } = connected.send;
      const now = typeof level === "number" ? level : level.at(time);
      if (now === connected.level) continue;
      const { lowGain, highGain } = this.routing!;
      const filter = this.loopback.filter.set(connected.level = now, lowGain, highGain);
      this.#queue.source.setSend(i, connected.slot, filter);
    }
  }
}
