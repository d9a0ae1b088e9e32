import { AL } from "../../../ffi/openal/constants.ts";
import type { Source } from "../../../ffi/openal/source.ts";
import type { Distance, Vector3 } from "../../api/space.ts";
import { Tape } from "../../dsp/tape.ts";
import type { Lane } from "../mix/lane.ts";
import { BufferQueue } from "./buffer_queue.ts";
import type { Send } from "./effect_chain.ts";
import type { Placement } from "./placement.ts";
import type { Stage } from "./stage.ts";

/** OpenAL's resampler reads this far ahead of what it plays. */
const LOOK_AHEAD = 64;
/** The tape is handed over in multiples of this, to save calls while blocks are small. */
const GRAIN = 128;
/** Output frames for the filters and HRTF to ring out after the last sound. */
const RING_OUT = 512;
/** Current OpenAL versions read a source no faster than this many frames per output frame. */
const FASTEST_STEP = 10;

const MODELS = {
  inverse: AL.INVERSE_DISTANCE_CLAMPED,
  linear: AL.LINEAR_DISTANCE_CLAMPED,
  exponential: AL.EXPONENT_DISTANCE_CLAMPED,
  none: AL.NONE,
};

function setDistance(
  source: Source,
  { model = "inverse", reference = 1, max, rolloff = 1 }: Distance,
): void {
  source.setInteger(AL.DISTANCE_MODEL, MODELS[model]);
  source.setFloat(AL.REFERENCE_DISTANCE, reference);
  source.setFloat(AL.MAX_DISTANCE, max ?? (model === "linear" ? 100 * reference : 1e30));
  source.setFloat(AL.ROLLOFF_FACTOR, rolloff);
  // Current versions need this to lower what is sent to effects, and take no more than 1.
  source.setFloat(AL.ROOM_ROLLOFF_FACTOR, Math.min(rolloff, 1));
}

/** One voice's own OpenAL source, which gives it a speed, a place or effects. */
export class SourceLane implements Lane {
  readonly tape = new Tape();
  readonly positioned: boolean;
  readonly wiring: string;
  speed = 0;
  voices = 0;
  end = 0;
  readonly #stage: Stage;
  readonly #queue: BufferQueue;
  readonly #sends: Send[] = [];
  /** The tape frame that sounds at the start of the current block. */
  #played = 0;
  #started = false;
  /** Whether the source has a cone that makes a difference. */
  #aimed = false;

  /** A voice that takes over the lane puts its own `placement` here. */
  constructor(stage: Stage, readonly sampleRate: number, public placement: Placement) {
    this.#stage = stage;
    this.positioned = placement.positioned;
    this.wiring = placement.wiring;
    this.#queue = new BufferQueue(stage.context, { channels: this.positioned ? 1 : 2, sampleRate });
    try {
      if (this.positioned) setDistance(this.#queue.source, placement.distance);
      this.#connectEffects();
      this.#apply();
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  get #step(): number {
    return this.speed / this.#stage.sampleRate;
  }

  get drained(): boolean {
    return this.voices === 0 && this.#played >= this.end + LOOK_AHEAD + RING_OUT * this.#step;
  }

  frameAt(time: number): number {
    return this.#played + (time - this.#stage.time) * this.#step;
  }

  timeOf(frame: number): number {
    return this.#stage.time + (frame - this.#played) / this.#step;
  }

  horizon(time: number): number {
    return Math.ceil((this.frameAt(time) + LOOK_AHEAD) / GRAIN) * GRAIN;
  }

  /** Moves its ramps to where they will be after a block of `seconds`. */
  prepare(seconds: number, earsMoved: boolean): void {
    // A lane that is playing out has lost its voice, whose placement is another lane's to move.
    const moves = this.voices > 0 && this.placement.moving;
    if (moves) this.placement.advance(seconds);
    if (moves || (earsMoved && this.positioned)) this.#apply();
  }

  /** Queues the tape that the output needs in order to reach `time`. */
  upload(time: number): void {
    const from = this.#queue.pushed;
    const frames = this.horizon(time) - from;
    if (frames <= 0) return;
    const at = this.tape.reach(from, frames);
    const { samples } = this.tape;
    const upload = this.#stage.scratch(2 * frames);
    if (this.positioned) {
      for (let i = 0; i < frames; i++) {
        upload[i] = (samples[at + 2 * i]! + samples[at + 2 * i + 1]!) / 2;
      }
    } else {
      upload.set(samples.subarray(at, at + 2 * frames));
    }
    this.#queue.push(upload, frames);
    this.tape.release(from + frames);
    if (!this.#started) this.#queue.source.play();
    this.#started = true;
  }

  /** Notes how far OpenAL got in the block that it has just mixed. */
  settle(): void {
    this.#played = this.#queue.played() ?? this.#queue.pushed;
  }

  dispose(): void {
    this.#queue.dispose();
    for (const send of this.#sends) this.#stage.rack.release(send);
  }

  #connectEffects(): void {
    const { chain } = this.placement;
    if (!chain) return;
    const { filter, rack } = this.#stage;
    const { source } = this.#queue;
    source.setFilter(filter.set(1, chain.lowGain, chain.highGain));
    for (const send of chain.sends) {
      const slot = rack.acquire(send);
      source.setSend(
        this.#sends.push(send) - 1,
        slot,
        filter.set(send.level, chain.lowGain, chain.highGain),
      );
    }
  }

  #apply(): void {
    const { rate, position, velocity, cone } = this.placement;
    const { source } = this.#queue;
    const shift = this.positioned ? this.#stage.ears.shiftOf(position.value, velocity.value) : 1;
    this.speed = Math.min(
      this.sampleRate * rate.value * shift,
      FASTEST_STEP * this.#stage.sampleRate,
    );
    source.pitch = this.speed / this.sampleRate;
    this.#queue.chooseResampler(this.#step);
    if (!this.positioned) return;
    source.position = position.value as unknown as Vector3;
    const aimed = cone.value[5] !== 1;
    if (!aimed && !this.#aimed) return;
    this.#aimed = aimed;
    source.setVector(AL.DIRECTION, cone.value as unknown as Vector3);
    source.setFloat(AL.CONE_INNER_ANGLE, cone.value[3]!);
    source.setFloat(AL.CONE_OUTER_ANGLE, cone.value[4]!);
    source.setFloat(AL.CONE_OUTER_GAIN, cone.value[5]!);
  }
}
