import { LIMITS } from "../api/limits.ts";
import { Limiter } from "../dsp/limiter.ts";
import type { ChainSlot } from "../effects/effect_controls.ts";
import { Insert } from "../effects/insert.ts";
import { Bus } from "./bus.ts";
import type { BusControls, SharedControls } from "./controls.ts";
import { FrameClock } from "./frame_clock.ts";
import { History } from "./history.ts";
import { LoopbackPool } from "./loopback_pool.ts";
import type { Tap } from "./tap.ts";
import type { Voice } from "./voice.ts";

const LARGEST_BLOCK = 4096;
export const METER_SECONDS = 0.1;

export interface GraphSetup {
  sampleRate: number;
  hrtf: boolean;
  /** How much a live source should have buffered before it sounds. 0 if the host waits for data. */
  cushionSeconds: number;
  /** How far ahead of the listener it may be, and so how far back a meter must look. */
  leadSeconds: number;
  controls: SharedControls;
  warn(message: string): void;
}

/** Makes the sound of one output, block by block: voices into buses, and buses into the master. */
export class Graph {
  readonly setup: GraphSetup;
  readonly channels: number;
  readonly clock: FrameClock;
  readonly limiter: Limiter;
  readonly loopbacks: LoopbackPool;
  /** Those that are sounding, or are due to do something. A voice adds and removes itself. */
  readonly voices = new Set<Voice>();
  /** The frame after the last that holds any sound. */
  soundsUntil = 0;
  readonly #buses = new Map<BusControls, Bus>();
  /** A bus keeps these while it is silent, since a module may have a state that matters. */
  readonly #taps = new WeakMap<BusControls, Tap>();
  /** The frame at which the block in hand ends. */
  #until = 0;

  constructor(setup: GraphSetup) {
    const { sampleRate, warn } = setup;
    this.channels = setup.controls.speakers.length;
    this.setup = setup;
    this.clock = new FrameClock(sampleRate);
    this.limiter = new Limiter(sampleRate, this.channels, LARGEST_BLOCK);
    this.loopbacks = new LoopbackPool(sampleRate, this.channels, this.hrtf, warn);
  }

  /** HRTF is for two ears, so it is off for more speakers. */
  get hrtf(): boolean {
    return this.setup.hrtf && this.channels === 2;
  }

  /** Whether time needs to pass. */
  get busy(): boolean {
    return this.voices.size > 0 || this.sounding;
  }

  /** Whether a sudden change would be heard. */
  get sounding(): boolean {
    return this.#buses.size > 0;
  }

  soundsOn(controls: BusControls): boolean {
    return this.#buses.has(controls);
  }

  /** Lets the next frame fall at `time`. It is how the clock goes on while nothing is made. */
  moveTo(time: number): void {
    this.clock.skipped = Math.round(time * this.clock.sampleRate) - this.clock.frame;
    this.setup.controls.group.changes++;
  }

  /** For a voice that joins in mid-block. */
  busFor(controls: BusControls): Bus {
    let bus = this.#buses.get(controls);
    if (!bus) {
      if (!this.#taps.has(controls)) this.#taps.set(controls, this.makeTap(controls.chain));
      bus = new Bus(
        this.clock,
        controls,
        this.setup.controls,
        this.#taps.get(controls)!.insert,
        this.loopbacks,
      );
      bus.prepare(this.#until);
      this.#buses.set(controls, bus);
    }
    return bus;
  }

  /** Undefined if the bus has never sounded here. */
  historyOf(controls: BusControls): History | undefined {
    return this.#taps.get(controls)?.history;
  }

  makeTap(slot: ChainSlot): Tap {
    const { channels } = this, { sampleRate, leadSeconds } = this.setup;
    const frames = Math.max(LIMITS.spectrum_size, METER_SECONDS * sampleRate) +
      leadSeconds * sampleRate + LARGEST_BLOCK;
    return {
      insert: new Insert(slot, { sampleRate, channels }),
      history: new History(channels, Math.ceil(frames)),
    };
  }

  /** For a host that can wait: null if the next `frames` can be made with no gap. */
  dataFor(frames: number): Promise<void> | null {
    for (const voice of this.voices) {
      const waiting = voice.dataFor(this.clock.frame + frames);
      if (waiting) return waiting;
    }
    return null;
  }

  /** Fills `samples`, which are interleaved and hold up to `LARGEST_BLOCK` frames. */
  render(samples: Float32Array): void {
    const { clock } = this;
    const frames = samples.length / this.channels | 0;
    const until = this.#until = clock.frame + frames;
    for (const bus of this.#buses.values()) bus.prepare(until);
    // A voice that another starts on ending is added to the set, and so has its turn in this block.
    for (const voice of this.voices) voice.render(until);
    if (this.sounding) this.#sumBuses(samples, frames);
    else samples.fill(0);
    clock.frame = until;
  }

  dispose(): void {
    for (const bus of this.#buses.values()) bus.dispose();
    this.#buses.clear();
    this.loopbacks.dispose();
  }

  #sumBuses(samples: Float32Array, frames: number): void {
    const { frame, now } = this.clock, master = this.busFor(this.setup.controls.master);
    // The map takes in the buses that this adds, so it ends with all that any sound passes through.
    for (const { controls } of this.#buses.values()) {
      for (const { to, share } of controls.routes) if (!share.restsAt(0, now)) this.busFor(to);
    }
    this.#sum(master, now);
    master.output.buffer.copyTo(samples, frame);
    this.limiter.process(samples, frames);
    for (const [controls, bus] of this.#buses) {
      this.historyOf(controls)!.record(
        frame,
        frames,
        bus === master ? samples : bus.output.buffer,
        frame,
      );
      if (bus.audible) this.soundsUntil = Math.max(this.soundsUntil, this.#until);
      if (bus.busy) continue;
      bus.dispose();
      this.#buses.delete(controls);
    }
    if (!this.sounding) this.limiter.reset();
  }

  /** Sums a bus after those that feed it. Only routes that are fading out can form a circle, which is cut. */
  #sum(bus: Bus, now: number): void {
    bus.stage = "summing";
    for (const other of this.#buses.values()) {
      for (const route of other.controls.routes) {
        if (route.to !== bus.controls || route.share.restsAt(0, now)) continue;
        if (other.stage === "open") this.#sum(other, now);
        if (other.stage === "summed") other.send(route, bus);
      }
    }
    bus.sum();
    bus.stage = "summed";
  }
}
