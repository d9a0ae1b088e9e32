import type { SonicEngine } from "../../src/engine/sonic_engine.ts";

/**
 * Prints a message when the engine recovers, since a terminal cannot take back the earlier warning.
 */
export function tellOfRecovery(
  engine: Pick<SonicEngine, "on">,
  say: (message: string) => void,
): void {
  engine.on(
    "health_changed",
    ({ status }) => void (status === "ok" && say("That problem is over.")),
  );
}
