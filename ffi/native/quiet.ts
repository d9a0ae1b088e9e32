// ALSA, OpenAL and the MP3 decoder print notes through C's `stderr`. Deno writes to the file
// descriptor instead, so pointing that one variable elsewhere hides their output and no other.
import { toCString } from "./c_string.ts";
import { optionalVariable } from "../../src/support/environment.ts";
import { openLibc } from "./libc.ts";

const SYMBOLS = {
  // void *dlsym(void *handle, const char *name)
  dlsym: { parameters: ["isize", "buffer"], result: "pointer" },
  // FILE *fmemopen(void *buffer, size_t size, const char *mode)
  fmemopen: { parameters: ["pointer", "usize", "buffer"], result: "pointer" },
  // int fileno(FILE *file)
  fileno: { parameters: ["pointer"], result: "i32" },
  // FILE *fdopen(int descriptor, const char *mode)
  fdopen: { parameters: ["i32", "buffer"], result: "pointer" },
  // void setbuf(FILE *file, char *buffer)
  setbuf: { parameters: ["pointer", "pointer"], result: "void" },
} as const;

const PLATFORMS: Record<string, { everywhere: bigint; variable: string }> = {
  linux: { everywhere: 0n, variable: "stderr" },
  darwin: { everywhere: -2n, variable: "__stderrp" },
};

interface Switch {
  variable: BigUint64Array;
  /** How many calls to `quietly` are in progress, on all threads. */
  depth: Int32Array;
  loud: bigint;
  quiet: bigint;
  openNull(): bigint;
}

let stderrSwitch: Switch | null | undefined;

function findSwitch(): Switch | null {
  const platform = PLATFORMS[Deno.build.os];
  if (optionalVariable("SONAL_NATIVE_LOG") ?? optionalVariable("ALSOFT_LOGLEVEL")) return null;
  const libc = openLibc(SYMBOLS)?.symbols;
  if (!libc || !platform) return null;
  const address = libc.dlsym(platform.everywhere, toCString(platform.variable));
  // Threads share nothing but the process, so they keep the count in `getdate_err`, a C global that
  // programs have no use for.
  const counter = libc.dlsym(platform.everywhere, toCString("getdate_err"));
  // The output is discarded into a two-byte file in memory. /dev/null would cost a descriptor for
  // each thread ever started.
  const openNull = (): bigint => {
    const file = libc.fmemopen(null, 2n, toCString("w+"));
    if (file) libc.setbuf(file, null);
    return Deno.UnsafePointer.value(file);
  };
  const quiet = openNull();
  if (!address || !quiet) return null;
  let loud = new Deno.UnsafePointerView(address).getPointer();
  // Another thread may have redirected `stderr` at this moment, so the real one is opened afresh.
  if (libc.fileno(loud) !== 2) {
    loud = libc.fdopen(2, toCString("w"));
    if (!loud) return null;
    libc.setbuf(loud, null);
  }
  return {
    variable: new BigUint64Array(Deno.UnsafePointerView.getArrayBuffer(address, 8)),
    depth: new Int32Array(
      counter ? Deno.UnsafePointerView.getArrayBuffer(counter, 4) : new ArrayBuffer(4),
    ),
    loud: Deno.UnsafePointer.value(loud),
    quiet,
    openNull,
  };
}

function enter(): void {
  if (stderrSwitch === undefined) stderrSwitch = findSwitch();
  if (!stderrSwitch) return;
  Atomics.add(stderrSwitch.depth, 0, 1);
  stderrSwitch.variable[0] = stderrSwitch.quiet;
}

function leave(): void {
  if (stderrSwitch && Atomics.sub(stderrSwitch.depth, 0, 1) === 1) {
    stderrSwitch.variable[0] = stderrSwitch.loud;
  }
}

/**
 * Runs `call` with the native libraries' stderr output hidden. If it returns a promise, the output
 * stays hidden until that settles.
 */
export function quietly<Result>(call: () => Result): Result {
  enter();
  let result: Result | undefined;
  try {
    return result = call();
  } finally {
    if (result instanceof Promise) result.then(leave, leave);
    else leave();
  }
}

/**
 * Loads a library that keeps the `stderr` it first sees as its log, which silences it for good.
 * OpenAL 1.19 closes that log when it is unloaded, so it is given a file of its own.
 */
export function withSilentLog<Result>(load: () => Result): Result {
  return quietly(() => {
    if (!stderrSwitch) return load();
    const { variable, quiet, loud, openNull } = stderrSwitch;
    variable[0] = openNull() || loud;
    try {
      return load();
    } finally {
      variable[0] = quiet;
    }
  });
}
