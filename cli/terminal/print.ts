import { printable } from "../../src/support/text.ts";

const encoder = new TextEncoder();

function write(stream: { writeSync(bytes: Uint8Array): number }, text: string): void {
  try {
    for (let bytes = encoder.encode(text); bytes.length > 0;) {
      bytes = bytes.subarray(stream.writeSync(bytes));
    }
  } catch (error) {
    // Output is dropped if its reader (such as `head`) or the terminal has gone, since the job has
    // not failed.
    if (!(error instanceof Deno.errors.BrokenPipe) && stream !== Deno.stderr) throw error;
  }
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
