import { isGranted } from "../../../ffi/environment.ts";
import { failure, toEngineError } from "../../errors.ts";
import { quote } from "../../text.ts";
import type { SidecarOptions } from "./options.ts";

async function ownRuntime(): Promise<string[]> {
  if (Deno.build.standalone) return [Deno.execPath(), "runtime"];
  const { RUNTIME_URL } = await import("../../wire/serve_runtime.ts");
  // It cannot play without the first two. Of the rest it gets only what this process has.
  const granted = (["env", "write", "net", "run", "sys", "import"] as const).filter((name) =>
    isGranted({ name })
  );
  const flags = ["ffi", "read", ...granted].map((name) => `--allow-${name}`);
  const entry = RUNTIME_URL.startsWith("file:")
    ? (await import("node:url")).fileURLToPath(RUNTIME_URL)
    : RUNTIME_URL;
  return [Deno.execPath(), "run", "--quiet", "--no-prompt", ...flags, entry];
}

export async function spawnRuntime(
  { executablePath, args = [] }: SidecarOptions,
): Promise<Deno.ChildProcess> {
  try {
    const [program, ...first] = executablePath ? [executablePath] : await ownRuntime();
    return new Deno.Command(program!, {
      args: [...first, ...args],
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  } catch (error) {
    const name = executablePath ? `The runtime ${quote(executablePath)}` : "Sonal's runtime";
    if (error instanceof Deno.errors.NotFound) {
      throw failure("library_missing", `${name} was not found.`);
    }
    throw toEngineError(error, "internal_error", `${name} could not be started`);
  }
}
