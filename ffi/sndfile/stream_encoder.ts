import { quietly } from "../native/quiet.ts";
import { lastError, loadSndfile, SF, SndfileError, SoundInfo } from "./library.ts";
import { VirtualIo } from "./virtual_io.ts";
import type { WriterFormat } from "./writer.ts";

const SET_BITRATE_MODE = 0x1305;
const CONSTANT_BITRATE = 0;
export const MP3 = SF.MPEG | SF.MPEG_LAYER_III;

/**
 * Encodes sound that is sent as it is made. A header cannot be filled in afterwards, so it gives no
 * length, and MP3 gets a constant rate, from which a player can work the length out.
 */
export class StreamEncoder {
  readonly #io: VirtualIo;
  readonly #channels: number;
  #file: Deno.PointerValue;

  constructor(
    { sampleRate, channels, format, compression }: WriterFormat,
    write: (bytes: Uint8Array) => void,
  ) {
    const sf = loadSndfile().symbols;
    const info = new SoundInfo();
    info.fields.set([sampleRate, this.#channels = channels, format]);
    let sent = 0;
    this.#io = new VirtualIo({
      size: 0,
      read: () => new Uint8Array(),
      write: (bytes) => {
        if (this.#io.position < sent) return;
        sent += bytes.length;
        write(bytes);
      },
    });
    this.#file = quietly(() => sf.sf_open_virtual(this.#io.table, SF.WRITE, info.bytes, null));
    if (!this.#file) {
      this.#io.close();
      throw new SndfileError(`This format needs libsndfile 1.1 or later (${lastError(null)})`);
    }
    sf.sf_command(this.#file, SF.SET_CLIPPING, null, 1);
    if (format === MP3) {
      sf.sf_command(this.#file, SET_BITRATE_MODE, Int32Array.of(CONSTANT_BITRATE), 4);
    }
    if (compression === undefined) return;
    sf.sf_command(this.#file, SF.SET_COMPRESSION_LEVEL, Float64Array.of(compression), 8);
  }

  encode(samples: Float32Array<ArrayBuffer>): void {
    const frames = BigInt(samples.length / this.#channels);
    if (this.#file) loadSndfile().symbols.sf_writef_float(this.#file, samples, frames);
  }

  /** Writes what the encoder still holds. */
  close(): void {
    const file = this.#file;
    if (!file) return;
    this.#file = null;
    loadSndfile().symbols.sf_close(file);
    this.#io.close();
  }
}
