import process from "node:process";
import { Console } from "node:console";
import { writeAll } from "../../src/support/write_all.ts";
import { openLibc } from "../native/libc.ts";
import { JobQueue } from "../../src/support/job_queue.ts";

const SYMBOLS = {
  // int dup(int descriptor), int dup2(int from, int to)
  dup: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  // ssize_t write(int descriptor, const void *bytes, size_t count)
  write: { parameters: ["i32", "buffer", "usize"], result: "isize", nonblocking: true },
  // int poll(struct pollfd *descriptors, nfds_t count, int timeout)
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32", nonblocking: true },
} as const;

const WRITABLE = 4;
/** A descriptor that polls as ready and then fails this many writes will never work. */
const MAX_FAILURES = 10;

type WriteSome = (bytes: Uint8Array<ArrayBuffer>) => Promise<number>;

/** Moves the real stdout to a descriptor that nothing else knows, native libraries included. */
function moveDescriptor(): WriteSome | null {
  const libc = openLibc(SYMBOLS)?.symbols;
  const descriptor = libc?.dup(1) ?? -1;
  if (!libc || descriptor < 0 || libc.dup2(2, 1) < 0) return null;
  return async (bytes) => {
    for (let failures = 0; failures < MAX_FAILURES; failures++) {
      const count = Number(await libc.write(descriptor, bytes, BigInt(bytes.length)));
      if (count >= 0) return count;
      // The pipe may only be full, so wait for room. A pollfd is the descriptor, then the events
      // wanted and those found.
      await libc.poll(new Int32Array([descriptor, WRITABLE]), 1n, -1);
    }
    throw new Deno.errors.BrokenPipe("stdout is closed");
  };
}

function moveConsole(): WriteSome {
  Object.assign(globalThis.console, new Console(process.stderr));
  return (bytes) => Deno.stdout.write(bytes);
}

/**
 * Reserves stdout for a protocol: all other printing goes to stderr from now on. Returns a function
 * that writes each message whole, in the order of its calls.
 */
export function takeStdout(): (bytes: Uint8Array) => Promise<void> {
  const write = moveDescriptor() ?? moveConsole();
  const writes = new JobQueue();
  return (bytes) => writes.run(() => writeAll({ write }, new Uint8Array(bytes)));
}
