import { optionalVariable } from "../../src/support/environment.ts";
import type { AudioBackend } from "../../src/api/backend.ts";
import { messageOf } from "../../src/api/error.ts";
import { OpenALBackend, type OpenALBackendOptions } from "../../src/backends/openal_backend.ts";
import { SidecarBackend } from "../../src/remote/sidecar/sidecar_backend.ts";
import { printMessage } from "../terminal/print.ts";

/**
 * Makes a server's backend: OpenAL, or a sidecar if SONIC_RUNTIME_PATH is a runtime's path or
 * "self".
 */
export function serverBackend(options?: OpenALBackendOptions): AudioBackend {
  const executablePath = optionalVariable("SONIC_RUNTIME_PATH");
  if (!executablePath) return new OpenALBackend(options);
  const sidecar = new SidecarBackend(executablePath === "self" ? {} : { executablePath });
  // The sidecar starts now, so that a failure shows in the log before the first command.
  sidecar.start().catch((error) => printMessage(`SONIC_RUNTIME_PATH: ${messageOf(error)}`));
  return sidecar;
}
