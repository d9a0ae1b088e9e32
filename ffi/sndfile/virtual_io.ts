/** Bytes that libsndfile reads through callbacks, instead of from a path. */
export interface VirtualFile {
  size: number;
  /** Returns up to `length` bytes. An empty array means the end. */
  read(offset: number, length: number): Uint8Array;
  /** Receives a copy of the bytes that libsndfile writes. */
  write?(bytes: Uint8Array): void;
}

const SEEK_CUR = 1;
const SEEK_END = 2;
/**
 * From 1.2.2, libsndfile searches back from the claimed end of an Ogg stream until it finds a page,
 * which for a stream of unknown size would take days. A failed seek ends the search, so seeks to
 * this far out fail once so many reads in a row have found nothing.
 */
const FAR_OUT = 2 ** 40, MAX_EMPTY_READS = 16;

/** The C struct `SF_VIRTUAL_IO` for one file, and the callbacks that it points to. */
export class VirtualIo {
  /** How far libsndfile has read. */
  position = 0;
  /** Whether the bytes have ended before the size that was claimed for them. */
  ranOut = false;
  #emptyReads = 0;
  readonly table: BigUint64Array<ArrayBuffer>;
  readonly #callbacks: { pointer: Deno.PointerObject; close(): void }[];

  constructor(file: VirtualFile) {
    const length = new Deno.UnsafeCallback(
      { parameters: ["pointer"], result: "i64" },
      () => BigInt(file.size),
    );
    const seek = new Deno.UnsafeCallback(
      { parameters: ["i64", "i32", "pointer"], result: "i64" },
      (offset, whence) => {
        const origin = whence === SEEK_CUR ? this.position : whence === SEEK_END ? file.size : 0;
        const target = origin + Number(offset);
        if (!Number.isSafeInteger(target) || target < 0) return -1n;
        if (target > FAR_OUT && this.#emptyReads >= MAX_EMPTY_READS) return -1n;
        return BigInt(this.position = target);
      },
    );
    const read = new Deno.UnsafeCallback(
      { parameters: ["pointer", "i64", "pointer"], result: "i64" },
      (destination, count) =>
        BigInt(destination ? this.#fill(file, destination, Number(count)) : 0),
    );
    const write = new Deno.UnsafeCallback(
      { parameters: ["pointer", "i64", "pointer"], result: "i64" },
      (source, count) => {
        if (!source || !file.write) return 0n;
        file.write(
          new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(source, Number(count)).slice(0)),
        );
        this.position += Number(count);
        return count;
      },
    );
    const tell = new Deno.UnsafeCallback(
      { parameters: ["pointer"], result: "i64" },
      () => BigInt(this.position),
    );
    this.#callbacks = [length, seek, read, write, tell];
    this.table = BigUint64Array.from(this.#callbacks, (c) => Deno.UnsafePointer.value(c.pointer));
  }

  // Reads until `count` bytes are filled or the file ends, because libsndfile takes a short read
  // for the end.
  #fill(file: VirtualFile, destination: Deno.PointerObject, count: number): number {
    let filled = 0;
    while (filled < count) {
      const bytes = file.read(this.position, count - filled).subarray(0, count - filled);
      if (bytes.length === 0) break;
      new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(destination, bytes.length, filled))
        .set(bytes);
      filled += bytes.length;
      this.position += bytes.length;
    }
    if (filled === 0 && count > 0) this.ranOut = this.position < file.size;
    this.#emptyReads = filled === 0 ? this.#emptyReads + 1 : 0;
    return filled;
  }

  close(): void {
    for (const callback of this.#callbacks) callback.close();
  }
}
