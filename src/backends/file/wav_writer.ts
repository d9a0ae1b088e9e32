import { wavHeader } from "../../sources/decode/wav_header.ts";

/**
 * Converts samples to integers at the decoders' scale, so that a file rendered at its own depth is
 * unchanged.
 */
function toIntegers(samples: Float32Array, bits: number): Uint8Array {
  const width = bits / 8;
  const scale = 2 ** (bits - 1);
  const bytes = new Uint8Array(samples.length * width);
  for (let i = 0, at = 0; i < samples.length; i++) {
    const value = Math.max(-scale, Math.min(scale - 1, Math.round(samples[i]! * scale)));
    for (let shift = 0; shift < bits; shift += 8) bytes[at++] = value >> shift;
  }
  return bytes;
}

/** Encodes samples as the data of a WAV file with the given bit depth. */
export function wavBytes(samples: Float32Array, bits: number): Uint8Array {
  return bits === 32
    ? new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength)
    : toIntegers(samples, bits);
}

interface WavFormat {
  sampleRate: number;
  bits: number;
  channels: number;
}

/**
 * Writes a WAV file, which becomes RF64 past 4 GB. libsndfile can do that only with the extensible
 * header, which many programs cannot read. The file is valid after each write, even a failed one.
 */
export class WavWriter {
  #frames = 0;
  #closed = false;

  private constructor(readonly file: Deno.FsFile, readonly format: WavFormat) {}

  /** Starts writing to `path`, which must be an existing, empty file. */
  static async create(path: string, format: WavFormat): Promise<WavWriter> {
    const writer = new WavWriter(await Deno.open(path, { write: true }), format);
    await writer.#writeAt(0, writer.#header).catch((error) =>
      writer.close().then(() => Promise.reject(error))
    );
    return writer;
  }

  async write(samples: Float32Array): Promise<void> {
    const { bits, channels } = this.format;
    const end = this.#header.length + this.#frames * channels * bits / 8;
    try {
      await this.#writeAt(end, wavBytes(samples, bits));
    } catch (error) {
      await this.file.truncate(end).catch(() => {});
      throw error;
    }
    this.#frames += samples.length / channels;
    await this.#writeAt(0, this.#header);
  }

  /** Closes the file. Later calls do nothing. */
  close(): Promise<void> {
    if (!this.#closed) this.file.close();
    this.#closed = true;
    return Promise.resolve();
  }

  get #header(): Uint8Array {
    const { sampleRate, bits, channels } = this.format;
    return wavHeader(sampleRate, bits, this.#frames, channels);
  }

  async #writeAt(offset: number, bytes: Uint8Array): Promise<void> {
    await this.file.seek(offset, Deno.SeekMode.Start);
    while (bytes.length > 0) bytes = bytes.subarray(await this.file.write(bytes));
  }
}
