import type { z } from "npm:zod@^4.6.7";

/** What a running tool may ask of its call. */
export interface Call {
  /** Aborted if the client cancels. */
  signal: AbortSignal;
  /** Tells the client that the work goes on, if it asked to be told. */
  report(message: string): void;
}

export interface Tool {
  name: string;
  description: string;
  params: Record<string, z.ZodType>;
  result: z.ZodType;
  /** `"adds"` does more each time. `"ends"` takes something away for good. `"replaces"` may do both. */
  effect: "reads" | "adjusts" | "adds" | "ends" | "replaces";
  /** Whether it may reach the network. */
  fetches?: boolean;
  run(args: unknown, call: Call): Promise<object>;
}

/** MCP's annotations for a tool. */
export function hintsOf({ effect, fetches = false }: Tool): Record<string, boolean> {
  return {
    readOnlyHint: effect === "reads",
    destructiveHint: effect === "ends" || effect === "replaces",
    idempotentHint: effect !== "adds" && effect !== "replaces",
    openWorldHint: fetches,
  };
}
