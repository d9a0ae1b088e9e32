import { openLibc } from "../native/libc.ts";

/**
 * Makes the process skip its libraries' destructors when it exits. Use this when a thread may still be
 * inside one of those libraries.
 */
export function exitWithoutDestructors(): void {
  // void _exit(int status)
  const libc = openLibc({ _exit: { parameters: ["i32"], result: "void" } });
  addEventListener("unload", () => libc?.symbols._exit(Deno.exitCode));
}
