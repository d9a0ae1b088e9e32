import { Buffer } from "../../ffi/openal/buffer.ts";
import { AL } from "../../ffi/openal/constants.ts";
import type { Context } from "../../ffi/openal/context.ts";
import { Source } from "../../ffi/openal/source.ts";

const sincIndexes = new WeakMap<Context, number>();

/** Resamplers are found by name, because their indexes differ between versions. */
function sincIndex(context: Context): number {
  if (!sincIndexes.has(context)) {
    const index = context.resamplers.findIndex((name) =>
      name.startsWith("23rd order Sinc") && !name.includes("fast")
    );
    sincIndexes.set(context, Math.max(0, index));
  }
  return sincIndexes.get(context)!;
}

/** An OpenAL source that is streamed to. But for mono, its channels go straight to the output's. */
export class BufferQueue {
  readonly source: Source;
  /** How many frames have been pushed. */
  pushed = 0;
  readonly #queued: Buffer[] = [];
  readonly #spare: Buffer[] = [];
  #unqueued = 0;

  constructor(context: Context, readonly format: { channels: number; sampleRate: number }) {
    this.source = new Source(context);
    // It matters only when a stream has moved to a device of another rate.
    this.source.setInteger(AL.SOURCE_RESAMPLER_SOFT, sincIndex(context));
    if (format.channels > 1) this.source.setInteger(AL.DIRECT_CHANNELS_SOFT, AL.TRUE);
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
