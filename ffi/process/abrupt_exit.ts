import { openLibc } from "../native/libc.ts";

/** Has the process skip its libraries' destructors when it exits, since a thread is stuck inside one of them. */
export function exitWithoutDestructors(): void {
  // void _exit(int status)
  const libc = openLibc({ _exit: { parameters: ["i32"], result: "void" } });
  addEventListener("unload", () => libc?.symbols._exit(Deno.exitCode));
}
