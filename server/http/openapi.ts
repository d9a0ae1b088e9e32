import type { z } from "npm:zod@^4.6.7";
import { REMOTE_COMMANDS, type RemoteCommandName } from "../../src/api/commands.ts";
import { schemasOf } from "../../src/api/schemas.ts";
import { VERSION } from "../../src/support/version.ts";
import { inputSchema, outputSchema } from "../json_schema.ts";
import { resultOf } from "../results.ts";
import type { Route } from "./route.ts";

const content = (type: string, schema: object = {}): object => ({
  content: { [type]: { schema } },
});
const ERROR = {
  description: "The cause",
  ...content("application/json", {
    type: "object",
    properties: { error: { type: "string" } },
    required: ["error"],
  }),
};
const responses = (answer: object): object => ({
  responses: { 200: { description: "Done", ...answer }, default: ERROR },
});
const parameter = (name: string, location: string, required: boolean): object => ({
  name,
  in: location,
  required,
  schema: { type: "string" },
});

function operation(summary: string, body: Record<string, z.ZodType>, result: z.ZodType): object {
  return {
    summary,
    ...Object.keys(body).length > 0 &&
      { requestBody: content("application/json", inputSchema(body)) },
    ...responses(content("application/json", outputSchema(result))),
  };
}

export function openApiDocument(routes: Route[]): object {
  const paths: Record<string, Record<string, object>> = {
    "/events": {
      get: {
        summary:
          "The state, at once and after each change. With `revision`, as the socket sends it",
        parameters: [parameter("revision", "query", false)],
        ...responses(content("text/event-stream")),
      },
    },
    "/socket": {
      get: {
        summary:
          "A WebSocket that sends the state, and a `revision` that rises when the sounds, presets or schedules change",
        responses: { 101: { description: "Connected" }, default: ERROR },
      },
    },
    "/stream": { get: { summary: "The live mix", ...responses(content("audio/mpeg")) } },
    "/sounds/upload": {
      post: {
        summary: "Add a file to the custom folder",
        parameters: [parameter("name", "query", true), parameter("replace", "query", false)],
        requestBody: content("application/octet-stream"),
        ...responses(content("application/json")),
      },
    },
  };
  for (const { method, path, summary, body, result } of routes) {
    const parameters = path.includes(":id") ? [parameter("id", "path", true)] : undefined;
    (paths[path.replace(":id", "{id}")] ??= {})[method] = {
      ...operation(summary, body, result),
      parameters,
    };
  }
  for (const [name, command] of Object.entries(REMOTE_COMMANDS)) {
    paths[`/engine/${name}`] = {
      post: operation(command.description, schemasOf(command), resultOf(name as RemoteCommandName)),
    };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Sonal", version: VERSION },
    servers: [{ url: "." }],
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    security: [{}, { token: [] }],
    paths,
  };
}
