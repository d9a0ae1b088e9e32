import { Limiter } from "../../dsp/limiter.ts";
import { Ramp } from "../../dsp/ramp.ts";
import { Ears } from "../stage/ears.ts";
import type { Placement } from "../stage/placement.ts";
import { Stage } from "../stage/stage.ts";
import type { Lane } from "./lane.ts";
import { PlainLane } from "./plain_lane.ts";
import type { Voice } from "./voice.ts";

export const LARGEST_BLOCK = 1024;
/**
 * OpenAL 1.19 spreads a change over a whole block, and later versions over 64 frames. With blocks of
 * 64, both draw an unbroken line.
 */
const MOVING_BLOCK = 64;

export interface MixerSetup {
  sampleRate: number;
  hrtf: boolean;
  /** How much a live source should have buffered before it sounds. 0 if the host waits for data. */
  cushionSeconds: number;
  warn(message: string): void;
}

/** Mixes the voices of one output, block by block. Its clock is the frames that it has made. */
export class Mixer {
  readonly sampleRate: number;
  /** The time of the next frame to be made. */
  time = 0;
  /** The time after the last frame that holds any sound. */
  soundsUntil = 0;
  readonly masterVolume = new Ramp(1);
  readonly masterPan = new Ramp(0);
  readonly ears = new Ears();
  readonly limiter: Limiter;
  /** Those that are sounding, or are due to. A voice adds and removes itself. */
  readonly voices = new Set<Voice>();
  readonly #plainLanes: PlainLane[] = [];
  readonly #block = new Float32Array(2 * LARGEST_BLOCK);
  #stage: Stage | null = null;

  constructor(readonly setup: MixerSetup) {
    this.sampleRate = setup.sampleRate;
    this.limiter = new Limiter(setup.sampleRate, LARGEST_BLOCK);
  }

  /** Whether time needs to pass. */
  get busy(): boolean {
    return this.voices.size > 0 || this.#plainLanes.length > 0 || this.#stage?.busy === true;
  }

  /** Whether a sudden change would be heard. */
  get sounding(): boolean {
    return this.#plainLanes.length > 0 || this.#stage?.busy === true;
  }

  /** OpenAL's part of the mixer, made when it is first needed. */
  openStage(): Stage {
    if (!this.#stage) {
      const { sampleRate, hrtf, warn } = this.setup;
      this.#stage = new Stage(sampleRate, hrtf, this.ears, this.time);
      if (hrtf && !this.#stage.hrtf) {
        warn(`OpenAL has no HRTF data for ${sampleRate} Hz, so positions are panned instead.`);
      }
    }
    return this.#stage;
  }

  /** A lane for a voice that begins at `time`, which is within the current block. */
  laneFor(sampleRate: number, placement: Placement, time: number): Lane {
    if (!placement.plain) return this.openStage().addLane(sampleRate, placement);
    let lane = this.#plainLanes.find((lane) =>
      lane.open && lane.sampleRate === sampleRate && lane.origin <= time + 0.5
    );
    if (!lane) {
      this.#plainLanes.push(lane = new PlainLane(sampleRate, this.sampleRate, Math.round(time)));
    }
    return lane;
  }

  /** For a host that can wait: null if the next `frames` can be made with no gap. */
  dataFor(frames: number): Promise<void> | null {
    for (const voice of this.voices) {
      const waiting = voice.dataFor(this.time + frames);
      if (waiting) return waiting;
    }
    return null;
  }

  /** Makes up to `LARGEST_BLOCK` frames, and writes them to `output` from frame `at` on. */
  render(output: Float32Array, at: number, frames: number): void {
    for (const end = at + frames; at < end;) {
      const count = Math.min(
        end - at,
        this.#stage?.moving || this.#startsMoving() ? MOVING_BLOCK : LARGEST_BLOCK,
      );
      const block = this.#mixBlock(count);
      output.set(block.subarray(0, 2 * count), 2 * at);
      at += count;
    }
  }

  dispose(): void {
    this.#stage?.dispose();
    this.#stage = null;
  }

  #startsMoving(): boolean {
    for (const voice of this.voices) if (voice.startsMoving) return true;
    return false;
  }

  #mixBlock(frames: number): Float32Array {
    const block = this.#block.fill(0, 0, 2 * frames);
    const end = this.time + frames;
    this.ears.advance(frames / this.sampleRate);
    this.#stage?.prepare(this.time, frames);
    // A voice that another starts on ending is added to the set, and so has its turn in this block.
    for (const voice of this.voices) voice.mix(end);

    let kept = 0;
    for (const lane of this.#plainLanes) {
      lane.render(block, this.time, frames);
      if (!lane.drained) this.#plainLanes[kept++] = lane;
    }
    this.#plainLanes.length = kept;
    this.#stage?.render(block, frames);
    if (this.#stage?.rack.ringing) this.soundsUntil = Math.max(this.soundsUntil, end);

    this.#applyMaster(block, frames);
    this.limiter.process(block, frames);
    if (!this.sounding) this.limiter.reset();
    this.time = end;
    return block;
  }

  #applyMaster(block: Float32Array, frames: number): void {
    const { masterVolume: volume, masterPan: pan } = this;
    const moving = volume.moving || pan.moving;
    if (!moving && volume.value === 1 && pan.value === 0) return;
    for (let i = 0; i < 2 * frames; i += 2) {
      block[i]! *= volume.value * Math.min(1, 1 - pan.value);
      block[i + 1]! *= volume.value * Math.min(1, 1 + pan.value);
      if (!moving) continue;
      volume.advance(1 / this.sampleRate);
      pan.advance(1 / this.sampleRate);
    }
  }
}
