import { openLibc } from "../native/libc.ts";

/**
 * Returns freed memory to the system. glibc would keep it for later, which is hundreds of megabytes
 * after a model is unloaded.
 */
export function returnFreedMemory(): void {
  // int malloc_trim(size_t pad)
  const libc = openLibc({ malloc_trim: { parameters: ["usize"], result: "i32" } });
  libc?.symbols.malloc_trim(0n);
  libc?.close();
}
