import type { SonicEngine } from "../../src/engine/sonic_engine.ts";

/** Cuts a problem's message to its first sentence, since the advice after it no longer applies. */
function firstSentence(message: string): string {
  return /^(?:"[^"]*"|[^"])*?\.(?=\s|$)/.exec(message)?.[0] ?? message;
}

/** Prints the engine's warnings, and also its recovery, since a terminal cannot take a warning back. */
export function printWarnings(
  engine: Pick<SonicEngine, "on">,
  say: (message: string) => void,
): void {
  let lasting: string[] = [];
  engine.on("warning", ({ message }) => say(message));
  engine.on("health_changed", ({ problems }) => {
    // A problem that gives way to a new one may only have been reworded, so it is not called over.
    if (problems.every((problem) => lasting.includes(problem))) {
      for (const over of lasting.filter((problem) => !problems.includes(problem))) {
        say(`This problem is over: ${firstSentence(over)}`);
      }
    }
    lasting = problems;
  });
}
