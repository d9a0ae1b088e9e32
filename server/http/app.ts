import { type Context, Hono } from "npm:hono@^4.13.27";
import { cors } from "npm:hono@^4.13.27/cors";
import { secureHeaders } from "npm:hono@^4.13.27/secure-headers";
import { optionalVariable } from "../../src/support/environment.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import { NullBackend } from "../../src/backends/null_backend.ts";
import type { Access } from "../../src/queue/access.ts";
import { invokeBeside } from "../invoke.ts";
import { actionRoutes, fieldsOf } from "./action_routes.ts";
import { allowedOrigin, bodyLimit, hasToken, knownHost, rateLimit } from "./guards.ts";
import { LiveStream } from "./live_stream.ts";
import type { McpSessions } from "./mcp_sessions.ts";
import { openAiError, openAiRoutes } from "./openai/routes.ts";
import { openApiDocument } from "./openapi.ts";
import type { AppOptions } from "./options.ts";
import { page, pageFiles } from "./page.ts";
import { explain } from "./refusal.ts";
import { StateEvents } from "./state_events.ts";
import { stateSocket } from "./state_socket.ts";
import { removeAbandonedUploads, upload } from "./upload.ts";

/** The origins of Stillpoint's own page and desktop app. */
const STILLPOINT_ORIGINS = [
  ...["localhost", "127.0.0.1"].flatMap((host) => [`http://${host}:3456`, `http://${host}:5177`]),
  "tauri://localhost",
];
const SELF = ["'self'"], NONE = ["'none'"];
const POLICY = {
  defaultSrc: SELF,
  mediaSrc: [...SELF, "blob:"],
  objectSrc: NONE,
  baseUri: NONE,
  formAction: SELF,
  frameAncestors: NONE,
};

function endless(c: Context, type: string, open: () => ReadableStream<Uint8Array>): Response {
  const headers = { "content-type": type, "cache-control": "no-store", "x-accel-buffering": "no" };
  // Hono answers HEAD with the GET route, and would drop the stream without cancelling it.
  return c.req.raw.method === "HEAD" ? c.body(null, 200, headers) : c.body(open(), 200, headers);
}

/** What a caller over HTTP may play: the sound folders, and what the server was told to allow. */
export function accessOf({ catalog }: Mixer, { allowDirs = [], allowUrl }: Access): Access {
  const { overridesFolder, customFolder } = catalog;
  return {
    allowUrl,
    allowDirs: [overridesFolder, ...customFolder ? [customFolder] : [], ...allowDirs],
  };
}

/**
 * Hono's own app class.
 *
 * @ignore `deno doc --lint` takes every type of an npm package to be private.
 */
export type App = Hono;

/** The whole server as a Hono app, for `Deno.serve(app.fetch)` or to mount in another. */
export function createApp(options: AppOptions): App {
  const { mixer, token, allowHosts = [], signal } = options;
  const named = optionalVariable("STILLPOINT_CORS_ORIGINS")?.split(",") ?? [];
  const origins = options.corsOrigins ??
    [
      ...STILLPOINT_ORIGINS,
      ...named.map((origin) => origin.trim().replace(/\/$/, "")).filter(Boolean),
    ];
  const access = accessOf(mixer, options);
  const events = new StateEvents(mixer);
  const stream = new LiveStream(mixer.engine.backend);
  let mcp: Promise<McpSessions> | undefined;
  signal?.addEventListener("abort", () => {
    events.close();
    stream.close();
    mcp?.then((sessions) => sessions.close());
  });

  mixer.schedules.run({ signal, keepAlive: false, access });

  const app = new Hono();
  app.onError((error, c) => {
    const [status, body] = /\/v1\/(?:audio|models)/.test(c.req.path)
      ? openAiError(error)
      : explain(error, c.req.path.includes("/api/engine/"));
    return c.json(body, status);
  });
  app.notFound((c) =>
    c.json({ error: "There is no such route. /api/openapi.json lists them." }, 404)
  );
  const fromHere = [knownHost(allowHosts, token !== undefined), allowedOrigin(origins)] as const;
  // The socket's route precedes all middleware that adds headers, since a handshake's response
  // cannot take them.
  app.get(
    "/api/socket",
    ...fromHere,
    (c, next) => token === undefined ? next() : hasToken(token)(c, next),
    (c) => stateSocket(c.req.raw, events),
  );
  app.use(secureHeaders({ contentSecurityPolicy: POLICY, strictTransportSecurity: false }));
  app.use(...fromHere);
  app.use(cors({ origin: [...origins], exposeHeaders: ["mcp-session-id"] }), rateLimit());
  app.route("/", pageFiles());
  if (token !== undefined) app.use(hasToken(token));
  app.get("/", page);
  app.get("/health", (c) => {
    const { layers, error } = mixer.state;
    const backendMode = mixer.engine.backend instanceof NullBackend ? "null" : "sidecar";
    return c.json({
      ok: true,
      status: "ok",
      uptime: performance.now() / 1000,
      layers: layers.length,
      error,
      backendMode,
    });
  });

  removeAbandonedUploads(mixer.catalog.customFolder).catch(() => {});
  // The upload route precedes the limit on bodies, since it has a larger limit of its own.
  app.post("/api/sounds/upload", async (c) => {
    return c.json(
      await upload(mixer, c.req.query("name") ?? "", c.req.query("replace") === "true", c.req.raw),
    );
  });
  app.use(bodyLimit());

  const lastMix = options.lastSettings ?? (() => ({ layers: options.lastMix?.() ?? [] }));
  app.route("/api", actionRoutes({ mixer, access, folders: options.allowDirs, lastMix }));
  app.route("/v1", openAiRoutes(mixer.engine));
  app.post(
    "/api/engine/:command",
    async (c) =>
      c.json(await invokeBeside(mixer, c.req.param("command"), await fieldsOf(c), access)),
  );
  app.get(
    "/api/events",
    (c) =>
      endless(c, "text/event-stream", () => events.open(c.req.query("revision") !== undefined)),
  );
  app.get("/api/stream", (c) => endless(c, "audio/mpeg", () => stream.open()));
  app.get("/api/openapi.json", (c) => c.json(openApiDocument()));
  app.all("/mcp", async (c) => {
    // The MCP SDK is imported on first use, since most servers never get an MCP request.
    mcp ??= import("./mcp_sessions.ts").then(({ McpSessions }) =>
      new McpSessions({ engine: mixer.engine, mixer, ...access })
    );
    return (await mcp).handle(c.req.raw);
  });
  return app;
}
