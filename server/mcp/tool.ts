import type { z } from "npm:zod@^4.6.7";
import { validateFields } from "../../src/engine/validate.ts";
import type { Effect } from "../actions/table.ts";
import { checkFields } from "../invoke.ts";

/**
 * The context that a running tool gets from its MCP call.
 * @ignore
 */
export interface Call {
  /** This signal is aborted if the client cancels the call. */
  signal: AbortSignal;
  /** Sends a progress notification, if the client asked for them. */
  report(message: string): void;
}

export interface Tool {
  name: string;
  description: string;
  params: Record<string, z.ZodType>;
  result: z.ZodType;
  effect: Effect;
  /** Whether the tool may reach the network. */
  fetches?: boolean | undefined;
  run(args: unknown, call: Call): Promise<object>;
}

/** Makes a tool whose arguments are checked against `params` before `run` gets them. */
export function tool<Shape extends Record<string, z.ZodType>>(
  { run, ...about }: Omit<Tool, "params" | "run"> & {
    params: Shape;
    run(args: { [Name in keyof Shape]: z.output<Shape[Name]> }, call: Call): Promise<object>;
  },
): Tool {
  const { name, params } = about;
  return {
    ...about,
    run: (args, call) =>
      run(validateFields(name, params, checkFields(name, args, Object.keys(params))), call),
  };
}

/** Returns MCP's annotations for a tool. */
export function hintsOf({ effect, fetches = false }: Tool): Record<string, boolean> {
  return {
    readOnlyHint: effect === "reads",
    destructiveHint: effect === "ends" || effect === "replaces",
    idempotentHint: effect !== "adds" && effect !== "replaces",
    openWorldHint: fetches,
  };
}
