import { AL } from "./constants.ts";
import type { Context } from "./context.ts";
import { checkAL, OpenALError } from "./error.ts";
import { Resource } from "./resource.ts";

/** How one sample is stored. */
export type SampleType = "uint8" | "int16" | "float32";

/** Interleaved samples of one {@linkcode SampleType}. */
export type Samples = Uint8Array<ArrayBuffer> | Int16Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

const FORMATS: Record<number, Record<SampleType, number>> = {
  1: { uint8: AL.FORMAT_MONO8, int16: AL.FORMAT_MONO16, float32: AL.FORMAT_MONO_FLOAT32 },
  2: { uint8: AL.FORMAT_STEREO8, int16: AL.FORMAT_STEREO16, float32: AL.FORMAT_STEREO_FLOAT32 },
  4: { uint8: AL.FORMAT_QUAD8, int16: AL.FORMAT_QUAD16, float32: AL.FORMAT_QUAD32 },
  6: { uint8: AL.FORMAT_51CHN8, int16: AL.FORMAT_51CHN16, float32: AL.FORMAT_51CHN32 },
  7: { uint8: AL.FORMAT_61CHN8, int16: AL.FORMAT_61CHN16, float32: AL.FORMAT_61CHN32 },
  8: { uint8: AL.FORMAT_71CHN8, int16: AL.FORMAT_71CHN16, float32: AL.FORMAT_71CHN32 },
};

/** The `AL_FORMAT_` constant for 1, 2, 4, 6, 7 or 8 channels of `type`. */
export function formatOf(channels: number, type: SampleType): number {
  const format = FORMATS[channels]?.[type];
  if (typeof format === "number") return format;
  throw new OpenALError("AL_INVALID_ENUM", `find a format for ${channels} channels of ${type}`);
}

function typeOf(samples: Samples): SampleType {
  if (samples instanceof Float32Array) return "float32";
  if (samples instanceof Int16Array) return "int16";
  if (samples instanceof Uint8Array) return "uint8";
  throw new OpenALError("AL_INVALID_VALUE", "fill a buffer from anything but a typed array");
}

/** Samples held by OpenAL, which any number of sources can play at once. */
export class Buffer extends Resource {
  #frames = 0;
  #channels = 0;
  #sampleRate = 0;

  /** Creates an empty buffer. */
  constructor(context: Context) {
    super(context, "buffer");
  }

  /** How many frames the buffer holds. */
  get frames(): number {
    return this.#frames;
  }

  /** Samples per frame. OpenAL positions mono buffers, and plays others as they are. */
  get channels(): number {
    return this.#channels;
  }

  /** The buffer's length in seconds. */
  get duration(): number {
    return this.#frames && this.#frames / this.#sampleRate;
  }

  /** Copies in the first `frames` of `samples`, or all of them. */
  fill(
    samples: Samples,
    format: { channels: number; sampleRate: number },
    frames: number = samples.length / format.channels,
  ): this {
    const alFormat = formatOf(format.channels, typeOf(samples));
    const bytes = frames * format.channels * samples.BYTES_PER_ELEMENT;
    if (
      !Number.isInteger(frames) || bytes < 0 || bytes > Math.min(samples.byteLength, 2 ** 31 - 1)
    ) {
      throw new OpenALError("AL_INVALID_VALUE", `fill a buffer with ${frames} frames`);
    }
    this.context.makeCurrent().alBufferData(this.id, alFormat, samples, bytes, format.sampleRate);
    checkAL("fill a buffer");
    this.#frames = frames;
    this.#channels = format.channels;
    this.#sampleRate = format.sampleRate;
    return this;
  }
}
