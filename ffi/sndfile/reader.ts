import { quietly } from "../native/quiet.ts";
import { JobQueue } from "../../src/support/job_queue.ts";
import { readHeader, type SoundHeader } from "./header.ts";
import { lastError, loadSndfile, openPath, SF, SndfileError, SoundInfo } from "./library.ts";
import { withTag } from "./resource_fork.ts";
import { type VirtualFile, VirtualIo } from "./virtual_io.ts";

const SEEK_SET = 0;
/**
 * How often a failed read is tried again. A read that meets damage fails, and the next one starts a
 * kilobyte or so further on.
 */
const MAX_ATTEMPTS = 256;
const BLOCK_STEP = 64;

/** Decodes one file to floats. Calls may overlap; they run in order. */
export class SoundReader {
  readonly header: SoundHeader;
  #file: Deno.PointerObject | null;
  readonly #calls = new JobQueue();

  private constructor(
    file: Deno.PointerObject,
    info: SoundInfo,
    private readonly io: VirtualIo | null,
    private readonly addedBytes = 0,
  ) {
    this.#file = file;
    this.header = readHeader(file, info);
    if (io) io.ranOut = false;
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
    const shown = withTag(bytes), io = new VirtualIo(shown);
    const file = quietly(() => sf.sf_open_virtual(io.table, SF.READ, info.bytes, null));
    if (file) return new SoundReader(file, info, io, shown.size - bytes.size);
    io.close();
    throw new SndfileError(`Could not decode ${name}: ${lastError(null)}`);
  }

  /** How far into a virtual file the decoder has read. */
  get bytePosition(): number {
    return (this.io?.position ?? 0) - this.addedBytes;
  }

  /** Fills `into` with whole frames and returns how many. 0 means the end. */
  read(into: Float32Array): Promise<number> {
    const { channels, format } = this.header;
    const frames = BigInt(Math.floor(into.length / channels));
    const samples = into as Float32Array<ArrayBuffer>;
    const encoding = format & SF.SUBMASK;
    const mpeg = encoding >= SF.MPEG_LAYER_I;
    const inBlocks = encoding >= SF.IMA_ADPCM && encoding < SF.VORBIS;
    return this.#enqueue(0, async (file) => {
      const sf = loadSndfile().symbols;
      if (this.io && inBlocks) return this.#readBlocks(file, this.io, samples);
      const read = this.io ? sf.sf_readf_float : sf.sf_readf_floatAsync;
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        // After an error the MPEG decoder reports no frames even if it wrote some, so NaN marks
        // what is unwritten.
        if (mpeg) samples.fill(NaN);
        const count = Math.max(0, Number(await quietly(() => read(file, samples, frames))));
        if (count > 0 || sf.sf_error(file) === 0) return count;
        const written = mpeg ? samples.findLastIndex((sample) => !Number.isNaN(sample)) + 1 : 0;
        if (written >= channels) return Math.floor(written / channels);
      }
      return 0;
    });
  }

  /** Moves to `frame`. Returns false if that fails, as it does past the end. */
  seek(frame: number): Promise<boolean> {
    return this.#enqueue(false, async (file) => {
      const sf = loadSndfile().symbols;
      const seek = this.io ? sf.sf_seek : sf.sf_seekAsync;
      return Number(await quietly(() => seek(file, BigInt(frame), SEEK_SET))) === frame;
    });
  }

  close(): Promise<void> {
    return this.#enqueue(undefined, (file) => {
      this.#file = null;
      loadSndfile().symbols.sf_close(file);
      this.io?.close();
    });
  }

  // Reads in small steps, and stops when the bytes run out. ADPCM and similar decoders would invent
  // sound up to the claimed size.
  #readBlocks(file: Deno.PointerObject, io: VirtualIo, into: Float32Array<ArrayBuffer>): number {
    const { channels } = this.header;
    const { sf_readf_float } = loadSndfile().symbols;
    let frames = 0;
    while (!io.ranOut) {
      const step = Math.min(BLOCK_STEP, Math.floor(into.length / channels) - frames);
      const count = Number(sf_readf_float(file, into.subarray(frames * channels), BigInt(step)));
      if (count <= 0 || io.ranOut) break;
      frames += count;
    }
    return frames;
  }

  // Queues a call on the handle, which must not be used by two threads at once, nor freed while in
  // use.
  #enqueue<Result>(
    whenClosed: Result,
    call: (file: Deno.PointerObject) => Result | Promise<Result>,
  ): Promise<Result> {
    return this.#calls.run(() => this.#file ? call(this.#file) : whenClosed);
  }
}
