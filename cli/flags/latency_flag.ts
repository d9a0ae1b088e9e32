import type { Latency } from "../../src/devices/latency.ts";
import { quote } from "../../src/support/text.ts";
import { type Arguments, type Flag, UsageError } from "./arguments.ts";

export const LATENCY_FLAG: Record<string, Flag> = {
  latency: { value: "low|normal|high", help: "high answers later, but rides out a busy machine" },
};

export function latencyOf({ flags }: Arguments): Latency | undefined {
  const text = flags.get("latency");
  if (text === undefined || text === "low" || text === "normal" || text === "high") return text;
  throw new UsageError(`--latency must be low, normal or high, but it is ${quote(text)}.`);
}
