import { failure } from "./error.ts";

/** Gives each object within `args`, however deep, that has `field` set to `value`. */
export function* objectsWith(
  args: unknown,
  field: string,
  value: string,
): Generator<Record<string, unknown>> {
  // The walk uses a stack, because deeply nested input from outside could overflow a recursion.
  for (const stack = [args]; stack.length > 0;) {
    const next = stack.pop();
    if (typeof next !== "object" || next === null) continue;
    if (Reflect.get(next, field) === value) yield next as Record<string, unknown>;
    for (const inner of Object.values(next)) stack.push(inner);
  }
}

function refuse(args: unknown, field: string, banned: string, message: string): void {
  if (!objectsWith(args, field, banned).next().done) throw failure("permission_denied", message);
}

/** Throws if arguments from another process would have it run code. */
export function refuseModules(method: string, args: unknown): void {
  const message = `${method}: a "module" effect runs code, so only the library accepts it.`;
  refuse(args, "type", "module", message);
}

/** Throws if the arguments hold a station, whose URLs the server's access rules do not check. */
export function refuseStation(method: string, args: unknown): void {
  const message =
    `${method}: only the library accepts a "station" source. Give one URL as an asset.`;
  refuse(args, "kind", "station", message);
}

/** Throws if the arguments would open a microphone. */
export function refuseCapture(method: string, args: unknown): void {
  const message =
    `${method}: a "capture" source opens a microphone, so only the library accepts it.`;
  refuse(args, "kind", "capture", message);
}
