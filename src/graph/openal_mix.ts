import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { EfxRouting } from "../effects/efx_routing.ts";
import type { Loopback } from "../spatial/loopback.ts";
import { LoopbackSource } from "../spatial/loopback_source.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";
import type { Tap } from "./tap.ts";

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
  readonly tap: Tap | null;
  /** The frame up to which its chain has been run. */
  #processed = 0;

  constructor(clock: FrameClock, channels: number, source: LoopbackSource, tap: Tap | null) {
    super(clock, new MixBuffer(channels, 0), clock.sampleRate, clock.frame);
    this.source = source;
    this.tap = tap;
  }

  /** Runs the voice's chain on what it has written, which OpenAL then gets. */
  process(): void {
    const from = this.#processed, frames = this.horizon - from, { buffer, tap } = this;
    if (!tap || frames <= 0) return;
    const fed = this.voices > 0 || this.end > from;
    tap.insert.process(buffer.reach(from, frames), buffer.stride, frames, this.timeOf(from), fed);
    tap.history.record(this.origin + from, frames, buffer, from);
    this.#processed = this.horizon;
    if (tap.insert.audible) this.end = Math.max(this.end, this.horizon);
  }

  override dispose(): void {
    this.tap?.insert.sleep();
    super.dispose();
  }

  override horizonFor(outputFrame: number): number {
    return Math.ceil((outputFrame - this.origin + LOOK_AHEAD) / GRAIN) * GRAIN;
  }
}

/** The voices on one bus that go through OpenAL, each on a source of its own. */
export class OpenALMix {
  #inputs: SourceInput[] = [];

  #until: number;

  /** The block in hand ends at the output's frame `until`. */
  constructor(readonly clock: FrameClock, readonly loopback: Loopback, until: number) {
    this.#until = until;
  }

  /** Whether a tail is being heard. */
  get audible(): boolean {
    return this.loopback.slots.ringing || this.#inputs.some(({ tap }) => tap?.insert.audible);
  }

  get busy(): boolean {
    return this.#inputs.length > 0 || this.loopback.slots.ringing;
  }

  get hasVoices(): boolean {
    return this.#inputs.some(({ voices }) => voices > 0);
  }

  get hasTail(): boolean {
    return this.loopback.slots.ringing || this.#inputs.some(({ tap }) => tap?.insert.hasTail);
  }

  addInput(
    spatializer: Spatializer | null,
    channels: number,
    routing: EfxRouting | null,
    tap: Tap | null,
  ): Input {
    const source = new LoopbackSource(this.loopback, spatializer, channels, routing);
    const input = new SourceInput(this.clock, this.loopback.channels, source, tap);
    input.horizon = input.horizonFor(this.#until);
    this.#inputs.push(input);
    return input;
  }

  prepare(until: number): void {
    this.#until = until;
    for (const input of this.#inputs) input.horizon = input.horizonFor(until);
  }

  /** Adds the block that begins at the clock's frame into `output`, from frame `at`. */
  addTo(output: MixBuffer, at: number, frames: number): void {
    const { clock } = this;
    for (const input of this.#inputs) input.process();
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
      if (
        input.voices > 0 || input.tap?.insert.ringing || frame < input.origin + input.end + RING_OUT
      ) {
        this.#inputs[kept++] = input;
      } else {
        input.source.dispose();
        input.dispose();
      }
    }
    this.#inputs.length = kept;
  }
}
