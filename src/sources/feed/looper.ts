import { type PcmSource, readFully } from "../decode/pcm_source.ts";
import { type Loop, positionAfter } from "./playhead.ts";

/** This much of a loop's start is kept decoded, so a short loop never goes back to its decoder. */
const KEPT_SECONDS = 1;
const CHUNK_FRAMES = 8192;

/**
 * Reads a seekable source in a loop. With a crossfade, the last frames before the loop's end are
 * blended with the first after its start, and later passes begin after those.
 */
export class Looper {
  /**
   * The region that repeats, after allowing for any crossfade. Its end may be corrected during the
   * first pass.
   */
  readonly loop: Loop;
  /** The source's length, once reading has reached its end. */
  sourceEnd: number | null = null;
  readonly #channels: number;
  readonly #start: number;
  /** The first frames of the loop, and where they end. */
  #head = new Float32Array(0);
  #headEnd: number;
  #fade: number;
  /**
   * Frames that have been read but not yet returned, because they may turn out to lie in the
   * crossfade.
   */
  readonly #held: Float32Array;
  #heldFrom = 0;
  #heldTo = 0;
  /** The position of the next frame to return, and the position that the source is at. */
  #position = 0;
  #sourceAt = 0;
  /** Whether the sound is known to last as far as the loop's end. */
  #endExists = false;

  private constructor(private readonly source: PcmSource, loop: Loop, fade: number) {
    this.#channels = source.channels;
    this.#start = this.#headEnd = loop.start;
    this.#fade = fade;
    this.loop = { ...loop };
    this.#held = new Float32Array(2 * (fade + CHUNK_FRAMES) * source.channels);
  }

  /** Reads the start of the loop. Returns null if the loop starts past the end of the sound. */
  static async open(source: PcmSource, loop: Loop, fade: number): Promise<Looper | null> {
    const looper = new Looper(source, loop, fade);
    const wanted = Math.min(
      loop.end - loop.start,
      Math.max(2 * fade, KEPT_SECONDS * source.sampleRate),
    );
    const head = new Float32Array(wanted * source.channels);
    if (loop.start > 0) await source.seek!(loop.start);
    const frames = await readFully(source, head);
    if (frames === 0) return null;
    looper.#head = head;
    looper.#headEnd = looper.#sourceAt = loop.start + frames;
    if (frames < wanted) looper.sourceEnd = looper.loop.end = looper.#headEnd;
    looper.#fade = Math.min(fade, frames >> 1);
    looper.loop.start += looper.#fade;
    return looper;
  }

  seek(frame: number): void {
    this.#position = frame;
    this.#heldFrom = this.#heldTo = 0;
  }

  /** Fills `into` with at least one frame, and returns how many. */
  async read(into: Float32Array): Promise<number> {
    const channels = this.#channels;
    const room = Math.floor(into.length / channels);
    let given = 0;
    // A loop of a few frames repeats many times in one call.
    while (given === 0 || (given < room && this.loop.end <= this.#headEnd)) {
      if (this.#position >= this.loop.end) await this.#wrap();
      const ready = await this.#holdMore();
      const frames = Math.min(ready, room - given);
      const at = given * channels;
      into.set(
        this.#held.subarray(this.#heldFrom * channels, (this.#heldFrom + frames) * channels),
        at,
      );
      this.#blend(into, at, frames);
      this.#heldFrom += frames;
      this.#position += frames;
      given += frames;
      if (this.#position === this.loop.end) this.#endExists = true;
    }
    return given;
  }

  async #wrap(): Promise<void> {
    const last = this.loop.end - 1;
    if (!this.#endExists && await this.#fetch(last, this.#held.subarray(0, this.#channels)) === 0) {
      await this.#findEnd(last);
    }
    this.#endExists = true;
    this.seek(positionAfter(this.#position, 0, this.loop));
  }

  /**
   * Reads until some held frames are sure not to lie in a crossfade at an end that has yet to be
   * found. Returns how many.
   */
  async #holdMore(): Promise<number> {
    const channels = this.#channels;
    while (true) {
      const held = this.#heldTo - this.#heldFrom;
      const next = this.#position + held;
      if (next >= this.loop.end) return held;
      if (held > this.#fade) return held - this.#fade;
      if ((this.#heldTo + CHUNK_FRAMES) * channels > this.#held.length) {
        this.#held.copyWithin(0, this.#heldFrom * channels, this.#heldTo * channels);
        this.#heldFrom = 0;
        this.#heldTo = held;
      }
      const frames = Math.min(CHUNK_FRAMES, this.loop.end - next);
      const count = await this.#fetch(
        next,
        this.#held.subarray(this.#heldTo * channels, (this.#heldTo + frames) * channels),
      );
      this.#heldTo += count;
      if (count === 0) await this.#ranOut(next, held);
    }
  }

  async #fetch(frame: number, into: Float32Array): Promise<number> {
    if (frame >= this.#start && frame < this.#headEnd) {
      const at = (frame - this.#start) * this.#channels;
      const part = this.#head.subarray(
        at,
        Math.min(at + into.length, (this.#headEnd - this.#start) * this.#channels),
      );
      into.set(part);
      return part.length / this.#channels;
    }
    const jumps = frame !== this.#sourceAt;
    if (jumps) await this.source.seek!(frame);
    const count = await this.source.read(into);
    // After a seek past the end, the position at which the source really ends is still unknown.
    this.#sourceAt = jumps && count === 0 ? NaN : frame + count;
    return count;
  }

  async #ranOut(frame: number, held: number): Promise<void> {
    if (frame < this.#headEnd) throw new Error("it has become shorter while it was playing");
    if (held > 0 || this.#sourceAt === frame) this.sourceEnd = this.loop.end = frame;
    else await this.#findEnd(frame);
    this.#endExists = true;
    if (this.#position >= this.loop.end) await this.#wrap();
  }

  /**
   * Finds the source's real end after a seek has gone past it. The search starts near the declared
   * length, to avoid reading everything.
   */
  async #findEnd(before: number): Promise<void> {
    const scratch = this.#held.subarray(0, CHUNK_FRAMES * this.#channels);
    let end = Math.max(this.#headEnd, Math.min(before, this.source.frames ?? 0) - CHUNK_FRAMES);
    if (await this.#fetch(end, scratch) === 0) end = this.#headEnd;
    for (let count; (count = await this.#fetch(end, scratch)) > 0;) end += count;
    this.sourceEnd = this.loop.end = end;
  }

  /** Mixes the loop's first frames into those frames of `samples` that lie in the crossfade. */
  #blend(samples: Float32Array, at: number, frames: number): void {
    const seamStart = this.loop.end - this.#fade;
    for (let frame = Math.max(0, seamStart - this.#position); frame < frames; frame++) {
      const depth = this.#position + frame - seamStart;
      const angle = (depth + 0.5) / this.#fade * Math.PI / 2;
      for (let channel = 0; channel < this.#channels; channel++) {
        const i = at + frame * this.#channels + channel;
        samples[i] = samples[i]! * Math.cos(angle) +
          this.#head[depth * this.#channels + channel]! * Math.sin(angle);
      }
    }
  }
}
