import { openLibc } from "../native/libc.ts";

/**
 * Whether this process is a shell's background job, which would be stopped if it read the keyboard.
 */
export function isBackgroundJob(): boolean {
  const libc = openLibc({
    // pid_t tcgetpgrp(int descriptor), pid_t getpgrp(void)
    tcgetpgrp: { parameters: ["i32"], result: "i32" },
    getpgrp: { parameters: [], result: "i32" },
  });
  if (!libc) return false;
  const [foreground, own] = [libc.symbols.tcgetpgrp(2), libc.symbols.getpgrp()];
  libc.close();
  return foreground >= 0 && foreground !== own;
}
