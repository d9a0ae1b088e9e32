import { signal } from "@preact/signals";
import { inform } from "./notices.ts";
import { ApiError, attempt } from "./requests.ts";

const MAX_STEPS = 30;

interface Step {
  text: string;
  revert(): Promise<unknown>;
}

/** What can be undone, with the newest last. */
export const steps = signal<Step[]>([]);

/** Makes a change that `revert` can take back, and resolves to whether it succeeded. */
export async function undoable(
  text: string,
  change: Promise<unknown>,
  revert: Step["revert"],
): Promise<boolean> {
  if (!await attempt(change)) return false;
  steps.value = [...steps.value, { text, revert }].slice(-MAX_STEPS);
  inform(text, "undoable");
  return true;
}

async function undoNewest(): Promise<void> {
  const step = steps.value.at(-1);
  if (!step) return inform("There is nothing to undo.");
  const drop = (): unknown => steps.value = steps.value.filter((other) => other !== step);
  const reverting = step.revert();
  // A step that the server refuses is dropped, or it would block the older ones.
  reverting.then(drop, (error) => error instanceof ApiError && drop());
  if (!await attempt(reverting)) return;
  const older = steps.value.at(-1);
  if (older) inform(`Undone. Before that: ${older.text}`, "undoable");
  else inform("Undone.");
}

let undoing = Promise.resolve();

/** Takes back the newest step, after any that is still being taken back. */
export function undo(): Promise<void> {
  return undoing = undoing.then(undoNewest);
}
