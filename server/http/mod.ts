/**
 * The mixer's REST API, events, live stream, MCP endpoint and page, as a Hono app.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 * import { Mixer } from "@sonal/sonal/ambient";
 * import { createApp } from "@sonal/sonal/http";
 *
 * const app = createApp({ mixer: new Mixer(new SonicEngine()) });
 * Deno.serve({ hostname: "127.0.0.1", port: 3456 }, app.fetch);
 * ```
 *
 * @module
 */
import "../../src/support/deno_version.ts";

export type { Access } from "../../src/queue/access.ts";
export { type App, createApp } from "./app.ts";
export type { AppOptions } from "./options.ts";
