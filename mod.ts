/**
 * Sonal, an audio engine for Deno.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * const id = await engine.play({ kind: "asset", asset_ref: "rain.flac" }, { fade_in_ms: 500 });
 * await engine.ended(id);
 * ```
 *
 * @module
 */
export type { AudioBackend, BackendCommands, BackendEvent } from "./src/api/backend.ts";
export type * from "./src/api/effects.ts";
export type * from "./src/api/events.ts";
export type * from "./src/api/playback.ts";
export type * from "./src/api/runtime.ts";
export type * from "./src/api/sources.ts";
export type * from "./src/api/space.ts";
export type * from "./src/api/speech.ts";
export { NullBackend, type RecordedCall } from "./src/backends/null_backend.ts";
export { OfflineBackend, type OfflineBackendOptions } from "./src/backends/offline_backend.ts";
export { OpenALBackend, type OpenALBackendOptions } from "./src/backends/openal_backend.ts";
export type { SidecarOptions } from "./src/backends/sidecar/options.ts";
export { SidecarBackend } from "./src/backends/sidecar/sidecar_backend.ts";
export type * from "./src/decode/decoder.ts";
export { SonicEngine } from "./src/engine/sonic_engine.ts";
export { type ErrorCode, SonicEngineError, type SonicError } from "./src/errors.ts";
export { LIMITS } from "./src/limits.ts";
export type { Latency } from "./src/runtime/output/latency.ts";
export { VERSION } from "./src/version.ts";
export type { RuntimeEvent } from "./src/wire/protocol.ts";
