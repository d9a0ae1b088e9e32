import { toCString } from "./c_string.ts";
import { isGranted, optionalVariable } from "../../src/support/environment.ts";
import { exists } from "../../src/support/exists.ts";
import { installHint, type Packages } from "../../src/support/install_hint.ts";
import { openLibc } from "./libc.ts";
import { packagedCopy } from "./packaged.ts";

/** A native library could not be loaded. The message says which command or flag fixes it. */
export class LibraryError extends Error {
  /** The name of this class. */
  override name = "LibraryError";

  /** Makes the error for a library that is absent, or that Deno may not load. */
  constructor(readonly code: "library_missing" | "permission_denied", message: string) {
    super(message);
  }
}

/** How to find one native library. */
export interface LibrarySpec {
  title: string;
  /** The environment variable that names one file to load, instead of searching. */
  variable: string;
  files: { linux: string[]; darwin: string[]; windows: string[] };
  packages: Packages;
}

// Homebrew keeps openal-soft out of the default search path, and dyld does not search Homebrew.
const MAC_PREFIXES = ["/opt/homebrew", "/usr/local"];

/** The names to hand to the system's loader, best first. */
export function searchPaths(spec: LibrarySpec, os: string = Deno.build.os): string[] {
  if (os === "windows") return spec.files.windows;
  if (os !== "darwin") return spec.files.linux;
  const folders = MAC_PREFIXES.map((prefix) => `${prefix}/opt/${spec.packages.brew}/lib/`);
  return [...folders, "/opt/local/lib/", ""]
    .flatMap((folder) => spec.files.darwin.map((file) => folder + file));
}

/** The names that the library's file has on a system, the usual one first. */
export function filesFor({ files }: LibrarySpec, os: string = Deno.build.os): string[] {
  return os === "windows" || os === "darwin" ? files[os] : files.linux;
}

/** The paths of any copies of the library that were shipped in a compiled program's folder. */
function besideProgram(spec: LibrarySpec): string[] {
  const { standalone, os } = Deno.build;
  if (!standalone || !isGranted({ name: "read" }) || !exists(Deno.execPath())) return [];
  // On macOS, `Deno.execPath()` may be a link to the program.
  const folder = Deno.realPathSync(Deno.execPath()).replace(/[^/\\]*$/, "");
  return filesFor(spec, os).map((file) => folder + file).filter(exists);
}

function* candidates(spec: LibrarySpec): Generator<string> {
  yield* besideProgram(spec);
  const packaged = packagedCopy(filesFor(spec)[0]!);
  if (packaged) yield packaged;
  yield* searchPaths(spec);
}

/** A loaded library, and the name it was loaded by. */
export interface Library<Symbols extends Deno.ForeignLibraryInterface> {
  path: string;
  symbols: Deno.DynamicLibrary<Symbols>["symbols"];
}

/**
 * Keeps a library loaded for good. Deno unloads a worker's libraries when the worker ends, even
 * while their own threads are running.
 */
export function pin(path: string): void {
  const LAZY = 1;
  const NO_DELETE = Deno.build.os === "darwin" ? 0x80 : 0x1000;
  // void *dlopen(const char *path, int flags)
  const libc = openLibc({ dlopen: { parameters: ["buffer", "i32"], result: "pointer" } });
  libc?.symbols.dlopen(toCString(path), LAZY | NO_DELETE);
  libc?.close();
}

/** Loads a library for the life of the process, or throws a {@linkcode LibraryError}. */
export function loadLibrary<const Symbols extends Deno.ForeignLibraryInterface>(
  spec: LibrarySpec,
  symbols: Symbols,
): Library<Symbols> {
  // Using pointers needs all of --allow-ffi; a list of allowed paths is not enough.
  if (
    !isGranted({ name: "ffi" }) && Deno.permissions.requestSync({ name: "ffi" }).state !== "granted"
  ) {
    throw new LibraryError(
      "permission_denied",
      `Deno may not load ${spec.title}. Run again with --allow-ffi.`,
    );
  }
  const override = optionalVariable(spec.variable);
  let cause = "";
  for (const path of override ? [override] : candidates(spec)) {
    try {
      const library = { path, symbols: Deno.dlopen(path, symbols).symbols };
      pin(path);
      return library;
    } catch (error) {
      cause ||= (error as Error).message.split("\n")[0]!.replace(
        /^(Could not open library: )+/,
        "",
      );
    }
  }
  const hint = installHint(spec.packages);
  throw new LibraryError(
    "library_missing",
    override
      ? `${spec.variable} is ${JSON.stringify(override)}, which does not load as ${spec.title} ` +
        `(${cause}). Correct it, or unset it to use the system's copy. ${hint}`
      : `${spec.title} was not found (${cause}). To use a copy of your own, set ` +
        `${spec.variable} and allow it with --allow-env. ${hint}`,
  );
}
