import { printable } from "../../src/support/text.ts";

const encoder = new TextEncoder();

function write(stream: { writeSync(bytes: Uint8Array): number }, text: string): void {
  try {
    for (let bytes = encoder.encode(text); bytes.length > 0;) {
      bytes = bytes.subarray(stream.writeSync(bytes));
    }
  } catch (error) {
    // The reader has gone, as `head` does, or the terminal has. Neither is a failure of the job.
    if (!(error instanceof Deno.errors.BrokenPipe) && stream !== Deno.stderr) throw error;
  }
}

/** Data: a line on stdout. */
export function printData(text: string): void {
  write(Deno.stdout, text + "\n");
}

/** Everything else, exactly as given. */
export function writeStatus(text: string): void {
  write(Deno.stderr, text);
}

/** A message for people, on one line, safe to show whatever it quotes. */
export function printMessage(message: string): void {
  writeStatus(`sonal: ${printable(message)}\n`);
}
