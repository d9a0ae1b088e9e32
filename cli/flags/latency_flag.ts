import type { Latency } from "../../src/devices/latency.ts";
import type { Arguments, Flag } from "./arguments.ts";
import { LATENCY } from "../../src/backends/options.ts";
import { wordFlag } from "./values.ts";

export const LATENCY_FLAG: Record<string, Flag> = {
  latency: { value: "low|normal|high", help: "high answers later, but rides out a busy machine" },
};

export function latencyOf(args: Arguments): Latency | undefined {
  return wordFlag(args, "latency", LATENCY);
}
