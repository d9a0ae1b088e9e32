import { isGranted } from "../../src/support/environment.ts";

const FILES: Record<string, string> = { linux: "libc.so.6", darwin: "libSystem.B.dylib" };

/**
 * Binds functions of the C library for optional features. Returns null if they cannot be loaded.
 */
export function openLibc<const Symbols extends Deno.ForeignLibraryInterface>(
  symbols: Symbols,
): Deno.DynamicLibrary<Symbols> | null {
  const file = FILES[Deno.build.os];
  try {
    return file && isGranted({ name: "ffi" }) ? Deno.dlopen(file, symbols) : null;
  } catch {
    return null;
  }
}

/**
 * Returns a getter that binds `symbols` on first use and keeps them. It gives null except on Linux.
 */
export function linuxLibc<const Symbols extends Deno.ForeignLibraryInterface>(
  symbols: Symbols,
): () => Deno.DynamicLibrary<Symbols>["symbols"] | null {
  let library: Deno.DynamicLibrary<Symbols> | null = null;
  return () => Deno.build.os === "linux" ? (library ??= openLibc(symbols))?.symbols ?? null : null;
}
