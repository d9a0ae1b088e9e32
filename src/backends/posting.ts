import type { BackendCommands, BackendEvent } from "../api/backend.ts";
import { toEngineError } from "../api/error.ts";

type Method = keyof BackendCommands;
type Emit = (event: BackendEvent) => void;

/**
 * Emits an event for a failed command that nobody awaits. A command for a playback that has already
 * ended is not reported.
 */
export function reportFailure(method: Method, args: unknown[], cause: unknown, emit: Emit): void {
  const playback_id = args[0] as string, error = toEngineError(cause).sonic;
  if (method === "play") {
    emit({ event: "playback_ended", data: { playback_id, reason: "error", error } });
  } else if (error.code !== "playback_not_found" && method !== "unload") {
    emit({ event: "warning", data: { playback_id, message: `${method}: ${error.message}` } });
  }
}

/** Runs a command that nobody waits for. */
export function runPosted(
  runner: { run(method: Method, args: unknown[]): unknown },
  method: Method,
  args: unknown[],
  emit: Emit,
): void {
  try {
    const result = runner.run(method, args);
    if (result instanceof Promise) {
      result.catch((error) => reportFailure(method, args, error, emit));
    }
  } catch (error) {
    reportFailure(method, args, error, emit);
  }
}

/**
 * Commands that cross to another thread as one message. The array is flat, because that copies
 * fastest.
 */
export type Batch = unknown[];

export function addToBatch(batch: Batch, method: Method, args: unknown[]): void {
  batch.push(method, args.length);
  for (const argument of args) batch.push(argument);
}

export function forEachInBatch(batch: Batch, run: (method: Method, args: unknown[]) => void): void {
  for (let at = 0; at < batch.length;) {
    const end = at + 2 + (batch[at + 1] as number);
    run(batch[at] as Method, batch.slice(at + 2, end));
    at = end;
  }
}
