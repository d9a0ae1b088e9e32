import { openLibc } from "../native/libc.ts";

/** glibc keeps freed memory for later, which is hundreds of megabytes once a model has gone. */
export function returnFreedMemory(): void {
  // int malloc_trim(size_t pad)
  const libc = openLibc({ malloc_trim: { parameters: ["usize"], result: "i32" } });
  libc?.symbols.malloc_trim(0n);
  libc?.close();
}
