import { optionalVariable } from "../../src/support/environment.ts";
import type { AudioBackend } from "../../src/api/backend.ts";
import { messageOf } from "../../src/api/error.ts";
import { OpenALBackend, type OpenALBackendOptions } from "../../src/backends/openal_backend.ts";
import { SidecarBackend } from "../../src/remote/sidecar/sidecar_backend.ts";
import { printMessage } from "../terminal/print.ts";

/** The backend for a server: Sonal's own, unless SONIC_RUNTIME_PATH names a runtime, or "self". */
export function serverBackend(options?: OpenALBackendOptions): AudioBackend {
  const executablePath = optionalVariable("SONIC_RUNTIME_PATH");
  if (!executablePath) return new OpenALBackend(options);
  const sidecar = new SidecarBackend(executablePath === "self" ? {} : { executablePath });
  // Each command will fail with this too, but whoever reads the log should not have to try one.
  sidecar.start().catch((error) => printMessage(`SONIC_RUNTIME_PATH: ${messageOf(error)}`));
  return sidecar;
}
