import { isGranted } from "../../support/environment.ts";
import { failure, messageOf, toEngineError } from "../../api/error.ts";
import { quote } from "../../support/text.ts";
import { AS_RUNTIME } from "../wire/protocol.ts";
import type { SidecarOptions } from "./options.ts";

/**
 * The environment variables that the runtime reads, to pass on when this process may read only
 * some.
 */
const VARIABLES = ["SONAL_OPENAL_PATH", "SONAL_SNDFILE_PATH", "SONAL_NATIVE_LOG"];

/**
 * Returns the child's permission flags. It always gets FFI and read access, and any other only if
 * this process has it.
 */
function permissionFlags(): string[] {
  const whole = (["env", "write", "net", "run", "import"] as const).filter((name) =>
    isGranted({ name })
  );
  const flags = ["ffi", "read", ...whole].map((name) => `--allow-${name}`);
  const variables = VARIABLES.filter((variable) => isGranted({ name: "env", variable }));
  if (!whole.includes("env") && variables.length > 0) flags.push(`--allow-env=${variables}`);
  const programs = ["ffmpeg", "espeak-ng"].filter((command) => isGranted({ name: "run", command }));
  if (!whole.includes("run") && programs.length > 0) {
    flags.push(`--allow-run=${programs.join(",")}`);
  }
  return flags;
}

function ownProgram(): string[] {
  // A compiled program that ignored the `runtime` argument would start copies of itself without
  // end.
  if (Deno.args[0] === "runtime") {
    throw failure(
      "internal_error",
      'This compiled program was started as its own sidecar. When its first argument is "runtime", ' +
        "it must call main(Deno.args) from @sonal/sonal/cli.",
    );
  }
  return [Deno.execPath(), "runtime"];
}

async function ownRuntime(): Promise<string[]> {
  if (Deno.build.standalone) return ownProgram();
  const { RUNTIME_URL } = await import("../wire/serve_runtime.ts");
  const entry = RUNTIME_URL.startsWith("file:")
    ? (await import("node:url")).fileURLToPath(RUNTIME_URL)
    : RUNTIME_URL;
  return [
    Deno.execPath(),
    "run",
    "--quiet",
    "--no-prompt",
    ...permissionFlags(),
    entry,
    ...RUNTIME_URL === import.meta.url ? [AS_RUNTIME] : [],
  ];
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
    // The message is checked, since Deno reports a refused import as a plain TypeError.
    const code = messageOf(error).includes("--allow-") ? "permission_denied" : "internal_error";
    throw toEngineError(error, code, `${name} could not be started`);
  }
}
