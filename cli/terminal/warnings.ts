import type { SonicEngine } from "../../src/engine/sonic_engine.ts";

/** Prints the engine's warnings, and also its recovery, since a terminal cannot take a warning back. */
export function printWarnings(
  engine: Pick<SonicEngine, "on">,
  say: (message: string) => void,
): void {
  engine.on("warning", ({ message }) => say(message));
  engine.on("health_changed", ({ status }) => status === "ok" && say("That problem is over."));
}
