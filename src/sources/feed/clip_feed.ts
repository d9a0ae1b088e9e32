import { HotClip } from "../../dsp/hot_clip.ts";
import type { PlanarBuffer } from "../../dsp/planar_buffer.ts";
import type { SoundDetails } from "../decode/pcm_source.ts";
import type { Clip } from "./clip.ts";
import type { Feed } from "./feed.ts";
import { type Loop, positionAfter } from "./playhead.ts";

/** Plays straight out of a shared clip. */
export class ClipFeed implements Feed {
  readonly sampleRate: number;
  readonly channels: number;
  readonly details: SoundDetails;
  readonly samples: Float32Array;
  readonly hot: HotClip | null;
  readonly frames: number;
  readonly complete: boolean;
  readonly pace = "local";
  readonly seekable = true;
  readonly error = null;
  readonly #loop: Loop | null;
  /** Between these frames, the loop never wraps round. */
  readonly #start: number;
  readonly #end: number;
  #from = 0;
  #played = 0;
  #position = 0;

  constructor(clip: Clip, loop: Loop | null, start: number) {
    this.sampleRate = clip.sampleRate;
    this.channels = clip.channels;
    this.details = clip.details;
    this.samples = clip.samples;
    this.hot = clip.channels === 1 ? HotClip.of(clip.samples) : null;
    this.frames = clip.samples.length / clip.channels;
    this.#loop = loop && { start: loop.start, end: Math.min(loop.end, this.frames) };
    this.#start = (this.#loop?.start ?? 0) | 0;
    this.#end = (this.#loop?.end ?? this.frames) | 0;
    this.complete = loop === null;
    this.seek(start);
  }

  get behind(): number {
    return this.#played;
  }

  get buffered(): number {
    return this.#loop ? Infinity : this.frames - this.#position;
  }

  /** The clip's frame that comes next. */
  get next(): number {
    return this.#position;
  }

  /** How many frames can be read before the loop wraps, by a filter that sees `reach` on each side. */
  unbroken(reach: number): number {
    const clear = this.#played >= reach && this.#position - reach >= this.#start;
    return clear ? this.#end - this.#position - reach : 0;
  }

  peek(offset: number, frames: number, into: Float32Array, at: number): void {
    const { channels } = this;
    const end = this.#end;
    let from = this.#positionAt(offset, -offset);
    while (frames > 0) {
      const count = Math.min(frames, end - from);
      into.set(this.samples.subarray(from * channels, (from + count) * channels), at);
      at += count * channels;
      frames -= count;
      from = this.#start;
    }
  }

  inPlace(offset: number, frames: number): PlanarBuffer | null {
    const from = this.#position + offset;
    const unbroken = from >= this.#start && from + frames <= this.#end && offset >= -this.#played;
    const copy = this.hot?.read(this.samples, from, frames);
    return unbroken && copy ? copy : null;
  }

  advance(frames: number): void {
    this.#played += frames;
    this.#position = this.#positionAt(frames, 0);
  }

  position(lag: number): number {
    return positionAfter(this.#from, Math.max(0, this.#played - lag), this.#loop);
  }

  seek(frame: number): void {
    this.#position = this.#from = Math.min(positionAfter(frame, 0, this.#loop), this.frames);
    this.#played = 0;
  }

  reserve(): void {}

  changed(): Promise<void> {
    return Promise.resolve();
  }

  close(): null {
    return null;
  }

  /** The position that lies `offset` from the present one, and so `lag` behind all that has been played. */
  #positionAt(offset: number, lag: number): number {
    const near = this.#position + offset;
    return (near >= this.#start && near < this.#end ? near : this.position(lag)) | 0;
  }
}
