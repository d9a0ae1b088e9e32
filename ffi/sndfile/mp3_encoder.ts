import { quietly } from "../native/quiet.ts";
import { lastError, loadSndfile, SF, SndfileError, SoundInfo } from "./library.ts";
import { VirtualIo } from "./virtual_io.ts";

const SET_BITRATE_MODE = 0x1305;
const CONSTANT_BITRATE = 0;
/** libsndfile's way to ask for 192 kb/s, on its scale from 320 down to 32. */
const COMPRESSION = 0.44;

/** Encodes an endless stereo stream, which a player can join at any frame. */
export class Mp3Encoder {
  readonly #io: VirtualIo;
  #file: Deno.PointerValue;

  constructor(sampleRate: number, write: (bytes: Uint8Array) => void) {
    const sf = loadSndfile().symbols;
    const info = new SoundInfo();
    info.fields.set([sampleRate, 2, SF.MPEG | SF.MPEG_LAYER_III]);
    this.#io = new VirtualIo({
      size: 0,
      read: () => new Uint8Array(),
      write: (bytes) => this.#file && write(bytes),
    });
    this.#file = quietly(() => sf.sf_open_virtual(this.#io.table, SF.WRITE, info.bytes, null));
    if (!this.#file) {
      this.#io.close();
      throw new SndfileError(`MP3 needs libsndfile 1.1 or later (${lastError(null)})`);
    }
    sf.sf_command(this.#file, SET_BITRATE_MODE, Int32Array.of(CONSTANT_BITRATE), 4);
    sf.sf_command(this.#file, SF.SET_COMPRESSION_LEVEL, Float64Array.of(COMPRESSION), 8);
  }

  encode(stereo: Float32Array<ArrayBuffer>): void {
    if (this.#file) {
      loadSndfile().symbols.sf_writef_float(this.#file, stereo, BigInt(stereo.length >> 1));
    }
  }

  close(): void {
    const file = this.#file;
    if (!file) return;
    this.#file = null;
    loadSndfile().symbols.sf_close(file);
    this.#io.close();
  }
}
