import { failure } from "./error.ts";

/** Whether any object within `value`, however deep, has `field` set to `wanted`. */
function holds(value: unknown, field: string, wanted: string): boolean {
  // A list, not recursion, since the nesting comes from outside.
  for (const waiting = [value]; waiting.length > 0;) {
    const next = waiting.pop();
    if (typeof next !== "object" || next === null) continue;
    if (Reflect.get(next, field) === wanted) return true;
    for (const inner of Object.values(next)) waiting.push(inner);
  }
  return false;
}

/** Throws if arguments from another process would have it run code. */
export function refuseModules(method: string, args: unknown): void {
  if (!holds(args, "type", "module")) return;
  throw failure(
    "permission_denied",
    `${method}: a "module" effect runs code, so only the library accepts it.`,
  );
}

/** Throws if they hold addresses that have not been checked against what the server allows. */
export function refuseStation(method: string, args: unknown): void {
  if (!holds(args, "kind", "station")) return;
  throw failure(
    "permission_denied",
    `${method}: only the library accepts a "station" source. Give one URL as an asset.`,
  );
}

/** Throws if they would open a microphone. */
export function refuseCapture(method: string, args: unknown): void {
  if (!holds(args, "kind", "capture")) return;
  throw failure(
    "permission_denied",
    `${method}: a "capture" source opens a microphone, so only the library accepts it.`,
  );
}
