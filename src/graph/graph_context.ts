import { LIMITS } from "../api/limits.ts";
import type { Repairs } from "../dsp/repairs.ts";
import type { EffectContext } from "../effects/processor.ts";
import { LoopbackPool } from "../loopback/loopback_pool.ts";
import type { BusControls, SharedControls } from "./controls.ts";
import { FrameClock } from "./frame_clock.ts";
import { History } from "./history.ts";

const MAX_BLOCK_FRAMES = 4096;
export const METER_SECONDS = 0.1;

export interface GraphSetup {
  sampleRate: number;
  hrtf: boolean;
  /** How much a live source should have buffered before it sounds. It is 0 if the host waits for data. */
  cushionSeconds: number;
  /** How far ahead of the listener the graph may be, and so how far back a meter must look. */
  leadSeconds: number;
  controls: SharedControls;
  warn(message: string): void;
}

/** The part of a graph that its buses, voices and effects all use. */
export class GraphContext implements EffectContext {
  readonly sampleRate: number;
  readonly channels: number;
  /** HRTF is for two ears, so it is off for more speakers. */
  readonly hrtf: boolean;
  readonly repairs: Repairs;
  readonly clock: FrameClock;
  readonly loopbacks: LoopbackPool;
  /** The frame after the last that holds any sound. */
  soundsUntil = 0;
  /** The frame at which the block in hand ends. */
  blockEnd = 0;
  /** How far the listener has travelled, up to the end of the block in hand. */
  odometer = 0;
  /** The time up to which parked voices have been written. */
  parkedUntil = -Infinity;
  readonly #histories = new WeakMap<BusControls, History>();

  constructor(readonly setup: GraphSetup) {
    this.sampleRate = setup.sampleRate;
    this.channels = setup.controls.speakers.length;
    this.hrtf = setup.hrtf && this.channels === 2;
    this.repairs = setup.controls.repairs;
    this.clock = new FrameClock(this.sampleRate);
    this.loopbacks = new LoopbackPool(this.sampleRate, this.channels, this.hrtf, setup.warn);
  }

  historyOf(bus: BusControls): History {
    if (!this.#histories.has(bus)) this.#histories.set(bus, this.newHistory());
    return this.#histories.get(bus)!;
  }

  readPeaks(bus: string, time: number, peaks: Float64Array): void {
    const controls = this.setup.controls.named.get(bus),
      history = controls && this.#histories.get(controls);
    const { frame } = this.clock, end = Math.round(this.clock.frameAt(time));
    if (!history || history.end < frame) return;
    // A bus that has not been summed this far is read as late as it has to be.
    const late = Math.max(0, Math.max(end, this.blockEnd) - history.end);
    history.readPeaks(end - late, peaks);
  }

  newHistory(): History {
    const { sampleRate, leadSeconds } = this.setup;
    const frames = Math.max(LIMITS.spectrum_size, METER_SECONDS * sampleRate) +
      leadSeconds * sampleRate + MAX_BLOCK_FRAMES;
    return new History(this.channels, Math.ceil(frames));
  }
}
