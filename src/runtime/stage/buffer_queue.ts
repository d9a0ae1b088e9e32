import { Buffer } from "../../../ffi/openal/buffer.ts";
import { AL } from "../../../ffi/openal/constants.ts";
import type { Context } from "../../../ffi/openal/context.ts";
import { Source } from "../../../ffi/openal/source.ts";

/** Past this many source frames per output frame, OpenAL 1.19's sinc filter loses level. */
const FASTEST_FOR_SINC = 5;
const resamplerNames = new WeakMap<Context, string[]>();

/** Resamplers are found by name, because their indexes differ between versions. */
function resamplerIndex(context: Context, name: string): number {
  if (!resamplerNames.has(context)) resamplerNames.set(context, context.resamplers);
  return Math.max(
    0,
    resamplerNames.get(context)!.findIndex((each) =>
      each.startsWith(name) && !each.includes("fast")
    ),
  );
}

/** An OpenAL source that is streamed to. Stereo goes straight to the output's two channels. */
export class BufferQueue {
  readonly source: Source;
  /** How many frames have been pushed. */
  pushed = 0;
  readonly #queued: Buffer[] = [];
  readonly #spare: Buffer[] = [];
  #unqueued = 0;
  #resampler = "";

  constructor(context: Context, readonly format: { channels: number; sampleRate: number }) {
    this.source = new Source(context);
    this.chooseResampler(1);
    if (format.channels === 2) this.source.setInteger(AL.DIRECT_CHANNELS_SOFT, AL.TRUE);
  }

  /** Picks the best resampler for reading `step` source frames per output frame. */
  chooseResampler(step: number): void {
    const name = step > FASTEST_FOR_SINC ? "Cubic" : "23rd order Sinc";
    if (name === this.#resampler) return;
    this.#resampler = name;
    this.source.setInteger(AL.SOURCE_RESAMPLER_SOFT, resamplerIndex(this.source.context, name));
  }

  push(samples: Float32Array<ArrayBuffer>, frames: number): void {
    const buffer = this.#spare.pop() ?? new Buffer(this.source.context);
    this.#queued.push(buffer);
    this.source.queue(buffer.fill(samples, this.format, frames));
    this.pushed += frames;
  }

  /** How many frames OpenAL has mixed, or null if the source is not playing. */
  played(): number | null {
    const offset = this.source.getInteger(AL.SAMPLE_OFFSET);
    // A stopped source reads 0, so the state is asked for only then, and afterwards.
    if (offset === 0 && this.source.state !== "playing") return null;
    const played = this.#unqueued + offset;
    while (this.#queued.length > 0 && this.#unqueued + this.#queued[0]!.frames < played) {
      this.source.unqueue();
      this.#unqueued += this.#queued[0]!.frames;
      this.#spare.push(this.#queued.shift()!);
    }
    return played;
  }

  /** Stops and empties it. Played again as it is, a stopped source would repeat its queue. */
  clear(): void {
    this.source.rewind();
    this.source.attach(null);
    this.#spare.push(...this.#queued.splice(0));
    this.pushed = this.#unqueued = 0;
  }

  dispose(): void {
    this.source.dispose();
    for (const buffer of [...this.#queued, ...this.#spare]) buffer.dispose();
  }
}
