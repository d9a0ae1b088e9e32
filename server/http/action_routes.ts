import { type Context as Exchange, Hono } from "npm:hono@^4.13.27";
import { messageOf } from "../../src/api/error.ts";
import type { Context } from "../actions/context.ts";
import { perform } from "../actions/perform.ts";
import { ALL_ACTIONS } from "../actions/table.ts";
import { explain, refusal } from "./refusal.ts";

/**
 * Parses the body as a JSON object, whatever content type the request claims. An empty body has no
 * fields.
 */
export async function fieldsOf(c: Exchange): Promise<Record<string, unknown>> {
  const text = (await c.req.text()).trim();
  let value;
  try {
    value = JSON.parse(text || "{}");
  } catch (error) {
    throw refusal(400, `The body is not JSON: ${messageOf(error)}`);
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
  throw refusal(400, "The body must be a JSON object.");
}

/** A route for each of the mixer's actions that has one, with no guard of its own. */
export function actionRoutes(context: Context): Hono {
  const routes = new Hono();
  routes.onError((error, c) => {
    const [status, body] = explain(error, false);
    return c.json(body, status);
  });
  for (const [name, { route, params = {} }] of ALL_ACTIONS) {
    if (!route) continue;
    const [method, path] = route.split(" ") as [string, string];
    const hasBody = method !== "GET" && Object.keys(params).some((name) => name !== "id");
    routes.on(method, path, async (c) => {
      const given = { ...hasBody ? await fieldsOf(c) : c.req.query(), ...c.req.param() };
      return c.json(await perform(name, path, given, context) ?? { ok: true });
    });
  }
  return routes;
}
