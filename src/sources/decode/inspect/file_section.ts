// Speech servers send a whole file for each sentence down one pipe, and the lengths in the headers
// are often made up. So a file is taken to end where the next one's header begins.
import { type ByteSource, readBytes } from "../bytes/byte_source.ts";

/**
 * The headers that begin a file, where a dot stands for any byte. Each has eight fixed bytes, which
 * samples do not match by chance.
 */
const SIGNATURES = [
  "RIFF....WAVE",
  "RF64....WAVE",
  "RIFX....WAVE",
  "FORM....AIFF",
  "FORM....AIFC",
  "fLaC\0\0\0\x22",
  "fLaC\x80\0\0\x22",
];
const SIGNATURE_BYTES = 12;
const FIRST_BYTES = new Uint8Array(256);
for (const signature of SIGNATURES) FIRST_BYTES[signature.charCodeAt(0)] = 1;
const STEP = 65_536;

/** Whether the bytes from `at` match a signature, or the start of one if `data` ends first. */
function couldBegin(data: Uint8Array, at: number): boolean {
  return SIGNATURES.some((signature) => {
    for (let i = 0; i < signature.length && at + i < data.length; i++) {
      if (signature[i] !== "." && signature.charCodeAt(i) !== data[at + i]) return false;
    }
    return true;
  });
}

function firstCandidate(data: Uint8Array): number {
  let at = 0;
  while (at < data.length && !(FIRST_BYTES[data[at]!] && couldBegin(data, at))) at++;
  return at;
}

/**
 * Finds where one file ends among several WAV, AIFF or FLAC files that have been joined end to end.
 */
export class FileSection {
  /** Every byte before this offset is known to belong to the file. */
  known: number;
  complete = false;
  /** Where the next file begins, once that has been seen. */
  next: number | null = null;

  /**
   * The search for the next header begins at `from`, which must be past the file's own first byte.
   */
  constructor(readonly bytes: ByteSource, from: number) {
    this.known = from;
  }

  /**
   * Reads on until the file is known to include `offset`, or has ended. It never waits for bytes
   * beyond that.
   */
  async reach(offset: number): Promise<void> {
    while (!this.complete && this.known <= offset) {
      const from = this.known,
        data = await this.bytes.read(from, STEP),
        clear = firstCandidate(data);
      const head = clear > 0 ? data : await readBytes(this.bytes, from, SIGNATURE_BYTES);
      const begins = clear === 0 && head.length === SIGNATURE_BYTES && couldBegin(head, 0);
      if (begins) this.next = from;
      if (begins || data.length === 0) this.complete = true;
      else this.known = from + Math.max(1, clear);
    }
  }
}
