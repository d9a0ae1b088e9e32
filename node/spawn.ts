// This module takes the place of src/remote/sidecar/spawn.ts on Node and Bun.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { findDeno, NO_DENO, RUN } from "../scripts/npm/find_deno.mjs";
import { failure, toEngineError } from "../src/api/error.ts";
import type { SidecarOptions } from "../src/remote/sidecar/options.ts";
import { quote } from "../src/support/text.ts";

/** The path is relative to dist/node, where every module of the build lies. */
const RUNTIME = "../npm/src/remote/wire/serve_runtime.js";

let deno: string | undefined;

export function denoProgram(): string {
  if (!(deno ??= findDeno())) throw failure("library_missing", NO_DENO);
  return deno;
}

/** Gives a child of Node's the parts of Deno's interface that the sidecar uses. */
function asDenoChild(child: ChildProcessWithoutNullStreams): Deno.ChildProcess {
  const { pid, stdin, stdout, stderr } = child;
  // If the pipe is broken, the child's exit will explain why.
  stdin.on("error", () => {});
  const writer = {
    write: (bytes: Uint8Array): Promise<void> => Promise.resolve(void stdin.write(bytes)),
    close: (): Promise<void> => Promise.resolve(void stdin.end()),
  };
  let holding = true;
  function hold(wanted: boolean): void {
    if (wanted === holding) return;
    holding = wanted;
    // Each pipe keeps the process alive too.
    for (const part of [child, stdin, stdout, stderr]) Object(part)[wanted ? "ref" : "unref"]?.();
  }
  return {
    pid,
    stdin: { getWriter: () => writer },
    stdout,
    stderr,
    status: new Promise((resolve) => child.on("exit", (code, signal) => resolve({ code, signal }))),
    kill: (signal: "SIGKILL") => child.kill(signal),
    ref: () => hold(true),
    unref: () => hold(false),
  } as unknown as Deno.ChildProcess;
}

export async function spawnRuntime(
  { executablePath, args = [] }: SidecarOptions,
): Promise<Deno.ChildProcess> {
  const own = [...RUN, fileURLToPath(new URL(RUNTIME, import.meta.url)), ...args];
  const [program, words] = executablePath ? [executablePath, args] : [denoProgram(), own];
  try {
    const child = spawn(program, words, { windowsHide: true });
    await once(child, "spawn");
    return asDenoChild(child);
  } catch (error) {
    const name = `The runtime ${quote(program)}`;
    if (Object(error).code === "ENOENT") throw failure("library_missing", `${name} was not found.`);
    throw toEngineError(error, "internal_error", `${name} could not be started`);
  }
}
