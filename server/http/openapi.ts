import type { z } from "npm:zod@^4.6.7";
import { REMOTE_COMMANDS, type RemoteCommandName } from "../../src/api/commands.ts";
import { schemasOf } from "../../src/api/schemas.ts";
import { VERSION } from "../../src/support/version.ts";
import { schemasFor } from "../actions/fields.ts";
import { RESULTS } from "../actions/results.ts";
import { ALL_ACTIONS } from "../actions/table.ts";
import { inputSchema, outputSchema } from "../json_schema.ts";
import { resultOf } from "../results.ts";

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

export function openApiDocument(): object {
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
          "A WebSocket that sends the state, and a `revision` that rises when the sounds, presets, stations or schedules change",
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
  for (const [, { route, description, params, result = "ok" }] of ALL_ACTIONS) {
    if (!route) continue;
    const [method, path] = route.toLowerCase().split(" ") as [string, string];
    const { id, ...rest } = schemasFor(params), inQuery = method === "get";
    const parameters = [
      ...id ? [parameter("id", "path", true)] : [],
      ...Object.keys(inQuery ? rest : {}).map((name) => parameter(name, "query", false)),
    ];
    (paths[path.replace(":id", "{id}")] ??= {})[method] = {
      ...operation(description, inQuery ? {} : rest, RESULTS[result]),
      ...parameters.length > 0 && { parameters },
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
