import { quietly } from "../quiet.ts";
import { readHeader, type SoundHeader } from "./header.ts";
import { lastError, loadSndfile, openPath, SF, SndfileError, SoundInfo } from "./library.ts";
import { type VirtualFile, VirtualIo } from "./virtual_io.ts";

const SEEK_SET = 0;

/** Decodes one file to floats. Calls may overlap; they run in order. */
export class SoundReader {
  readonly header: SoundHeader;
  #file: Deno.PointerObject | null;
  readonly #io: VirtualIo | null;
  #lastCall: Promise<unknown> = Promise.resolve();

  private constructor(file: Deno.PointerObject, info: SoundInfo, io: VirtualIo | null) {
    this.#file = file;
    this.#io = io;
    this.header = readHeader(file, info);
  }

  /** Opens a path. All disk access and decoding happen off the JavaScript thread. */
  static async open(path: string): Promise<SoundReader> {
    const info = new SoundInfo();
    const file = await quietly(() => openPath(path, SF.READ, info));
    if (!file) {
      throw new SndfileError(`Could not decode ${JSON.stringify(path)}: ${lastError(null)}`);
    }
    return new SoundReader(file, info, null);
  }

  /** Opens bytes that JavaScript supplies. Decoding happens on this thread. */
  static openVirtual(bytes: VirtualFile, name = "the data"): SoundReader {
    const sf = loadSndfile().symbols;
    const info = new SoundInfo();
    const io = new VirtualIo(bytes);
    const file = quietly(() => sf.sf_open_virtual(io.table, SF.READ, info.bytes, null));
    if (file) return new SoundReader(file, info, io);
    io.close();
    throw new SndfileError(`Could not decode ${name}: ${lastError(null)}`);
  }

  /** How far into a virtual file the decoder has read. */
  get bytePosition(): number {
    return this.#io?.position ?? 0;
  }

  /** Fills `into` with whole frames and says how many. 0 is the end. */
  read(into: Float32Array): Promise<number> {
    const frames = BigInt(Math.floor(into.length / this.header.channels));
    const samples = into as Float32Array<ArrayBuffer>;
    return this.#inTurn(0, async (file) => {
      const sf = loadSndfile().symbols;
      const read = this.#io ? sf.sf_readf_float : sf.sf_readf_floatAsync;
      return Math.max(0, Number(await quietly(() => read(file, samples, frames))));
    });
  }

  /** Moves to `frame`. False if it cannot, as when that is past the end. */
  seek(frame: number): Promise<boolean> {
    return this.#inTurn(false, async (file) => {
      const sf = loadSndfile().symbols;
      const seek = this.#io ? sf.sf_seek : sf.sf_seekAsync;
      return Number(await quietly(() => seek(file, BigInt(frame), SEEK_SET))) === frame;
    });
  }

  close(): Promise<void> {
    return this.#inTurn(undefined, (file) => {
      this.#file = null;
      loadSndfile().symbols.sf_close(file);
      this.#io?.close();
    });
  }

  // A handle must not be used by two threads at once, nor freed while one uses it.
  #inTurn<Result>(
    whenClosed: Result,
    call: (file: Deno.PointerObject) => Result | Promise<Result>,
  ): Promise<Result> {
    const result = this.#lastCall.then(() => this.#file ? call(this.#file) : whenClosed);
    this.#lastCall = result.catch(() => {});
    return result;
  }
}
