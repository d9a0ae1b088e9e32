import { MixBuffer } from "../dsp/mix_buffer.ts";
import { PlanarBuffer } from "../dsp/planar_buffer.ts";
import type { EfxRouting } from "../loopback/efx_routing.ts";
import { type Loopback, RING_OUT_FRAMES } from "../loopback/loopback.ts";
import { LoopbackSource } from "../loopback/loopback_source.ts";
import type { Spatializer } from "../spatial/spatializer.ts";
import type { BusLink } from "./controls.ts";
import type { GraphContext } from "./graph_context.ts";
import { MixInput } from "./mix_input.ts";
import type { Destination } from "./outlets.ts";
import type { VoiceInsert } from "./voice_insert.ts";

/** A source that reached the end of its queue would stop, so it is kept this many frames ahead. */
const LOOK_AHEAD = 64;
/** Frames are handed over in multiples of this, to save calls while blocks are small. */
const GRAIN = 128;
/**
 * OpenAL 1.19 spreads a change of direction over a whole block, and later versions over 64 frames.
 * With blocks of 64, both draw an unbroken line.
 */
const MOVING_BLOCK = 64;

const part = new PlanarBuffer("a part of a bus's block");

/** What one voice writes to when it has an OpenAL source. */
class SourceInput extends MixInput {
  constructor(
    graph: GraphContext,
    readonly source: LoopbackSource,
    readonly insert: VoiceInsert | null,
  ) {
    const { clock, channels } = graph;
    super(
      clock,
      new MixBuffer("an OpenAL source's sound", channels, 0),
      clock.sampleRate,
      clock.frame,
    );
    this.horizon = this.horizonFor(graph.blockEnd);
  }

  /** Runs the voice's chain on what it has written, and gives that to OpenAL. */
  upload(destinationOf: (link: BusLink) => Destination | null): void {
    const { source, buffer, insert, horizon } = this, from = source.pushed;
    if (from >= horizon) return;
    const sound = buffer.window(from, horizon - from);
    insert?.process(sound, this.timeOf(from), this.voices > 0 || this.end > from);
    insert?.history.record(this.origin + from, sound);
    insert?.sends.feed(insert.controls.sends, destinationOf, sound, this.origin + from);
    if (insert?.audible) this.end = Math.max(this.end, horizon);
    source.push(sound);
    buffer.release(horizon);
  }

  override get parks(): boolean {
    return false;
  }

  override horizonFor(outputFrame: number): number {
    return Math.ceil((outputFrame - this.origin + LOOK_AHEAD) / GRAIN) * GRAIN;
  }

  override dispose(): void {
    this.source.dispose();
    this.insert?.sleep();
    super.dispose();
  }
}

/** The voices on one bus that go through OpenAL, each on a source of its own. */
export class OpenALMix {
  readonly #loopback: Loopback;
  #inputs: SourceInput[] = [];

  constructor(readonly graph: GraphContext) {
    this.#loopback = graph.loopbacks.take();
  }

  /** Whether a tail is being heard. */
  get audible(): boolean {
    return this.#loopback.slots.ringing || this.#inputs.some(({ insert }) => insert?.audible);
  }

  get busy(): boolean {
    return this.#inputs.length > 0 || this.#loopback.slots.ringing;
  }

  get hasVoices(): boolean {
    return this.#inputs.some(({ voices }) => voices > 0);
  }

  get hasTail(): boolean {
    return this.#loopback.slots.ringing || this.#inputs.some(({ insert }) => insert?.hasTail);
  }

  get inserts(): VoiceInsert[] {
    return this.#inputs.flatMap(({ insert }) => insert ?? []);
  }

  addInput(
    spatializer: Spatializer | null,
    channels: number,
    routing: EfxRouting | null,
    insert: VoiceInsert | null,
  ): MixInput {
    const source = new LoopbackSource(this.#loopback, spatializer, channels, routing);
    const input = new SourceInput(this.graph, source, insert);
    this.#inputs.push(input);
    return input;
  }

  prepare(): void {
    for (const input of this.#inputs) input.prepare(this.graph);
  }

  /** Notes that so many of the output's frames have passed while its bus was dormant. */
  postpone(frames: number): void {
    for (const input of this.#inputs) input.origin += frames;
  }

  /** Adds the block in hand into `output`. */
  addTo(output: PlanarBuffer, destinationOf: (link: BusLink) => Destination | null): void {
    const { clock } = this.graph, { frames } = output;
    for (let done = 0; done < frames;) {
      const from = clock.timeOf(clock.frame + done), to = clock.timeOf(clock.frame + frames);
      const changes = this.#inputs.some(({ source }) => source.changesBetween(from, to));
      const count = Math.min(frames - done, changes ? MOVING_BLOCK : Infinity);
      const time = clock.timeOf(clock.frame + done + count);
      for (const input of this.#inputs) {
        input.source.aim(time);
        input.upload(destinationOf);
      }
      this.#loopback.addTo(part.view(output, done, count));
      done += count;
    }
    this.#inputs = this.#inputs.filter((input) => {
      const needed = input.voices > 0 || input.insert?.ringing ||
        clock.frame + frames < input.origin + input.end + RING_OUT_FRAMES;
      if (!needed) input.dispose();
      return needed;
    });
  }

  dispose(): void {
    for (const input of this.#inputs) input.dispose();
    this.graph.loopbacks.giveBack(this.#loopback);
  }
}
