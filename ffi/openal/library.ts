import { type Library, type LibrarySpec, loadLibrary, pin } from "../library.ts";
import { copyOfLibrary } from "../library_copy.ts";
import { withSilentLog } from "../quiet.ts";
import { SYMBOLS } from "./symbols.ts";

/** Apple's own OpenAL framework lacks the extensions used here, so only OpenAL Soft is sought. */
export const OPENAL: LibrarySpec = {
  title: "OpenAL Soft",
  variable: "SONAL_OPENAL_PATH",
  files: {
    linux: ["libopenal.so.1", "libopenal.so"],
    darwin: ["libopenal.1.dylib"],
    windows: ["soft_oal.dll", "OpenAL32.dll"],
  },
  packages: {
    apt: "libopenal1",
    dnf: "openal-soft",
    pacman: "openal",
    brew: "openal-soft",
    windows: "Download it from https://openal-soft.org and put soft_oal.dll in a folder on PATH.",
  },
};

let library: Library<typeof SYMBOLS> | undefined;

/** Loads OpenAL Soft on first use. */
export function loadOpenAL(): Library<typeof SYMBOLS> {
  return library ??= withSilentLog(() => loadLibrary(OPENAL, SYMBOLS));
}

/**
 * OpenAL picks its sound system once, when it is first used. This loads a copy that will pick again,
 * for the devices that this thread opens from now on. Says whether that could be done.
 */
export function reloadOpenAL(): boolean {
  const { path } = loadOpenAL(), copy = copyOfLibrary(path);
  if (!copy) return false;
  try {
    library = { path, symbols: withSilentLog(() => Deno.dlopen(copy, SYMBOLS)).symbols };
  } catch {
    return false;
  }
  pin(copy);
  return true;
}

/** The raw C functions. Call `context.makeCurrent()` before any that starts with `al` alone. */
export function symbols(): Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] {
  return loadOpenAL().symbols;
}
