import type { SonicEngine } from "../../src/engine/sonic_engine.ts";

/** A problem is printed as a warning, and a terminal cannot take that back, so its end is printed too. */
export function tellOfRecovery(
  engine: Pick<SonicEngine, "on">,
  say: (message: string) => void,
): void {
  engine.on(
    "health_changed",
    ({ status }) => void (status === "ok" && say("That problem is over.")),
  );
}
