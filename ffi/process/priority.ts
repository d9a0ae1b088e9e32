import { openLibc } from "../native/libc.ts";

const NICENESS = { raised: -10, lowered: 10 };

/**
 * Changes the priority of this thread and of those that it starts. Only Linux has a priority for
 * each thread, and raising it needs root or a resource limit that allows it.
 */
export function setThreadPriority(priority: keyof typeof NICENESS): void {
  if (Deno.build.os !== "linux") return;
  // int nice(int increment)
  const libc = openLibc({ nice: { parameters: ["i32"], result: "i32" } });
  libc?.symbols.nice(NICENESS[priority]);
  libc?.close();
}
