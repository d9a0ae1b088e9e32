import { openLibc } from "./libc.ts";

const NICENESS = 10;

/** Lets other threads go before this one and those that it starts. Only Linux does so by thread. */
export function lowerThreadPriority(): void {
  if (Deno.build.os !== "linux") return;
  // int nice(int increment)
  const libc = openLibc({ nice: { parameters: ["i32"], result: "i32" } });
  libc?.symbols.nice(NICENESS);
  libc?.close();
}
