import { isGranted } from "./environment.ts";

const SYMBOLS = {
  // pid_t tcgetpgrp(int descriptor), pid_t getpgrp(void)
  tcgetpgrp: { parameters: ["i32"], result: "i32" },
  getpgrp: { parameters: [], result: "i32" },
} as const;

const LIBC: Record<string, string> = { linux: "libc.so.6", darwin: "libSystem.B.dylib" };

/** Whether this is a shell's background job, which would be stopped for touching the keyboard. */
export function isBackgroundJob(): boolean {
  const path = LIBC[Deno.build.os];
  if (!path || !isGranted({ name: "ffi" })) return false;
  try {
    const libc = Deno.dlopen(path, SYMBOLS);
    const [foreground, own] = [libc.symbols.tcgetpgrp(2), libc.symbols.getpgrp()];
    libc.close();
    return foreground >= 0 && foreground !== own;
  } catch {
    return false;
  }
}
