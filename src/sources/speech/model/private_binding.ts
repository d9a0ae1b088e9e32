// onnxruntime-node 1.21 keeps JavaScript objects in C++ globals. If two
// threads load it (two engines, or an application that runs models of its own), one ends up using
// the other's objects, and the process aborts. A copy of its small binding has globals of its own.
import Module from "node:module";
import { basename, dirname, join } from "node:path";
import { isGranted } from "../../../support/environment.ts";

const BINDING = "onnxruntime_binding.node";
const RUNTIME = /^(?:libonnxruntime\.so\.1|libonnxruntime\.[\d.]+dylib|onnxruntime\.dll)$/;

type Loader = (module: unknown, path: string) => unknown;

function copyOf(path: string): string {
  // The binding looks for the runtime library beside itself unless that is already loaded, so it is
  // loaded here first.
  for (const { name } of Deno.readDirSync(dirname(path))) {
    if (RUNTIME.test(name)) Deno.dlopen(join(dirname(path), name), {});
  }
  const copy = Deno.makeTempFileSync({ prefix: "sonal-", suffix: ".node" });
  Deno.copyFileSync(path, copy);
  return copy;
}

/**
 * Makes this thread load its own copy of the binding, if it may write one. Call this before
 * importing the packages.
 */
export function usePrivateBinding(): void {
  const loaders = (Module as unknown as { _extensions: Record<string, Loader> })._extensions;
  const load = loaders[".node"]!;
  loaders[".node"] = (module, path) => {
    if (basename(path) !== BINDING || !isGranted({ name: "write" })) return load(module, path);
    let copy = path;
    try {
      return load(module, copy = copyOf(path));
    } catch {
      // The folder for temporary files may be full, or may forbid running code.
      return load(module, path);
    } finally {
      if (copy !== path) Deno.remove(copy).catch(() => {});
    }
  };
}
