import type { Buffer } from "./buffer.ts";
import { AL } from "./constants.ts";
import type { Context } from "./context.ts";
import type { EffectSlot, Filter } from "./effects.ts";
import { checkAL, finite } from "./error.ts";
import type { Vector } from "./listener.ts";
import { Resource } from "./resource.ts";

/** What a source is doing. */
export type SourceState = "initial" | "playing" | "paused" | "stopped";

const STATES: readonly SourceState[] = ["initial", "playing", "paused", "stopped"];

// These scratch arrays are as long as the longest source property, so that OpenAL cannot write past
// them.
const integers = new Int32Array(6);
const floats = new Float32Array(6);
const doubles = new Float64Array(6);

/** Plays a buffer, or a queue of buffers, from a position in space. */
export class Source extends Resource {
  /** Creates a source, with `buffer` ready to play if one is given. */
  constructor(context: Context, buffer?: Buffer) {
    super(context, "source");
    try {
      if (buffer) this.attach(buffer);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Whether the source is new, playing, paused or stopped. */
  get state(): SourceState {
    return STATES[this.getInteger(AL.SOURCE_STATE) - AL.INITIAL]!;
  }

  /** The source's volume, where 1 is unchanged. */
  get gain(): number {
    return this.getFloats(AL.GAIN)[0];
  }
  set gain(gain: number) {
    this.setFloat(AL.GAIN, gain);
  }

  /** The source's speed and pitch, where 1 is unchanged. */
  get pitch(): number {
    return this.getFloats(AL.PITCH)[0];
  }
  set pitch(pitch: number) {
    this.setFloat(AL.PITCH, pitch);
  }

  /** Whether the source repeats. Leave this off while streaming. */
  get looping(): boolean {
    return this.getInteger(AL.LOOPING) !== 0;
  }
  set looping(looping: boolean) {
    this.setInteger(AL.LOOPING, Number(looping));
  }

  /** The source's position in space. */
  get position(): Vector {
    return this.getFloats(AL.POSITION);
  }
  set position(position: Vector) {
    this.setVector(AL.POSITION, position);
  }

  /**
   * The source's velocity in units per second. It feeds the Doppler effect and does not move the
   * source.
   */
  get velocity(): Vector {
    return this.getFloats(AL.VELOCITY);
  }
  set velocity(velocity: Vector) {
    this.setVector(AL.VELOCITY, velocity);
  }

  /** The playing position, in seconds into the buffer or queue. Setting it seeks. */
  get offset(): number {
    return this.getFloats(AL.SEC_OFFSET)[0];
  }
  set offset(seconds: number) {
    this.setFloat(AL.SEC_OFFSET, seconds);
  }

  /** Seconds from being mixed to being heard, as the device reports it. */
  get latency(): number {
    this.context.makeCurrent().alGetSourcedvSOFT(this.id, AL.SEC_OFFSET_LATENCY_SOFT, doubles);
    checkAL("read a source's latency");
    return doubles[1]!;
  }

  /** Starts or resumes the source, or restarts it if it is playing. */
  play(): void {
    this.context.makeCurrent().alSourcePlay(this.id);
    checkAL("play a source");
  }

  /** Halts the source and keeps its playing position. */
  pause(): void {
    this.context.makeCurrent().alSourcePause(this.id);
    checkAL("pause a source");
  }

  /** Halts the source and returns to the start. */
  stop(): void {
    this.context.makeCurrent().alSourceStop(this.id);
    checkAL("stop a source");
  }

  /** Like `stop`, but the state becomes "initial". */
  rewind(): void {
    this.context.makeCurrent().alSourceRewind(this.id);
    checkAL("rewind a source");
  }

  /** Gives the source one buffer to play. Null takes away its buffer or queue. */
  attach(buffer: Buffer | null): void {
    this.setInteger(AL.BUFFER, this.idOf(buffer));
  }

  /** Adds a buffer to the end of the source's queue. */
  queue(buffer: Buffer): void {
    integers[0] = this.idOf(buffer);
    this.context.makeCurrent().alSourceQueueBuffers(this.id, 1, integers);
    checkAL("queue a buffer");
  }

  /** How many queued buffers have been played. A stopped source counts them all. */
  get processed(): number {
    return this.getInteger(AL.BUFFERS_PROCESSED);
  }

  /** Removes the oldest buffer from the source's queue. That buffer must have been played. */
  unqueue(): void {
    this.context.makeCurrent().alSourceUnqueueBuffers(this.id, 1, integers);
    checkAL("unqueue a buffer");
  }

  /** Filters what goes straight to the listener. */
  setFilter(filter: Filter | null): void {
    this.setInteger(AL.DIRECT_FILTER, this.idOf(filter));
  }

  /** Feeds `slot` through the send numbered `send`. */
  setSend(send: number, slot: EffectSlot | null, filter: Filter | null = null): void {
    this.context.makeCurrent()
      .alSource3i(this.id, AL.AUXILIARY_SEND_FILTER, this.idOf(slot), send, this.idOf(filter));
    checkAL("connect a source to an effect");
  }

  /** Reads any integer property by its `AL` constant. */
  getInteger(name: number): number {
    this.context.makeCurrent().alGetSourceiv(this.id, name, integers);
    checkAL("read a source property");
    return integers[0]!;
  }

  /** Reads any float or vector property by its `AL` constant. */
  getFloats(name: number): Vector {
    this.context.makeCurrent().alGetSourcefv(this.id, name, floats.fill(0));
    checkAL("read a source property");
    return [floats[0]!, floats[1]!, floats[2]!];
  }

  /** Sets any integer property by its `AL` constant. */
  setInteger(name: number, value: number): void {
    this.context.makeCurrent().alSourcei(this.id, name, finite(value));
    checkAL("set a source property");
  }

  /** Sets any float property by its `AL` constant. */
  setFloat(name: number, value: number): void {
    this.context.makeCurrent().alSourcef(this.id, name, finite(value));
    checkAL("set a source property");
  }

  /** Sets any vector property by its `AL` constant. */
  setVector(name: number, vector: Vector): void {
    this.context.makeCurrent()
      .alSource3f(this.id, name, finite(vector[0]), finite(vector[1]), finite(vector[2]));
    checkAL("set a source property");
  }
}
