import { printable } from "../../src/support/text.ts";

const encoder = new TextEncoder();

/** Gives false if the stream's reader (such as `head`) or the terminal has gone, which is no failure. */
function write(
  stream: { writeSync(bytes: Uint8Array): number },
  data: string | Uint8Array,
): boolean {
  try {
    for (let bytes = typeof data === "string" ? encoder.encode(data) : data; bytes.length > 0;) {
      bytes = bytes.subarray(stream.writeSync(bytes));
    }
    return true;
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe) && stream !== Deno.stderr) throw error;
    return false;
  }
}

/** Writes data to stdout exactly as given, and says whether anything still reads it. */
export function writeData(data: string | Uint8Array): boolean {
  return write(Deno.stdout, data);
}

/** Prints a line of data on stdout. */
export function printData(text: string): void {
  write(Deno.stdout, text + "\n");
}

/** Writes text to stderr exactly as given. */
export function writeStatus(text: string): void {
  write(Deno.stderr, text);
}

/** Prints a message on one line of stderr, with any control characters made safe. */
export function printMessage(message: string): void {
  writeStatus(`sonal: ${printable(message)}\n`);
}
