import { Limiter } from "../dsp/limiter.ts";
import { MixBuffer } from "../dsp/mix_buffer.ts";
import type { Parameter } from "../dsp/parameter.ts";
import { Bus } from "./bus.ts";
import type { BusControls, SharedControls } from "./controls.ts";
import { Fader } from "./fader.ts";
import { FrameClock } from "./frame_clock.ts";
import { Input } from "./input.ts";
import { LoopbackPool } from "./loopback_pool.ts";
import type { Voice } from "./voice.ts";

const LARGEST_BLOCK = 4096;

export interface GraphSetup {
  sampleRate: number;
  hrtf: boolean;
  /** How much a live source should have buffered before it sounds. 0 if the host waits for data. */
  cushionSeconds: number;
  controls: SharedControls;
  warn(message: string): void;
}

/** Makes the sound of one output, block by block: voices into buses, and buses into the master. */
export class Graph {
  readonly setup: GraphSetup;
  readonly clock: FrameClock;
  readonly limiter: Limiter;
  readonly loopbacks: LoopbackPool;
  /** Those that are sounding, or are due to do something. A voice adds and removes itself. */
  readonly voices = new Set<Voice>();
  /** The frame after the last that holds any sound. */
  soundsUntil = 0;
  readonly #buses = new Map<BusControls, Bus>();
  #master: { bus: Bus; output: Input } | null = null;
  /** The frame at which the block in hand ends. */
  #until = 0;

  constructor(setup: GraphSetup) {
    const { sampleRate, hrtf, warn } = setup;
    this.setup = setup;
    this.clock = new FrameClock(sampleRate);
    this.limiter = new Limiter(sampleRate, LARGEST_BLOCK);
    this.loopbacks = new LoopbackPool(sampleRate, hrtf, warn);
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
    // A bus's pan is left to its voices, because it must spare those that have a place.
    if (!bus) this.#buses.set(controls, bus = this.#makeBus(controls, []));
    return bus;
  }

  /** For a host that can wait: null if the next `frames` can be made with no gap. */
  dataFor(frames: number): Promise<void> | null {
    for (const voice of this.voices) {
      const waiting = voice.dataFor(this.clock.frame + frames);
      if (waiting) return waiting;
    }
    return null;
  }

  /** Fills `stereo`, which is interleaved and holds up to `LARGEST_BLOCK` frames. */
  render(stereo: Float32Array): void {
    const { clock } = this;
    const frames = stereo.length >> 1;
    const until = this.#until = clock.frame + frames;
    for (const bus of this.#buses.values()) bus.prepare(until);
    // A voice that another starts on ending is added to the set, and so has its turn in this block.
    for (const voice of this.voices) voice.render(until);
    if (this.sounding) {
      this.#sumBuses().take(clock.frame, frames, stereo);
      this.limiter.process(stereo, frames);
      if (!this.sounding) this.#dropMaster();
    } else {
      stereo.fill(0);
    }
    clock.frame = until;
  }

  dispose(): void {
    for (const bus of this.#buses.values()) bus.dispose();
    this.#buses.clear();
    this.#dropMaster();
    this.loopbacks.dispose();
  }

  #sumBuses(): MixBuffer {
    const { clock, setup: { controls: { master: controls } } } = this;
    const master = this.#master ??= {
      bus: this.#makeBus(controls, [controls.pan]),
      output: new Input(clock, new MixBuffer(clock.frame), clock.sampleRate, 0),
    };
    master.bus.prepare(this.#until);
    for (const [controls, bus] of this.#buses) {
      bus.addTo(master.bus.input);
      if (bus.ringing) this.soundsUntil = Math.max(this.soundsUntil, this.#until);
      if (bus.busy) continue;
      bus.dispose();
      this.#buses.delete(controls);
    }
    master.bus.addTo(master.output);
    return master.output.buffer;
  }

  #makeBus(controls: BusControls, pans: Parameter[]): Bus {
    const { group } = this.setup.controls;
    const bus = new Bus(this.clock, new Fader(controls.gains, pans, group, group), this.loopbacks);
    bus.prepare(this.#until);
    return bus;
  }

  #dropMaster(): void {
    this.#master?.bus.dispose();
    this.#master?.output.dispose();
    this.#master = null;
    this.limiter.reset();
  }
}
