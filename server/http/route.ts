import type { z } from "npm:zod@^4.6.7";

/** One JSON route under `/api`. The server and its OpenAPI document are both made from these. */
export interface Route {
  method: "get" | "post" | "patch" | "delete";
  path: string;
  summary: string;
  body: Record<string, z.ZodType>;
  result: z.ZodType;
  /** Handles a request. If it returns nothing, the response is `{ ok: true }`. */
  run(fields: never, id: string): unknown;
}

export function route<Shape extends Record<string, z.ZodType>>(
  address: `${Route["method"]} /${string}`,
  summary: string,
  body: Shape,
  result: z.ZodType,
  run: (fields: { [Name in keyof Shape]: z.output<Shape[Name]> }, id: string) => unknown,
): Route {
  const [method, path] = address.split(" ") as [Route["method"], string];
  return { method, path, summary, body, result, run };
}
