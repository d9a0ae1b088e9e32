import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { FrameClock } from "./frame_clock.ts";
import type { GraphContext } from "./graph_context.ts";
import { ParkingLot, type Ticket } from "./parking.ts";

/** This part of a frame is too small to matter, but larger than any rounding error. */
export const SLIVER = 1e-4;

/** A buffer that voices add to, a little ahead of the output. It counts frames at a rate of its own. */
export class MixInput {
  readonly clock: FrameClock;
  readonly buffer: MixBuffer;
  readonly sampleRate: number;
  /** The output's frame on which its frame 0 falls. */
  origin: number;
  /** How many voices are writing to the input. With none, it plays out and is dropped. */
  voices = 0;
  /** The frame after the last that has been written. */
  end = 0;
  /** How far the input must be written for the block in hand. */
  horizon = 0;
  parking: ParkingLot | null = null;

  constructor(clock: FrameClock, buffer: MixBuffer, sampleRate: number, origin: number) {
    this.clock = clock;
    this.buffer = buffer;
    this.sampleRate = sampleRate;
    this.origin = origin;
  }

  /** Makes an input whose frames are the output's own. */
  static atOutputRate(name: string, { clock, channels, blockEnd }: GraphContext): MixInput {
    const input = new MixInput(
      clock,
      new MixBuffer(name, channels, clock.frame),
      clock.sampleRate,
      0,
    );
    input.horizon = blockEnd;
    return input;
  }

  /** How far the input must be written for the output to reach `outputFrame`. */
  horizonFor(outputFrame: number): number {
    return outputFrame - this.origin;
  }

  /** Whether its voices may be parked. */
  get parks(): boolean {
    return true;
  }

  /** Leaves a voice's ticket here at `frame`. `changes` is the shared parameters' count. */
  park(ticket: Ticket, frame: number, changes: number): void {
    (this.parking ??= new ParkingLot(changes)).add(ticket, frame);
  }

  /** Call before the voices write a block. It does the work of the parked ones. */
  prepare(graph: GraphContext): void {
    const horizon = this.horizon = this.horizonFor(graph.blockEnd), { parking } = this;
    if (!parking?.size) return;
    parking.advance(this.buffer, horizon, graph.setup.controls.group.changes, graph.odometer);
    if (parking.size === 0) return;
    this.end = Math.max(this.end, horizon);
    graph.parkedUntil = Math.max(graph.parkedUntil, this.timeOf(horizon));
  }

  dispose(): void {
    this.buffer.dispose();
  }

  outputFrameOf(frame: number): number {
    return this.origin + frame * this.clock.sampleRate / this.sampleRate;
  }

  timeOf(frame: number): number {
    return this.clock.timeOf(this.outputFrameOf(frame));
  }

  /** The frame at `time`, which may have a fraction. */
  frameAt(time: number): number {
    return (this.clock.frameAt(time) - this.origin) * this.sampleRate / this.clock.sampleRate;
  }

  /** The first frame that is not before `time`. */
  frameFrom(time: number): number {
    return Math.ceil(this.frameAt(time) - SLIVER);
  }
}
