// ALSA, OpenAL and the MP3 decoder print notes through C's `stderr`. Deno writes to the file
// descriptor instead, so pointing that one variable at /dev/null hides their output and no other.
import { toCString } from "./c_string.ts";
import { isGranted, optionalVariable } from "./environment.ts";

const SYMBOLS = {
  // void *dlsym(void *handle, const char *name)
  dlsym: { parameters: ["isize", "buffer"], result: "pointer" },
  // FILE *fopen(const char *path, const char *mode)
  fopen: { parameters: ["buffer", "buffer"], result: "pointer" },
  // int fileno(FILE *file)
  fileno: { parameters: ["pointer"], result: "i32" },
  // FILE *fdopen(int descriptor, const char *mode)
  fdopen: { parameters: ["i32", "buffer"], result: "pointer" },
  // void setbuf(FILE *file, char *buffer)
  setbuf: { parameters: ["pointer", "pointer"], result: "void" },
} as const;

const PLATFORMS: Record<string, { libc: string; everywhere: bigint; variable: string }> = {
  linux: { libc: "libc.so.6", everywhere: 0n, variable: "stderr" },
  darwin: { libc: "libSystem.B.dylib", everywhere: -2n, variable: "__stderrp" },
};

interface Switch {
  variable: BigUint64Array;
  loud: bigint;
  quiet: bigint;
}

let stderrSwitch: Switch | null | undefined;
let depth = 0;

function findSwitch(): Switch | null {
  const platform = PLATFORMS[Deno.build.os];
  if (!platform || !isGranted({ name: "ffi" })) return null;
  if (optionalVariable("SONAL_NATIVE_LOG") ?? optionalVariable("ALSOFT_LOGLEVEL")) return null;
  try {
    const libc = Deno.dlopen(platform.libc, SYMBOLS).symbols;
    const address = libc.dlsym(platform.everywhere, toCString(platform.variable));
    const quiet = libc.fopen(toCString("/dev/null"), toCString("we"));
    if (!address || !quiet) return null;
    let loud = new Deno.UnsafePointerView(address).getPointer();
    // Another thread may have it switched off just now.
    if (libc.fileno(loud) !== 2) {
      loud = libc.fdopen(2, toCString("w"));
      if (!loud) return null;
      libc.setbuf(loud, null);
    }
    return {
      variable: new BigUint64Array(Deno.UnsafePointerView.getArrayBuffer(address, 8)),
      loud: Deno.UnsafePointer.value(loud),
      quiet: Deno.UnsafePointer.value(quiet),
    };
  } catch {
    return null;
  }
}

function enter(): void {
  if (stderrSwitch === undefined) stderrSwitch = findSwitch();
  depth++;
  if (stderrSwitch) stderrSwitch.variable[0] = stderrSwitch.quiet;
}

function leave(): void {
  if (--depth === 0 && stderrSwitch) stderrSwitch.variable[0] = stderrSwitch.loud;
}

/** Runs `call` with native libraries' notes hidden, until its promise settles if it gives one. */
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
