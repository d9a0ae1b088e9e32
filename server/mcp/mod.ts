/**
 * Sonal's tools for assistants, over the Model Context Protocol.
 *
 * ```ts no-run
 * import { SonicEngine } from "@sonal/sonal";
 * import { serveMcp } from "@sonal/sonal/mcp";
 *
 * await using engine = new SonicEngine();
 * await serveMcp({ engine, allowDirs: ["/srv/sounds"] });
 * ```
 *
 * @module
 */
import "../../src/support/deno_version.ts";

export type { Access } from "../../src/queue/access.ts";
export { createMcpServer, type McpOptions, type McpServer } from "./server.ts";
export { serveMcp } from "./stdio.ts";
