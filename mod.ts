/**
 * Sonal, an audio engine for Deno, Node and Bun.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * const rain = await engine.start("rain.flac", { fade_in_ms: 500 });
 * await rain.ended;
 * ```
 *
 * @module
 */
import "./src/support/deno_version.ts";
import "./src/remote/bundled.ts";

export type { AudioBackend, BackendCommands, BackendEvent } from "./src/api/backend.ts";
export type * from "./src/api/chain.ts";
export type * from "./src/api/effects.ts";
export type * from "./src/api/events.ts";
export type * from "./src/api/handles.ts";
export type * from "./src/api/playback.ts";
export type * from "./src/api/runtime.ts";
export type * from "./src/api/signatures.ts";
export type * from "./src/api/sources.ts";
export type * from "./src/api/space.ts";
export type * from "./src/api/speech.ts";
export type * from "./src/api/timing.ts";
export type { RenderOptions } from "./src/backends/file/render_to_file.ts";
export { NullBackend, type RecordedCall } from "./src/backends/null_backend.ts";
export { OfflineBackend, type OfflineBackendOptions } from "./src/backends/offline_backend.ts";
export { OpenALBackend, type OpenALBackendOptions } from "./src/backends/openal_backend.ts";
export { openQueue, type QueueOptions } from "./src/queue/open_queue.ts";
export { type Place, Places } from "./src/queue/places.ts";
export { chapterAt, Queue } from "./src/queue/queue.ts";
export type { Track } from "./src/queue/tracks.ts";
export type * from "./src/queue/types.ts";
export type { SidecarOptions } from "./src/remote/sidecar/options.ts";
export { SidecarBackend } from "./src/remote/sidecar/sidecar_backend.ts";
export type * from "./src/sources/decode/decoder.ts";
export { SonicEngine } from "./src/engine/sonic_engine.ts";
export { type Step, Tempo, type TempoOptions } from "./src/engine/tempo.ts";
export { type ErrorCode, SonicEngineError, type SonicError } from "./src/api/error.ts";
export { LIMITS } from "./src/api/limits.ts";
export type { Latency } from "./src/devices/latency.ts";
export { VERSION } from "./src/support/version.ts";
export type { RuntimeEvent } from "./src/remote/wire/protocol.ts";
export type { Health, HealthChange } from "./src/api/health.ts";
