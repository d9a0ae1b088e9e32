/**
 * An engine's commands, sent to another process. It needs no FFI, and runs in a browser.
 *
 * ```ts no-run
 * import { httpTransport, SonicClient } from "@sonal/sonal/client";
 *
 * const client = new SonicClient(httpTransport("http://localhost:3456"));
 * await client.ended(await client.play({ kind: "synthesis", text: "Dinner is ready." }));
 * ```
 *
 * @module
 */
export type * from "../api/effects.ts";
export { type ErrorCode, SonicEngineError, type SonicError } from "../api/error.ts";
export type * from "../api/chain.ts";
export type * from "../api/playback.ts";
export type * from "../api/timing.ts";
export type * from "../api/sources.ts";
export type * from "../api/space.ts";
export type * from "../api/speech.ts";
export { httpTransport, type HttpTransportOptions } from "./http_transport.ts";
export { SonicClient, type Transport } from "./sonic_client.ts";
