import { wavHeader } from "../../src/sources/decode/wav_header.ts";

/** Scaled as decoders scale, so that a file passed through at its own depth is unchanged. */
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

/**
 * Writes stereo WAV, going on as RF64 past 4 GB. libsndfile can do that only with the extensible
 * header, which many programs cannot read.
 */
export class WavWriter {
  #frames = 0;
  #closed = false;

  private constructor(
    readonly file: Deno.FsFile,
    readonly sampleRate: number,
    readonly bits: number,
  ) {}

  static async create(path: string, sampleRate: number, bits: number): Promise<WavWriter> {
    const writer = new WavWriter(await Deno.open(path, { write: true }), sampleRate, bits);
    await writer.file.seek(wavHeader(sampleRate, bits, 0).length, Deno.SeekMode.Start);
    return writer;
  }

  write(samples: Float32Array): Promise<void> {
    this.#frames += samples.length / 2;
    const { buffer, byteOffset, byteLength } = samples;
    return this.#writeAll(
      this.bits === 32
        ? new Uint8Array(buffer, byteOffset, byteLength)
        : toIntegers(samples, this.bits),
    );
  }

  /** Finishes the file. Harmless when repeated. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    using _ = this.file;
    await this.file.seek(0, Deno.SeekMode.Start);
    await this.#writeAll(wavHeader(this.sampleRate, this.bits, this.#frames));
  }

  async #writeAll(bytes: Uint8Array): Promise<void> {
    while (bytes.length > 0) bytes = bytes.subarray(await this.file.write(bytes));
  }
}
