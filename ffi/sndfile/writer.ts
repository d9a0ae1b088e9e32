import { quietly } from "../native/quiet.ts";
import { lastError, loadSndfile, openPath, SF, SndfileError, SoundInfo } from "./library.ts";

export interface WriterFormat {
  sampleRate: number;
  channels: number;
  /** An `SF` container and encoding, or-ed together. */
  format: number;
  /** The compression level, from 0 (largest and best) to 1. */
  compression?: number;
}

/** Encodes one file, off the JavaScript thread. Await each call before the next. */
export class SoundWriter {
  #file: Deno.PointerObject | null;
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(file: Deno.PointerObject, readonly path: string, readonly channels: number) {
    this.#file = file;
  }

  static async create(path: string, format: WriterFormat): Promise<SoundWriter> {
    const sf = loadSndfile().symbols;
    const info = new SoundInfo();
    info.fields.set([format.sampleRate, format.channels, format.format]);
    const file = await quietly(() => openPath(path, SF.WRITE, info));
    if (!file) throw new SndfileError(lastError(null));
    // Without clipping, a full-scale sample wraps round in the integer formats.
    sf.sf_command(file, SF.SET_CLIPPING, null, 1);
    if (format.compression !== undefined) {
      sf.sf_command(file, SF.SET_COMPRESSION_LEVEL, Float64Array.of(format.compression), 8);
    }
    return new SoundWriter(file, path, format.channels);
  }

  /** Appends interleaved samples, which must stay unchanged until this resolves. */
  async write(samples: Float32Array): Promise<void> {
    const file = this.#file;
    if (!file) throw new SndfileError("the file is closed");
    const frames = BigInt(Math.floor(samples.length / this.channels));
    const writing = loadSndfile().symbols
      .sf_writef_floatAsync(file, samples as Float32Array<ArrayBuffer>, frames);
    this.#writing = writing;
    if (await writing !== frames || loadSndfile().symbols.sf_error(file) !== 0) {
      throw new SndfileError(lastError(file));
    }
  }

  /** Finishes the file. Harmless when repeated. */
  async close(): Promise<void> {
    const file = this.#file;
    this.#file = null;
    await this.#writing;
    if (!file) return;
    if (loadSndfile().symbols.sf_close(file) !== 0) {
      throw new SndfileError("the file could not be finished");
    }
    // `sf_close` hides a failure to write the encoder's last bytes. Writing one more byte here
    // reveals a full disk.
    using written = await Deno.open(this.path, { write: true });
    const size = await written.seek(0, Deno.SeekMode.End);
    await written.write(new Uint8Array(1));
    await written.truncate(size);
  }
}
