import { AL } from "../../ffi/openal/constants.ts";
import { heap } from "../dsp/kernels.ts";
import type { MixBuffer } from "../dsp/mix_buffer.ts";
import type { EfxRouting, Send } from "../effects/efx_routing.ts";
import { BufferQueue } from "./buffer_queue.ts";
import type { Loopback } from "./loopback.ts";
import type { Spatializer } from "./spatializer.ts";

/** One voice's OpenAL source. It is mono if the voice has a place, and is fed at the device's rate. */
export class LoopbackSource {
  readonly #loopback: Loopback;
  readonly #queue: BufferQueue;
  readonly #sends: Send[] = [];
  readonly #direction: [number, number, number] = [0, 0, 0];

  constructor(
    loopback: Loopback,
    readonly spatializer: Spatializer | null,
    channels: number,
    routing: EfxRouting | null,
  ) {
    const { context, sampleRate } = loopback;
    this.#loopback = loopback;
    this.#queue = new BufferQueue(context, {
      channels: spatializer ? 1 : Math.max(2, channels),
      sampleRate,
    });
    try {
      if (routing) this.#connect(routing);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Points it to where its voice is at `time`. */
  aim(time: number): void {
    const { spatializer } = this, direction = this.#direction;
    if (!spatializer) return;
    spatializer.locate(time);
    const { x, y, z } = spatializer;
    if (x === direction[0] && y === direction[1] && z === direction[2]) return;
    direction[0] = x;
    direction[1] = y;
    direction[2] = z;
    this.#queue.source.setVector(AL.POSITION, direction);
  }

  /** Queues the frames of `buffer` before `horizon`. Call `aim` before the first time. */
  upload(buffer: MixBuffer, horizon: number): void {
    const queue = this.#queue;
    const from = queue.pushed, frames = horizon - from;
    if (frames <= 0) return;
    if (from > 0) queue.played();
    if (this.spatializer) {
      const at = buffer.reach(from, frames);
      queue.push(heap.subarray(at, at + frames), frames);
    } else {
      const { channels } = queue.format, samples = this.#loopback.scratch(channels * frames);
      buffer.copyTo(samples, from, channels);
      queue.push(samples, frames);
    }
    buffer.release(horizon);
    if (from === 0) queue.source.play();
  }

  dispose(): void {
    this.#queue.dispose();
    for (const send of this.#sends) this.#loopback.slots.release(send);
  }

  #connect({ lowGain, highGain, sends }: EfxRouting): void {
    const { filter, slots } = this.#loopback;
    const { source } = this.#queue;
    source.setFilter(filter.set(1, lowGain, highGain));
    for (const send of sends) {
      const slot = slots.acquire(send);
      source.setSend(this.#sends.push(send) - 1, slot, filter.set(send.level, lowGain, highGain));
    }
  }
}
