// The build gives these to Sonal's modules in place of Deno's globals. A user's code sees none.
import "./polyfills.ts";
import { writeSync } from "node:fs";
import process from "node:process";
import { inspect } from "node:util";
import { files } from "./files.ts";

/** Makes a class whose instances are the errors of Node's that have one of `codes`. */
function errorsWith(...codes: string[]): object {
  return { [Symbol.hasInstance]: (error: unknown) => codes.includes(Object(error).code) };
}

const beforeExit = new Set<() => void>();
process.on("exit", () => beforeExit.forEach((listener) => listener()));

export const Deno = {
  ...files,
  build: { os: process.platform === "win32" ? "windows" : process.platform },
  env: { get: (variable: string): string | undefined => process.env[variable] },
  errors: {
    NotFound: errorsWith("ENOENT"),
    NotADirectory: errorsWith("ENOTDIR"),
    PermissionDenied: errorsWith("EACCES", "EPERM"),
    NotCapable: errorsWith("ERR_ACCESS_DENIED"),
  },
  // Code that would call a native library takes the way that it has for a lack of permission.
  permissions: {
    querySync: ({ name }: { name: string }) => ({ state: name === "ffi" ? "denied" : "granted" }),
  },
  stderr: { writeSync: (bytes: Uint8Array): number => writeSync(2, bytes) },
  inspect: (value: unknown, options: { iterableLimit: number }): string =>
    inspect(value, { ...options, maxArrayLength: options.iterableLimit }),
  unrefTimer: (timer: { unref(): void }): void => timer.unref(),
};

export function addEventListener(_event: "unload", listener: () => void): void {
  beforeExit.add(listener);
}

export function removeEventListener(_event: "unload", listener: () => void): void {
  beforeExit.delete(listener);
}

export function reportError(error: unknown): never {
  throw error;
}
