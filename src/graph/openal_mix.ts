import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import type { Loopback } from "../spatial/loopback.ts";
import { LoopbackSource } from "../spatial/loopback_source.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";

/** A source that reached the end of its queue would stop, so it is kept this far ahead. */
const LOOK_AHEAD = 64;
/** Frames are handed over in multiples of this, to save calls while blocks are small. */
const GRAIN = 128;
/** Frames for the filters and HRTF to ring out after the last sound. */
const RING_OUT = 512;
/**
 * OpenAL 1.19 spreads a change of direction over a whole block, and later versions over 64 frames.
 * With blocks of 64, both draw an unbroken line.
 */
const MOVING_BLOCK = 64;

class SourceInput extends Input {
  readonly source: LoopbackSource;

  constructor(clock: FrameClock, source: LoopbackSource) {
    super(clock, new MixBuffer(0), clock.sampleRate, clock.frame);
    this.source = source;
  }

  override horizonFor(outputFrame: number): number {
    return Math.ceil((outputFrame - this.origin + LOOK_AHEAD) / GRAIN) * GRAIN;
  }
}

/** The voices on one bus that go through OpenAL, each on a source of its own. */
export class OpenALMix {
  #inputs: SourceInput[] = [];

  constructor(readonly clock: FrameClock, readonly loopback: Loopback) {}

  get busy(): boolean {
    return this.#inputs.length > 0 || this.loopback.slots.ringing;
  }

  addInput(spatializer: Spatializer | null, routing: EfxRouting | null): Input {
    const source = new LoopbackSource(this.loopback, spatializer, routing);
    const input = new SourceInput(this.clock, source);
    this.#inputs.push(input);
    return input;
  }

  prepare(until: number): void {
    for (const input of this.#inputs) input.horizon = input.horizonFor(until);
  }

  /** Adds the block that begins at the clock's frame into `output`, from frame `at`. */
  addTo(output: MixBuffer, at: number, frames: number): void {
    const { clock } = this;
    for (let done = 0; done < frames;) {
      const left = frames - done;
      const count = this.#movesWithin(clock.frame + done, left)
        ? Math.min(left, MOVING_BLOCK)
        : left;
      const time = clock.timeOf(clock.frame + done + count);
      for (const { source, buffer, horizon } of this.#inputs) {
        source.aim(time);
        source.upload(buffer, horizon);
      }
      this.loopback.addTo(output, at + done, count);
      done += count;
    }
    this.#dropDrained(clock.frame + frames);
  }

  /** The loopback stays open, for its owner to close. */
  dispose(): void {
    for (const input of this.#inputs) input.dispose();
  }

  #movesWithin(frame: number, frames: number): boolean {
    const from = this.clock.timeOf(frame), to = this.clock.timeOf(frame + frames);
    for (const { source: { spatializer } } of this.#inputs) {
      if (spatializer && (spatializer.moves(from) || spatializer.nextTurn(from) < to)) return true;
    }
    return false;
  }

  #dropDrained(frame: number): void {
    let kept = 0;
    for (const input of this.#inputs) {
      if (input.voices > 0 || frame < input.origin + input.end + RING_OUT) {
        this.#inputs[kept++] = input;
      } else {
        input.source.dispose();
        input.dispose();
      }
    }
    this.#inputs.length = kept;
  }
}
